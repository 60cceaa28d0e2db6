"""What all searches share: the archive, the clock, the threads and the reports."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from queue import SimpleQueue
from typing import TypeVar

import numpy as np

from cellwright_schemas.model.bulk import without_cycle_collection
from cellwright_schemas.model.objectives import needs_schedule
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.pareto import front_of
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.result import Baseline, Result
from cellwright_workers.engines.control import Deadline, Overheads, Progress, StopRule, Watcher, available_cores
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.archive import Archive
from cellwright_workers.engines.heuristic.search.construction import NoLayoutError, dispatched, find_layout
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.tie_breaking import TieBreaker
from cellwright_workers.engines.heuristic.search.warm_start import genome_from
from cellwright_workers.engines.heuristic.search.workspace import Workspace
from cellwright_workers.engines.heuristic.search.writing import GRACE, FrontWriter

T = TypeVar("T")
REPORT_SECONDS = 0.1
IDEAL_TIE_BREAKING = 30
PATIENCE = 3.0
"""Without a time limit, a search ends once it has gone this long, and as long as it took to get there, unimproved."""
Exchange = Callable[["Search"], None]


def isolated(_: "Search") -> None:
    """The exchange of a search that has no other islands."""


class Search:
    def __init__(
        self,
        plant: Plant,
        options: Options,
        stop: StopRule,
        watch: Watcher,
        overheads: Overheads | None = None,
        problem: Problem | None = None,
    ) -> None:
        """`problem` is the plant's, if another search has made it already."""
        overheads = overheads or Overheads()
        self.deadline = overheads.deadline(options.seconds)
        with without_cycle_collection():
            self.plant, self.options, self.problem = plant, options, problem or Problem(plant)
        self.archive, self.tie_breaker = Archive(self.problem, options), TieBreaker(self.problem, options)
        self.threads = min(options.threads or available_cores(), available_cores())
        self.random = np.random.default_rng(options.seed)
        self.workspace = Workspace(self.problem)
        self.workspace.seed(self.next_seed())
        self.generation, self.halted = 0, False
        self.stopped = False
        """Halted by the caller rather than by the clock. Other threads read this; only the main one asks the caller."""
        self.baseline: Baseline | None = None
        self.exchange: Exchange = isolated
        """Trades genomes with other islands. It is called on the main thread, before each report."""
        self.immigrants: list[Genome] = []
        """The genomes of the archive that came from there."""
        self.layout_patience = math.inf
        """How long to look for a first feasible layout."""
        self.is_timed = True
        """Otherwise its limit only sizes its work, as in a part of a repeatable run, which the whole's clock ends."""
        self._was_cut, self._whole_generations = False, 0
        self._stop, self._watch, self._workspaces = stop, watch, [self.workspace]
        self._reported, self._improved, self._mark = -REPORT_SECONDS, 0.0, self.archive.points
        self._writer = FrontWriter(plant, self.problem, options, overheads.write, self.tie_breaker.quickly_improved)

    def next_seed(self) -> int:
        return int(self.random.integers(2**63))

    @property
    def remaining(self) -> float:
        """Seconds left for searching, after those set aside for breaking ties and for writing the front."""
        designs = self._writer.reserved_designs(len(self.archive), self.deadline)
        return self.deadline.remaining - self._writer.reserve(designs) - self.tie_breaker.seconds(designs)

    @property
    def counters(self) -> dict[str, float]:
        return {
            "evaluations": sum(workspace.evaluations for workspace in self._workspaces),
            "generations": self._whole_generations if self.options.generations else self.generation,
        }

    def interrupted(self) -> bool:
        """Reports progress now and then, and says whether to stop at once. Only the main thread may ask."""
        if self.deadline.elapsed - self._reported >= REPORT_SECONDS:
            self.exchange(self)
            self._report()
            self.stopped |= self._stop()
        self.halted |= self.stopped or (self.is_timed and self.remaining <= 0)
        return self.halted

    def goes_on(self) -> bool:
        """Whether to begin another generation."""
        self._was_cut |= self.halted
        if not self._was_cut:
            self._whole_generations = self.generation
        # If the last round left fewer designs than time was set aside for, the search has that time again.
        self.halted = self.stopped
        if self.interrupted() or self.generation == self.options.generations or self._stalled() or self._is_ideal():
            return False
        self._time_writing()
        self.generation += 1
        return True

    def initial_genomes(self) -> list[Genome]:
        """The warm starts and one dispatched genome, all archived. Raises NoLayoutError if no layout is found."""
        designs, workspace = self.options.start_from, self.workspace
        if self.baseline and not self.baseline.violations:
            designs = (*designs, self.baseline.scored.design)
        warm = [genome_from(workspace, design, None, self.interrupted) for design in designs]
        if mended := next(filter(None, warm), self._any_genome()):
            workspace.load(mended)
        else:
            self._find_layout()
        first = dispatched(workspace, self.problem.default_weights)
        retried = (
            genome or genome_from(workspace, design, first, lambda: True)
            for genome, design in zip(warm, designs, strict=True)
        )
        self.archive.anchors = list(filter(None, retried))
        if needs_schedule(self.options.objectives):
            self.archive.familiar = self.archive.anchors[: len(self.options.start_from)]
        self.archive.extend([*self.archive.anchors, first])
        self._time_writing()
        return [*self.archive.anchors, first]

    def in_parallel(self, tasks: Sequence[Callable[[Workspace], T]]) -> list[T]:
        """Run each task on a workspace of its own seed. A task should end soon after `halted` is set."""
        while len(self._workspaces) <= min(self.threads, len(tasks)):
            self._workspaces.append(Workspace(self.problem))
        free: SimpleQueue[Workspace] = SimpleQueue()
        for workspace in self._workspaces[1:]:
            free.put(workspace)

        def run(task: Callable[[Workspace], T], seed: int) -> T:
            workspace = free.get()
            try:
                workspace.seed(seed)
                return task(workspace)
            finally:
                free.put(workspace)

        self.interrupted()
        with ThreadPoolExecutor(self.threads) as pool:
            futures = [pool.submit(run, task, self.next_seed()) for task in tasks]
            try:
                while wait(futures, timeout=REPORT_SECONDS / 2).not_done:
                    self.interrupted()
            except BaseException:
                self.halted = self.stopped = True
                raise
        return [future.result() for future in futures]

    def break_ties(self) -> None:
        """Spend the time set aside on what is not optimised, in the designs that the result will have."""
        genomes = [genome for genome in self.archive.best(self._writer.planned) if genome not in self.archive.familiar]
        if self.remaining + self.tie_breaker.seconds(len(genomes)) + GRACE < 0 and not self.options.generations:
            genomes = [genome for genome in genomes if not self._writer.is_slow_to_check_again(genome)]
        seconds = self.tie_breaker.seconds(len(genomes))
        if seconds and self._is_ideal():
            seconds = max(seconds, min(self.remaining, IDEAL_TIE_BREAKING * seconds))
        if seconds and not (self.stopped or self._stop()):
            effort = seconds / (len(genomes) if self.options.generations else -(-len(genomes) // self.threads))
            # Each design also has a cost that no effort sets, which on a large plant may outlast the time.
            over = Deadline(math.inf if self.options.generations else max(self.remaining, 0) + seconds + GRACE)
            tasks = [partial(self.tie_breaker.improve, it, effort, lambda: self.stopped or over()) for it in genomes]
            self.archive.extend(self.in_parallel(tasks))

    def result(self, most_designs: float = math.inf) -> Result:
        options, count = self.options, int(min(most_designs, self._writer.planned, len(self.archive)))
        if self._whole_generations == options.generations:
            checked = self._writer.certified(self.archive.best(count))
        else:
            checked = self._writer.in_time(self.archive.best, count, self.deadline)
        designs = front_of((it for it in checked if it.objectives.within(options.bounds)), options.objectives)
        outcome = "feasible" if designs else "unknown"
        statistics = {**self.counters, "seconds_to_front": round(self.archive.changed_at - self.deadline.started, 3)}
        return Result(outcome, self.options.method, tuple(designs), statistics=statistics, baseline=self.baseline)

    def _any_genome(self) -> Genome | None:
        return next(iter(self.archive.genomes), self.archive.nearest)

    def _find_layout(self) -> None:
        """Or take another island's, if that comes first."""

        def gives_up() -> bool:
            return self.interrupted() or self.deadline.elapsed > self.layout_patience or bool(self.immigrants)

        try:
            find_layout(self.workspace, gives_up)
        except NoLayoutError:
            if not self.immigrants:
                raise
            self.workspace.load(self.immigrants[0])

    def _report(self) -> None:
        self._reported = self.deadline.elapsed
        fraction = max(self._reported / self.deadline.seconds, self.generation / (self.options.generations or np.inf))
        points = [
            self.problem.presolve.original_values(genome.values).named(self.options.reported)
            for genome in self.archive.genomes
        ]
        self._watch(Progress(min(fraction, 1.0), points, self.counters, self.result))

    def _time_writing(self) -> None:
        """Between rounds, when no other thread is at work, as none will be when the front is written."""
        if len(self.archive) and self.remaining > 0 and self._writer.wants_rehearsal(self.deadline.elapsed):
            self._report()
            self._writer.rehearse(self.archive.genomes[0], self.deadline)

    def _is_ideal(self) -> bool:
        """Whether nothing is left to gain, as when tardiness alone is optimised and no order is late."""
        return bool(len(self.archive)) and not self.archive.points.any() and not self.options.generations

    def _stalled(self) -> bool:
        if self.options.time_limit or self.options.generations or not len(self.archive):
            return False
        margin = 0.005 * np.ptp(self.archive.points, axis=0) + 1e-5 * abs(self.archive.points).max(axis=0)
        if not all((self._mark <= point + margin).all(axis=1).any() for point in self.archive.points):
            self._improved, self._mark = self.deadline.elapsed, self.archive.points
        return self.deadline.elapsed - self._improved > max(PATIENCE, self._improved)
