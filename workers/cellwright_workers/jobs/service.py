"""What the gateway and the workers both do with jobs."""

import contextlib
import logging
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import TypeVar

from redis import RedisError

from cellwright_schemas.model.options import HEURISTICS
from cellwright_workers.jobs import keys, lifecycle
from cellwright_workers.jobs.broker import celery_app, issue_tickets
from cellwright_workers.jobs.record import Job
from cellwright_workers.jobs.settings import Settings
from cellwright_workers.jobs.store import Change, Store
from cellwright_workers.request import OneSearch, Request
from cellwright_workers.steps.workflow import QUEUES, Workflow

T = TypeVar("T")
log = logging.getLogger(__name__)


class Jobs:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.store, self.celery = settings, Store(settings.redis_url), celery_app(settings.redis_url)
        self.request = lru_cache(maxsize=4)(self._request)

    def workflow(self, job: Job) -> Workflow:
        return OneSearch(job.seconds) if job.method in HEURISTICS else self.request(job.id).workflow()

    def update(self, job_id: str, act: Callable[[Change], T]) -> T | None:
        """Change a job, then wake workers for whatever steps it now has waiting."""

        def acted(change: Change) -> tuple[T, Job, bool]:
            was_finished = change.job.finished
            return act(change), change.job, was_finished

        if not (done := self.store.update(job_id, acted)):
            return None
        outcome, job, was_finished = done
        if job.finished and not was_finished:
            log.info("job %s", job.status, extra={"job_id": job.id, "outcome": job.outcome, "error": job.error})
        self.wake_workers(job)
        return outcome

    def wake_workers(self, job: Job) -> None:
        """The job is safe by now, so a failure here must not be reported as the job's."""
        with contextlib.suppress(RedisError):
            for queue in QUEUES:
                if waiting := job.waiting(queue):
                    wanted = len(waiting) - 1 + self.store.redis.zcard(keys.queue(queue))
                    issue_tickets(self.celery, self.store, queue, wanted)

    def reap_lost_workers(self, now: float) -> None:
        for lease in self.store.due(keys.LEASES, now):
            job_id, token = lease.split()
            with passing_over(job_id):
                if not self.update(job_id, partial(self._reap, lease=lease, token=token)):
                    self.store.redis.zrem(keys.LEASES, lease)

    def expire_old_jobs(self, now: float) -> None:
        for job_id in self.store.due(keys.FINISHED, now - self.settings.job_ttl_seconds):
            with passing_over(job_id):
                if (job := self.store.get(job_id)) and not (job.webhook and job.webhook["due"]):
                    self.store.delete(job)

    def reissue_tickets(self) -> None:
        for queue in QUEUES:
            issue_tickets(self.celery, self.store, queue, self.store.redis.zcard(keys.queue(queue)))

    def _reap(self, change: Change, lease: str, token: str) -> bool:
        until = self.store.redis.zscore(keys.LEASES, lease)
        if until is not None and until <= change.now:
            log.warning("worker lost", extra={"job_id": change.job.id})
            lifecycle.fail(change, token, "The worker was lost.", self.workflow(change.job))
        return True

    def _request(self, job_id: str) -> Request:
        if not (packed := self.store.part(job_id, "request")):
            raise JobGoneError(job_id)
        return Request.unpack(packed)


@contextlib.contextmanager
def passing_over(job_id: str) -> Iterator[None]:
    """One job that cannot be handled, such as a later release's, must not hold up those behind it."""
    try:
        yield
    except RedisError:
        raise
    except Exception as error:
        log.warning("job passed over: %s", error, extra={"job_id": job_id})


class JobGoneError(LookupError):
    """The job was deleted in the meantime."""
