"""Run a workflow on this machine's cores, with no server."""

import threading
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing

from cellwright_schemas.model.objectives import needs_schedule
from cellwright_schemas.wire.faults import Document
from cellwright_workers.engines.control import Deadline, StopRule, Watcher, available_cores
from cellwright_workers.runners.process import CrashError, SolverProcess
from cellwright_workers.workflows.request import Request
from cellwright_workers.workflows.sweep.seeding import seed
from cellwright_workers.workflows.workflow import Answers, Assignment, Step, Workflow

MOST_PROCESSES = 8
"""Unless `threads` asks for more."""


def run_locally(request: Request, workflow: Workflow, stop: StopRule, watch: Watcher) -> Answers:
    cores = min(request.options.threads or MOST_PROCESSES, available_cores())
    engines = ("exact", "heuristic") if request.study or not needs_schedule(request.options.relevant) else ("exact",)
    with ExitStack() as stack:
        processes = [stack.enter_context(closing(SolverProcess(*engines))) for _ in range(cores)]
        driver = _Driver(request, workflow, processes, stack.enter_context(ThreadPoolExecutor(cores)))
        stack.callback(driver.halted.set)
        return driver.run(stop, watch)


class _Driver:
    def __init__(
        self, request: Request, workflow: Workflow, processes: list[SolverProcess], pool: ThreadPoolExecutor
    ) -> None:
        self.request, self.packed, self.workflow, self.idle, self.pool = (
            request,
            request.pack(),
            workflow,
            processes,
            pool,
        )
        self.deadline, self.halted = Deadline(workflow.seconds), threading.Event()
        self.answers: dict[str, Document] = {}
        self.running: dict[Future[Document], tuple[Step, SolverProcess]] = {}

    def run(self, stop: StopRule, watch: Watcher) -> Answers:
        self._seed(stop)
        while True:
            if not (self.deadline() or self.halted.is_set() or stop()):
                self._launch()
            if progress := self.workflow.progress(self.answers):
                watch(progress)
            if not self.running:
                return self.answers
            while not (finished := wait(self.running, 0.1, FIRST_COMPLETED).done):
                if stop():
                    self.halted.set()
            for future in finished:
                step, process = self.running.pop(future)
                self.answers[step.name] = future.result()
                self.idle.append(process)

    def _seed(self, stop: StopRule) -> None:
        """The kernels are warm in this process, so a sweep's seed runs here while the children load CBC."""
        for step in self.workflow.steps({}, ()):
            if step.kind == "seed":
                assignment = Assignment(step.arguments, step.seconds, len(self.idle), stop, _unheard)
                self.answers[step.name] = seed(self.request, assignment)

    def _launch(self) -> None:
        for step in self.workflow.steps(self.answers, {step.name for step, _ in self.running.values()})[
            : len(self.idle)
        ]:
            process = self.idle.pop()
            self.running[self.pool.submit(self._perform, step, process)] = step, process

    def _perform(self, step: Step, process: SolverProcess) -> Document:
        try:
            while not process.is_ready(0.1):
                if self.halted.is_set():
                    return {"lost": "timeout"}
            return process.run(
                self.packed, step, min(step.seconds, self.deadline.remaining), self.halted.is_set, _unheard
            )
        except CrashError:
            if not step.expendable:
                raise
            return {"lost": "crashed"}


def _unheard(header: Document, body: bytes) -> None:
    """No step that runs locally has progress of its own."""
