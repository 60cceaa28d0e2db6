"""One claimed step, from its start to its answer, with the heartbeats that keep its lease."""

import logging
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from redis import RedisError

from cellwright_schemas.wire.faults import Document
from cellwright_workers.control import Deadline
from cellwright_workers.jobs import lifecycle
from cellwright_workers.jobs.service import JobGoneError, Jobs
from cellwright_workers.jobs.store import Change
from cellwright_workers.steps.process import CrashError, SolverProcess

T = TypeVar("T")
log = logging.getLogger(__name__)
HEARTBEAT_SECONDS = 0.25
RENEWAL_SECONDS = 1.0


class Shift:
    def __init__(self, jobs: Jobs, claim: lifecycle.Claim, closing: threading.Event) -> None:
        self.jobs, self.claim, self.closing = jobs, claim, closing
        self.about = {"job_id": claim.job.id, "step": claim.step.name}
        self._stopped, self._over, self._lock = threading.Event(), threading.Event(), threading.Lock()
        self._news: Document = {}
        self._front = b""

    def work(self, process: SolverProcess) -> None:
        log.log(logging.DEBUG if self.claim.step.kind == "prove" else logging.INFO, "step started", extra=self.about)
        heart = threading.Thread(target=self._beat, daemon=True)
        heart.start()
        try:
            self._run(process)
        except JobGoneError:
            log.info("job deleted", extra=self.about)
        except RedisError:
            raise
        except Exception as error:
            log.exception("the worker failed", extra=self.about)
            cause = f"The worker failed with {type(error).__name__}: {error}"
            self._settle(lambda change: lifecycle.abandon(change, cause))
        finally:
            self._over.set()

    def _run(self, process: SolverProcess) -> None:
        claim, store, token = self.claim, self.jobs.store, self.claim.token
        request = self._insist(lambda: store.part(claim.job.id, "request"))
        resumes = claim.step.kind == "search" and claim.job.outcome == "feasible"
        front = self._insist(lambda: store.part(claim.job.id, "result")) if resumes else b""
        if not request:
            raise JobGoneError(claim.job.id)
        workflow = self._insist(lambda: self.jobs.workflow(claim.job))
        try:
            answer = process.run(request, claim.step, claim.seconds, self._should_stop, self._hear, front)
        except CrashError as crash:
            cause, final = str(crash), not crash.worth_retrying
            log.warning("step failed: %s", cause, extra={**self.about, "traceback": crash.traceback})
            self._settle(lambda change: lifecycle.fail(change, token, cause, workflow, final=final))
            return
        if self.closing.is_set():
            self._settle(lambda change: lifecycle.hand_back(change, token))
        else:
            self._settle(lambda change: lifecycle.answer(change, token, answer, workflow))

    def _should_stop(self) -> bool:
        return self._stopped.is_set() or self.closing.is_set()

    def _hear(self, news: Document, front: bytes) -> None:
        """Kept for the next heartbeat, so that a slow Redis never holds the solver up."""
        with self._lock:
            self._news, self._front = self._news | news, front or self._front

    def _settle(self, act: Callable[[Change], None]) -> None:
        def last_word(change: Change) -> None:
            if self._news:
                lifecycle.report(change, self.claim.token, self._news, self._front)
            act(change)

        with self._lock:
            self._insist(lambda: self.jobs.update(self.claim.job.id, last_word))

    def _beat(self) -> None:
        store, claim, lease = self.jobs.store, self.claim, self.jobs.settings.lease_seconds
        renewal = Deadline(min(lease / 4, RENEWAL_SECONDS))
        while not self._over.wait(HEARTBEAT_SECONDS):
            try:
                if renewal():
                    store.update(claim.job.id, lambda change: lifecycle.renew(change, claim.token, lease))
                    renewal = Deadline(renewal.seconds)
                job = store.get(claim.job.id)
                if not job or job.stop_requested or not job.held(claim.token):
                    self._stopped.set()
                self._pass_news_on()
            except RedisError:
                continue

    def _pass_news_on(self) -> None:
        if not self._lock.acquire(blocking=False):
            return
        try:
            if self._news:
                self.jobs.store.update(
                    self.claim.job.id,
                    lambda change: lifecycle.report(change, self.claim.token, self._news, self._front),
                )
                self._news, self._front = {}, b""
        finally:
            self._lock.release()

    def _insist(self, action: Callable[[], T]) -> T:
        """Outlast an outage of Redis, so that finished work is not thrown away."""
        while True:
            try:
                return action()
            except RedisError:
                if self.closing.is_set():
                    raise
                time.sleep(HEARTBEAT_SECONDS)
