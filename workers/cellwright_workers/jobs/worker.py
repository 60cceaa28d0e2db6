"""A Celery worker for one queue. Each of its slots is a thread with a warm solver process."""

import contextlib
import logging
import os
import socket
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from celery import signals
from celery.exceptions import SecurityWarning
from redis import RedisError

from cellwright_workers.control import available_cores
from cellwright_workers.jobs import keys, lifecycle, presence
from cellwright_workers.jobs.broker import TASK
from cellwright_workers.jobs.housekeeping import Housekeeping, repeat
from cellwright_workers.jobs.service import Jobs, passing_over
from cellwright_workers.jobs.settings import Settings
from cellwright_workers.jobs.shift import Shift
from cellwright_workers.steps.process import CrashError, SolverProcess

log = logging.getLogger(__name__)
TICKET_SECONDS = 3.0
WAKE_SECONDS = 0.03
"""Celery's event loop does not notice that a thread is free again until a timer wakes it."""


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
        self.closing, self.rescues = threading.Event(), ThreadPoolExecutor(slots)

    def run(self) -> None:
        """Until SIGTERM or SIGINT, which hand the running steps back."""
        app = self.jobs.celery
        # Celery's warning about root is several lines of plain text, among logs that are JSON.
        warnings.filterwarnings("ignore", category=SecurityWarning)

        def run_steps() -> None:
            self._run_steps()

        app.task(name=TASK, shared=False)(run_steps)
        signals.setup_logging.connect(lambda **_: None, weak=False)
        signals.worker_shutting_down.connect(lambda **_: self.closing.set(), weak=False)
        signals.worker_ready.connect(_keep_awake, weak=False)
        for process in self.processes:
            threading.Thread(target=self._shelve, args=(process,), daemon=True).start()
        repeat(Housekeeping(self.jobs), 1.0)
        repeat(self._announce, 1.0)
        repeat(self._rescue_waiting_job, 1.0)
        options = {
            "without_gossip": True,
            "without_mingle": True,
            "without_heartbeat": True,
            "quiet": True,
            "redirect_stdouts": False,
        }
        try:
            app.Worker(
                hostname=self.name, pool_cls="threads", concurrency=len(self.processes), queues=[self.queue], **options
            ).start()
        finally:
            self.closing.set()
            self.rescues.shutdown()
            with contextlib.suppress(RedisError):
                presence.withdraw(self.jobs.store, self.name)
            for process in self.processes:
                process.close()

    def _run_steps(self) -> None:
        """The Celery task. Having run one step it looks for the next itself, which is quicker than a ticket."""
        process = self.idle.get()
        try:
            while self._is_warm(process) and (claim := self._claim()):
                self.busy.add(process)
                Shift(self.jobs, claim, self.closing).work(process)
                self.busy.discard(process)
        except RedisError as error:
            log.warning("Redis is unreachable: %s", error)
        finally:
            self.busy.discard(process)
            self.idle.put(process)

    def _rescue_waiting_job(self) -> None:
        """Celery can be slow to reconnect after an outage. A job should not wait for that beside an idle slot."""
        store = self.jobs.store
        overdue = store.due(keys.waiting_since(self.queue), store.now() - TICKET_SECONDS)
        if overdue and not self.idle.empty() and not self.closing.is_set():
            self.rescues.submit(self._run_steps)

    def _shelve(self, process: SolverProcess) -> None:
        self._is_warm(process)
        self.idle.put(process)

    def _is_warm(self, process: SolverProcess) -> bool:
        """No job is claimed before this, so that starting and compiling never use up its time."""
        while not self.closing.is_set():
            try:
                if process.is_ready(0.1):
                    return True
            except CrashError as crash:
                log.error("a solver process did not start: %s", crash)
                self.closing.wait(1)
        return False

    def _claim(self) -> lifecycle.Claim | None:
        store, lease = self.jobs.store, self.jobs.settings.lease_seconds
        for job_id in store.due(keys.queue(self.queue), float("inf")):
            with passing_over(job_id):
                if claim := store.update(job_id, lambda change: lifecycle.claim(change, self.queue, lease)):
                    return claim
        return None

    def _announce(self) -> None:
        if pulse := self.jobs.settings.pulse_file:
            Path(pulse).touch()
        if not self.closing.is_set():
            warm = sum(process.warm for process in self.processes)
            presence.announce(self.jobs.store, self.name, self.queue, len(self.processes), warm, len(self.busy))


def _keep_awake(sender: Any, **_: Any) -> None:
    sender.timer.call_repeatedly(WAKE_SECONDS, lambda: None)
