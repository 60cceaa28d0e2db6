"""Today's layout as a front of its own: its machines stay where they stand, and the schedule is optimised."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import moocore
import numpy as np

from cellwright_schemas.model.bulk import without_cycle_collection
from cellwright_schemas.model.choice import recommended
from cellwright_schemas.model.design import Plan
from cellwright_schemas.model.objectives import OBJECTIVES, needs_schedule, objectives_of
from cellwright_schemas.model.obstructions import cell_obstructions
from cellwright_schemas.model.options import MAX_SEED, MOST_OPTIMISED, Options
from cellwright_schemas.model.pareto import front_of
from cellwright_schemas.model.plant import Cells, Machine, Place, Plant
from cellwright_schemas.model.precision import tidy
from cellwright_schemas.model.result import Baseline
from cellwright_schemas.model.rules import Scored, evaluate
from cellwright_schemas.model.savings import compared
from cellwright_schemas.model.today import has_today, todays_cell
from cellwright_workers.engines.control import Deadline, StopRule, ignore
from cellwright_workers.engines.heuristic.arrays import TRANSPORT, Layout
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.construction import NoLayoutError
from cellwright_workers.engines.heuristic.search.genome import Genome, design_of
from cellwright_workers.engines.heuristic.search.nsga2 import nsga2
from cellwright_workers.engines.heuristic.search.run import Search

SHARE, SHARE_IF_UNSCHEDULED = 0.3, 0.05
"""Of the time limit. Today's least transport takes far less to find than its best schedules."""
SHORTEST, SHORTEST_RUN, LONGEST_LAYOUT_SEARCH = 0.2, 0.01, 1.0
FIRST_LOOK, LONGEST_FIRST_LOOK = 0.05, 0.5
INDEPENDENT_RUNS, INDEPENDENT_SHARE = 3, 0.6
"""Their differences are the noise. What time is left goes to a run that starts from them all."""
REPEATABLE_SHARE = 1 / 8
"""Sizes each of the five runs in a repeatable search. They plan under half of that, so together about `SHARE`."""
MOST_DESIGNS, MOST_RUNS_CHECKED = 60, 20_000
"""The most designs to keep, and the most operations in them all."""


def todays_plant(plant: Plant) -> Plant | None:
    """The plant with all machines but the new ones pinned as they are today, if it has a layout today."""
    if not has_today(plant):
        return None
    return replace(plant, machines=tuple(map(_as_today, plant.machines)))


def is_settled(plant: Plant) -> bool:
    """Whether today's layout is the only one allowed, so that any design is a baseline."""
    return todays_plant(plant) == plant


def baseline_seconds(plant: Plant, options: Options) -> float:
    """How much of the time limit the search of today's layout takes."""
    if todays_plant(plant) in (None, plant):
        return 0.0
    share = SHARE if needs_schedule(compared(options)) else SHARE_IF_UNSCHEDULED
    ample = 0.002 * (len(plant.operations) + len(plant.machines)) ** 2
    return min(max(min(share * options.seconds, ample), SHORTEST), options.seconds / 2)


