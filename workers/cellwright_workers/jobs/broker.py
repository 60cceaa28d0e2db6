"""The Celery app. A message is a ticket that sends one worker slot to its queue, and carries nothing else."""

import contextlib

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from cellwright_workers.jobs import keys
from cellwright_workers.jobs.store import TIMEOUT, Store

TASK = "cellwright.run_steps"
MOST_TICKETS = 64


def celery_app(redis_url: str) -> Celery:
    app = Celery("cellwright", set_as_current=False)
    app.conf.update(
        broker_url=_broker_url(redis_url),
        accept_content=["json"],
        task_serializer="json",
        task_ignore_result=True,
        # Late acknowledgement repeats long jobs and crashing ones without end; leases do that work instead.
        task_acks_late=False,
        worker_disable_prefetch=True,
        # With any limit here, one acknowledgement lost to an outage would use it up for good.
        worker_prefetch_multiplier=0,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        task_publish_retry=False,
        broker_transport_options={
            "global_keyprefix": keys.BROKER,
            "max_retries": 0,
            "socket_timeout": TIMEOUT,
            "socket_connect_timeout": TIMEOUT,
        },
    )
    return app


def _broker_url(redis_url: str) -> str:
    if redis_url.startswith("unix://"):
        return redis_url.replace("unix://", "redis+socket://", 1).replace("?db=", "?virtual_host=")
    if redis_url.startswith("rediss://") and "ssl_cert_reqs" not in redis_url:
        # Celery would not check the certificate unless told to.
        return f"{redis_url}{'&' if '?' in redis_url else '?'}ssl_cert_reqs=required"
    return redis_url


def issue_tickets(app: Celery, store: Store, queue: str, wanted: int) -> None:
    """See that `wanted` tickets are waiting. One that is lost costs only time: housekeeping issues it again."""
    with contextlib.suppress(RedisError, OperationalError, OSError):
        for _ in range(min(wanted, MOST_TICKETS) - store.redis.llen(keys.BROKER + queue)):
            app.send_task(TASK, queue=queue)
