"""A Celery worker for one queue. Each of its slots is a thread with a warm solver process."""

import contextlib
import logging
import os
import secrets
import signal
import socket
import threading
import warnings
from functools import partial
from pathlib import Path
from queue import SimpleQueue

from celery import signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning
from redis import RedisError

from cellwright_workers.engines.control import available_cores
from cellwright_workers.jobs import lifecycle, presence
from cellwright_workers.jobs.attempt import Attempt, outlast_outage
from cellwright_workers.jobs.broker import RELEASE_1_TASK, RUN_STEP
from cellwright_workers.jobs.consumer import PromptConsumer
from cellwright_workers.jobs.housekeeping import Housekeeping, repeat
from cellwright_workers.jobs.pool import ThreadPool
from cellwright_workers.jobs.service import Jobs, passing_over
from cellwright_workers.jobs.settings import Settings
from cellwright_workers.runners.process import CrashError, SolverProcess

log = logging.getLogger(__name__)


class Worker:
    def __init__(self, settings: Settings, queue: str) -> None:
        self.jobs, self.queue, self.name = Jobs(settings), queue, f"{queue}-{os.getpid()}@{socket.gethostname()}"
        exact = queue == "exact"
        slots = (settings.exact_slots or available_cores()) if exact else (settings.heuristic_slots or 1)
        threads = settings.threads or max(available_cores() // slots, 1)
        engines = ("exact", "heuristic") if exact else ("heuristic",)
        self.processes = [
            SolverProcess(*engines, threads=threads, memory_mb=settings.max_solve_memory_mb) for _ in range(slots)
        ]
        self.idle: SimpleQueue[SolverProcess] = SimpleQueue()
        self.busy: set[SolverProcess] = set()
        for process in self.processes:
            self.idle.put(process)
        self.closing = threading.Event()

    def run(self) -> None:
        """Until SIGTERM or SIGINT, which hand the running steps back."""
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: self.closing.set())
        repeat(Housekeeping(self.jobs), 1.0)
        repeat(self._announce, 1.0)
        try:
            # A worker that is still compiling must not take messages that others could run.
            if all(map(self._is_warm, self.processes)):
                self._consume()
        finally:
            self.closing.set()
            with contextlib.suppress(RedisError):
                presence.withdraw(self.jobs.store, self.name)
            for process in self.processes:
                process.close()

    def _consume(self) -> None:
        app = self.jobs.broker.app

        def run_step(job: str, step: str) -> None:
            self._run_step(job, step)

        def discard() -> None:
            """Housekeeping finds the steps that release 1.0 left waiting, and sends each its own message."""

        app.task(name=RUN_STEP, shared=False)(run_step)
        app.task(name=RELEASE_1_TASK, shared=False)(discard)
        # Celery's warning about root is several lines of plain text, among logs that are JSON.
        warnings.filterwarnings("ignore", category=SecurityWarning)
        # This one, at every outage, is about late acknowledgement, which is not used.
        warnings.filterwarnings("ignore", r"\s*In Celery 5.1", CPendingDeprecationWarning)
        signals.setup_logging.connect(lambda **_: None, weak=False)
        signals.worker_shutting_down.connect(lambda **_: self.closing.set(), weak=False)
        worker = app.Worker(
            hostname=self.name,
            pool_cls=ThreadPool,
            consumer_cls=PromptConsumer,
            concurrency=len(self.processes),
            queues=[self.queue],
            without_gossip=True,
            without_mingle=True,
            quiet=True,
            redirect_stdouts=False,
        )
        signals.worker_ready.connect(self._repeat_early_signal, weak=False)
        worker.start()

    def _repeat_early_signal(self, **_: object) -> None:
        """Celery takes the signals over as it starts, and knows nothing of one that came just before."""
        if self.closing.is_set():
            signal.raise_signal(signal.SIGTERM)

    def _run_step(self, job_id: str, step_name: str) -> None:
        """The Celery task. It does nothing if the record says that the step is taken or no longer wanted."""
        process, lease = self.idle.get(), self.jobs.settings.lease_seconds
        claiming = partial(lifecycle.claim, step_name=step_name, token=secrets.token_hex(8), lease_seconds=lease)
        try:
            with passing_over(job_id):
                if self._is_warm(process) and (
                    claim := outlast_outage(lambda: self.jobs.transact(job_id, claiming), self.closing)
                ):
                    self.busy.add(process)
                    Attempt(self.jobs, claim, self.closing).run(process)
        except RedisError as error:
            log.warning("Redis is unreachable: %s", error)
        finally:
            self.busy.discard(process)
            self.idle.put(process)

    def _is_warm(self, process: SolverProcess) -> bool:
        """No step is claimed before this, so that starting and compiling never use up its time."""
        while not self.closing.is_set():
            try:
                if process.is_ready(0.1):
                    return True
            except CrashError as crash:
                log.error("a solver process did not start: %s", crash)
                self.closing.wait(1)
        return False

    def _announce(self) -> None:
        if pulse := self.jobs.settings.pulse_file:
            Path(pulse).touch()
        if not self.closing.is_set():
            warm = sum(process.warm for process in self.processes)
            presence.announce(self.jobs.store, self.name, self.queue, len(self.processes), warm, len(self.busy))
