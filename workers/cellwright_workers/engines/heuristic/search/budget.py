"""How NSGA-II spends its time: a quick look, anneals from scratch, shorter refinements, then filling in."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cellwright_schemas.model.objectives import needs_schedule
from cellwright_workers.engines.heuristic.search.cost import CostEvaluator
from cellwright_workers.engines.heuristic.search.local_search.task import SearchTask
from cellwright_workers.engines.heuristic.search.run import Search

INITIAL_SHARE, LAYOUT_SHARE = 0.45, 0.75
HEATS, COOLING = (0.45, 0.85), 0.3
"""A refinement's range of heat at first, and how far it falls: late ones fill the front in."""
TARDY_EFFORT = 0.5
"""With due dates, crossing more and shorter anneals pays better."""
FEW_ANNEALS, TRUNK_SHARE, BRANCH_SHARE, BRANCHES = 12, 0.35, 0.5, 6
FILLING_FROM, FILLING_EFFORT, FILLING_HEATS = 0.87, 0.02, (0.15, 0.4)
SHORTEST, LONGEST_SLICING = 0.002, 5.0


class Tempo(NamedTuple):
    """Efforts are shares of a full anneal's."""

    from_scratch: float
    refinement: float
    restarts: float
    """The share of offspring that are annealed from scratch, at first. It falls to none."""


STEADY, BRANCHING, SAMPLING = Tempo(1.0, 0.25, 0.4), Tempo(1.0, 0.1, 0.0), Tempo(0.42, 0.085, 0.1)
MOST_SAMPLES = 48
SAMPLING_ANNEALS = 25
"""With time for more full anneals than this, the short ones grow longer."""


class Budget:
    def __init__(self, search: Search, size: int) -> None:
        self.search, self.size, problem = search, size, search.problem
        self._began, self._whole = search.deadline.elapsed, self.left
        is_scheduled = problem.flexible or needs_schedule(search.options.relevant)
        items = problem.operations * is_scheduled + 10 * problem.machines * problem.layout_matters
        self._saturation = max(8e-4 * items**1.22, 0.01) * (TARDY_EFFORT if problem.has_due_dates else 1)
        if generations := search.options.generations:
            self._saturation = min(self._saturation, search.deadline.seconds / (size * (generations + 2)))

    @property
    def saturation(self) -> float:
        """The effort past which one anneal gains less than a second one would."""
        return self._saturation * self.search.problem.paces.slowness

    @property
    def is_short(self) -> bool:
        """Whether the whole run has time for only a few full anneals."""
        return FEW_ANNEALS * self.saturation > self._whole and not self.search.options.generations

    @property
    def is_sampling(self) -> bool:
        """Whether many short anneals do better than a few full ones.

        A sequence pair's cells are settled early in an anneal, partly by chance, and no refinement changes them.
        """
        problem, options = self.search.problem, self.search.options
        is_front = len(options.objectives) > 1 and "relocation" not in options.objectives
        return is_front and problem.has_quick_layouts and not (self.is_short or options.generations)

    @property
    def tempo(self) -> Tempo:
        if not self.is_sampling:
            return BRANCHING if self.is_short and self.search.problem.has_quick_layouts else STEADY
        longer = math.sqrt(max(self._whole / (SAMPLING_ANNEALS * self.saturation), 1.0))
        longer = min(longer, 1 / SAMPLING.from_scratch)
        return Tempo(longer * SAMPLING.from_scratch, longer * SAMPLING.refinement, SAMPLING.restarts)

    @property
    def is_filling(self) -> bool:
        """Whether the rest of the time goes to the gaps in the front. Budgets on relocation leave none to close."""
        options = self.search.options
        return self.done > FILLING_FROM and not options.generations and "relocation" not in options.objectives

    @property
    def slicing_effort(self) -> float:
        return min(self.left / 12, LONGEST_SLICING)

    def layout_rounds(self) -> Iterator[tuple[int, float]]:
        """On a crowded floor, rounds of ever longer anneals of the layout alone: how many, and the effort of each."""
        search, effort = self.search, 2 * self.search.problem.packing_effort * self.search.problem.paces.slowness
        if search.options.generations:
            yield 2, min(effort, search.deadline.seconds / 8)
            return
        reserve, count = (1 - LAYOUT_SHARE) * self.left, max(search.threads, 2)
        effort = min(effort, 0.7 * (self.left - reserve) / count)
        while self.left - reserve > 0.7 * count * effort and not search.interrupted():
            yield count, min(effort, (self.left - reserve) / count)
            effort *= 1.15

    def initial_rounds(self) -> Iterator[tuple[int, float]]:
        """The number of anneals in each round, and the effort of each."""
        search = self.search
        if search.options.generations:
            yield self.size, self.saturation
            return
        yield 4, min(self.saturation / 10, self.left / 60, 0.5)
        share, effort = INITIAL_SHARE * self.left, self.tempo.from_scratch * self.saturation
        count = int(np.clip(share / effort, 4, MOST_SAMPLES if self.is_sampling else self.size))
        count = -(-count // search.threads) * search.threads
        if not search.interrupted():
            yield count, min(effort, share / count)

    def trunk_rounds(self) -> Iterator[tuple[int, float]]:
        """In a short run, only a few anneals start from scratch. The other directions branch off from those."""
        count = max(self.search.threads, 2)
        yield count, min(self.saturation / 10, self.left / 100, 0.5)
        yield count, TRUNK_SHARE * self.left / count

    def branch_round(self) -> tuple[int, float]:
        count = -(-BRANCHES // self.search.threads) * self.search.threads
        return count, BRANCH_SHARE * self.left / count

    def offspring_tasks(self, evaluators: list[CostEvaluator]) -> list[SearchTask]:
        """A task for each evaluator. Together they leave time for more generations, unless little is left."""
        rng, done, tempo = self.search.random, self.done, self.tempo
        may_restart = self.saturation < self.left / 10 and not self.is_short
        fresh = rng.random(len(evaluators)) < tempo.restarts * (1 - done) * may_restart
        efforts = self.saturation * np.where(fresh, tempo.from_scratch, tempo.refinement * (1 - done / 2))
        if not self.search.options.generations:
            allowance = max(self.left / 4, min(self.left, self.search.deadline.seconds * self.search.threads / 12))
            efforts *= min(0.97 * allowance / efforts.sum(), 1.0)
        heats = np.where(fresh, 1.0, rng.uniform(*HEATS, len(evaluators)) - COOLING * done)
        return list(map(self.task, evaluators, efforts.tolist(), heats.tolist()))

    def filling_tasks(self, evaluators: list[CostEvaluator]) -> list[SearchTask]:
        effort = min(FILLING_EFFORT * self.saturation, 0.5 * self.left / len(evaluators))
        return [self.task(evaluator, effort, self.search.random.uniform(*FILLING_HEATS)) for evaluator in evaluators]

    def task(self, evaluator: CostEvaluator, effort: float, heat: float) -> SearchTask:
        if self.search.options.generations:
            return SearchTask(evaluator, effort, heat, by_clock=False)
        return SearchTask(evaluator, max(effort, SHORTEST), heat, by_clock=True)

    @property
    def done(self) -> float:
        search = self.search
        if search.options.generations:
            return search.generation / search.options.generations
        spent = search.deadline.elapsed - self._began
        return spent / (spent + max(search.remaining, 1e-9))

    @property
    def left(self) -> float:
        """Seconds of one core; a repeatable run may not look at the clock."""
        search = self.search
        return search.deadline.seconds if search.options.generations else max(search.remaining, 0) * search.threads
