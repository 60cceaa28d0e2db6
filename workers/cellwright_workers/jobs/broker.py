"""Celery's side of a job: each step that waits is one task in its queue, and names its job and itself."""

import json
from collections.abc import Iterable

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from cellwright_workers.jobs import keys
from cellwright_workers.jobs.redis_url import broker_url
from cellwright_workers.jobs.store import TIMEOUT, Store

RUN_STEP = "cellwright.run_step"
RELEASE_1_TASK = "cellwright.run_steps"
"""Release 1.0 sent it, without arguments, to wake a worker."""
BROKER_ERRORS = (RedisError, OperationalError, OSError)

# Celery can neither take a message back nor move it. Workers pop from the right of the list.
_PUT_FIRST = """
local record, found = redis.call('get', KEYS[1]), {}
for _, message in ipairs(redis.call('lrange', KEYS[2], 0, -1)) do
    if string.find(message, ARGV[1], 1, true) then
        local headers = cjson.decode(message).headers
        if headers.job == ARGV[1] then
            found[headers.step] = message
            redis.call('lrem', KEYS[2], 1, message)
        end
    end
end
-- A full Redis lets a script go on writing once it has removed something, so no message is lost here.
local tasks = record and cjson.decode(record).tasks or {}
for index = #tasks, 1, -1 do
    local message = found[tasks[index].step.name]
    if message and tasks[index].token == cjson.null then
        redis.call('rpush', KEYS[2], message)
    end
end
"""


def celery_app(redis_url: str) -> Celery:
    app = Celery("cellwright", set_as_current=False)
    app.conf.update(
        broker_url=broker_url(redis_url),
        accept_content=["json"],
        task_serializer="json",
        task_ignore_result=True,
        # Late acknowledgement repeats long jobs and crashing ones without end; leases do that work instead.
        task_acks_late=False,
        worker_disable_prefetch=True,
        # With any limit here, one acknowledgement lost to an outage would use it up for good.
        worker_prefetch_multiplier=0,
        worker_hijack_root_logger=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        broker_connection_retry_on_startup=True,
        # A full Redis refuses to declare a queue, which would otherwise end the worker.
        broker_channel_error_retry=True,
        task_publish_retry=False,
        broker_transport_options={
            "global_keyprefix": keys.BROKER,
            # Without it, taking a message writes nothing, and so works in a full Redis too.
            "ack_emulation": False,
            "max_retries": 0,
            "socket_timeout": TIMEOUT,
            "socket_connect_timeout": TIMEOUT,
        },
    )
    return app


class Broker:
    def __init__(self, redis_url: str, store: Store) -> None:
        self.app, self._redis = celery_app(redis_url), store.redis

    def send(self, queue: str, job_id: str, step_names: Iterable[str]) -> None:
        for name in step_names:
            names = {"job": job_id, "step": name}
            self.app.send_task(RUN_STEP, kwargs=names, headers=names, queue=queue)

    def put_first(self, queue: str, job_id: str) -> None:
        """Move a job's waiting steps to the head of the queue, best first, and withdraw its other messages."""
        self._redis.eval(_PUT_FIRST, 2, keys.job(job_id), keys.broker_queue(queue), job_id)

    def length(self, queue: str) -> int:
        return int(self._redis.llen(keys.broker_queue(queue)))

    def queued(self, queue: str) -> set[tuple[str, str]]:
        """The job and step of each message."""
        headers = (json.loads(message)["headers"] for message in self._redis.lrange(keys.broker_queue(queue), 0, -1))
        return {(entry["job"], entry["step"]) for entry in headers if "job" in entry}