class TodaysFront:
    """At first only a quick look for its least transport, so that a job has something to show soon."""

    def __init__(self, plant: Plant, today: Plant, options: Options, seconds: float, stop: StopRule) -> None:
        self.plant, self.options, self._deadline, self._stop = plant, options, Deadline(seconds), stop
        self._random, self._noise = np.random.default_rng(options.seed), dict[str, float]()
        self._problem: Problem | None = None
        self._lean = self._first_look(today, min(FIRST_LOOK * seconds, LONGEST_FIRST_LOOK))
        self.designs = self._checked(self._lean.archive.genomes)

    def refine(self) -> None:
        variant, names, lean = self._lean.plant, compared(self.options)[:MOST_OPTIMISED], self._lean.archive.genomes
        each, runs = INDEPENDENT_SHARE * self._deadline.remaining / INDEPENDENT_RUNS, []
        for _ in range(INDEPENDENT_RUNS):
            with suppress(NoLayoutError):
                if not self._stop():
                    runs.append(self._run(variant, names, each).archive.genomes)
        if not (runs := list(filter(None, runs))):
            return
        found = [genome for run in (lean, *runs) for genome in run]
        self._noise = _noise(runs, names) if len(runs) > 1 else {}
        last = self._run(variant, names, self._deadline.remaining, found)
        last.break_ties()
        front = last.archive.best(last.options.max_designs)
        leanest = min([*front, *found], key=lambda genome: round(genome.values[TRANSPORT], 9))
        self.designs = self._checked(dict.fromkeys([*front, leanest]))

    @property
    def baseline(self) -> Baseline:
        within = [scored for scored in self.designs if scored.objectives.within(self.options.bounds)]
        front = front_of(within or self.designs, compared(self.options))
        scored = front[recommended([scored.objectives for scored in front], self.options)]
        return Baseline(
            scored,
            tuple(evaluate(self.plant, scored.design)[1]),
            tuple(scored.objectives for scored in self.designs),
            min(self.designs, key=lambda scored: scored.objectives.of("transport")),
            self._noise,
        )

    def _first_look(self, today: Plant, seconds: float) -> Search:
        for variant in _ever_looser(today):
            try:
                return self._run(variant, ("transport",), seconds)
            except NoLayoutError as error:
                nearest = error.nearest
        # There is no room for a new machine. It stands where it is least in the way.
        return self._run(_pinned(variant, nearest), ("transport",), seconds)

    def _run(self, variant: Plant, names: tuple[str, ...], seconds: float, found: Sequence[Genome] = ()) -> Search:
        given, seed = self.options, int(self._random.integers(MAX_SEED))
        options = Options("nsga2", names, time_limit=max(seconds, SHORTEST_RUN), seed=seed, threads=given.threads)
        affordable = max(MOST_RUNS_CHECKED // len(self.plant.operations), MOST_OPTIMISED + 1)
        options = replace(options, defaults=given.defaults, max_designs=min(affordable, MOST_DESIGNS))
        if given.generations:
            options = replace(options, time_limit=REPEATABLE_SHARE * given.seconds, generations=1, population=4)
        known = self._problem if self._problem and self._problem.presolve.original is variant else None
        search = Search(variant, options, self._stop, ignore, problem=known)
        self._problem, search.is_timed = search.problem, not given.generations
        # Where every machine has its place and its cell, a second try would find what the first did.
        is_free = not all(machine.position and machine.cell for machine in variant.machines)
        # A repeatable run waits longer, so that a busy computer does not change its answer.
        search.layout_patience = (
            min(self._deadline.seconds / 4, math.inf if given.generations else LONGEST_LAYOUT_SEARCH) * is_free
        )
        if found:
            # It then starts from a layout that is known to fit.
            search.baseline = Baseline(self._checked(found[:1])[0])
            search.archive.extend(found)
        nsga2(search)
        return search

    @without_cycle_collection()
    def _checked(self, genomes: Iterable[Genome]) -> list[Scored]:
        designs = (design_of(self._lean.problem, genome) for genome in genomes)
        return [Scored(design, objectives_of(Plan(self.plant, design))) for design in designs]


def _as_today(machine: Machine) -> Machine:
    if not (place := machine.today):
        return machine
    return replace(machine, position=replace(place, cell=None), cell=todays_cell(machine))


def _ever_looser(today: Plant) -> Iterator[Plant]:
    """Cells that obey every rule if there are any, else today's cells as they lie, else any cells."""
    count = max(today.cells.count, *(machine.cell or 0 for machine in today.machines))
    if count > today.cells.count or any(cell_obstructions(today)):
        today = replace(today, cells=Cells(count, min_machines=0, aisle=today.cells.aisle))
    yield today
    if today.layout_rules == "standard" and not today.floor.accept_current:
        # Unlike the virtual rules, this keeps moves inside a cell off the aisles.
        yield replace(today, floor=replace(today.floor, accept_current=True))
    if today.layout_rules != "virtual":
        yield replace(today, layout_rules="virtual")


def _pinned(plant: Plant, layout: Layout) -> Plant:
    places = map(Place, layout.x.tolist(), layout.y.tolist(), map(bool, layout.rotated))
    machines = (replace(it, position=it.position or place) for it, place in zip(plant.machines, places, strict=True))
    return replace(plant, machines=tuple(machines))


def _noise(runs: Sequence[Sequence[Genome]], names: Sequence[str]) -> dict[str, float]:
    """By objective, how far the runs' bests differ or, if more, how far one typically lags their joint front."""
    axes = [OBJECTIVES.index(name) for name in names]
    fronts = [np.array([genome.values for genome in run])[:, axes] for run in runs]
    joint = moocore.filter_dominated(np.vstack(fronts)) if len(axes) > 1 else np.vstack(fronts).min(0, keepdims=True)
    spans = np.ptp(joint, axis=0)
    scale = np.where(spans > 0, spans, np.inf)
    lag = max(np.median(((front[:, None] - joint) / scale).max(axis=2).min(axis=0)) for front in fronts)
    spread = np.ptp([front.min(axis=0) for front in fronts], axis=0)
    return dict(zip(names, map(tidy, np.maximum(spread, lag * spans).tolist()), strict=True))
