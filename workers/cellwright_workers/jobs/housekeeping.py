"""Chores that every gateway and every worker does, so that none of them is needed for them."""

import contextlib
import logging
import threading
import time
from collections.abc import Callable

from redis import RedisError

from cellwright_workers.jobs import keys
from cellwright_workers.jobs.broker import BROKER_ERRORS
from cellwright_workers.jobs.record import NewerRecordError
from cellwright_workers.jobs.service import Jobs
from cellwright_workers.workflows.workflow import QUEUES

log = logging.getLogger(__name__)
GRACE_ROUNDS = 3
"""Rounds after an outage in which no lease is reaped, so that live workers can renew theirs first."""
LONG_QUEUE, LONG_QUEUE_ROUNDS = 50, 15
"""A long queue is costly to read and keeps its workers busy, so it is searched for lost messages less often."""


def repeat(chore: Callable[[], None], seconds: float) -> None:
    """Do a chore in the background for as long as the process lives."""

    def loop() -> None:
        reachable = True
        while True:
            try:
                chore()
                reachable = True
            except RedisError as error:
                if reachable:
                    log.warning("Redis is unreachable: %s", error)
                reachable = False
            except Exception:
                log.exception("a chore failed")
            time.sleep(seconds)

    threading.Thread(target=loop, daemon=True).start()


class Housekeeping:
    """Takes steps back from lost workers, and sends again the messages that were lost."""

    def __init__(self, jobs: Jobs) -> None:
        self.jobs, self.healthy_rounds = jobs, 0
        self.missed: dict[str, list[tuple[str, str]]] = {}

    def __call__(self) -> None:
        healthy_rounds, self.healthy_rounds = self.healthy_rounds, 0
        now = self.jobs.store.now()
        self.healthy_rounds = healthy_rounds + 1
        if healthy_rounds >= GRACE_ROUNDS:
            self.jobs.reap_lost_workers(now)
        for queue in QUEUES:
            is_due = self.missed.get(queue) or healthy_rounds % LONG_QUEUE_ROUNDS == 0
            if is_due or self.jobs.broker.length(queue) < LONG_QUEUE:
                self._resend(queue)

    def _resend(self, queue: str) -> None:
        """A step must be missed twice, since it also has no message on its way into the queue and out of it."""
        earlier, missed = set(self.missed.get(queue, ())), self._without_message(queue)
        lost = [step for step in missed if step in earlier]
        self.missed[queue] = [step for step in missed if step not in earlier]
        with contextlib.suppress(*BROKER_ERRORS):
            for job_id, name in lost:
                self.jobs.broker.send(queue, job_id, [name])
            for job_id in reversed(dict(lost)):
                self.jobs.broker.put_first(queue, job_id)

    def _without_message(self, queue: str) -> list[tuple[str, str]]:
        """The job and name of each such step, oldest job first."""
        store, waiting = self.jobs.store, list[tuple[str, str]]()
        for job_id in store.redis.zrange(keys.queue(queue), 0, -1):
            with contextlib.suppress(NewerRecordError):
                if job := store.get(job_id.decode()):
                    waiting += [(job.id, task.step.name) for task in job.waiting(queue)]
        queued = self.jobs.broker.queued(queue) if waiting else set()
        return [step for step in waiting if step not in queued]
