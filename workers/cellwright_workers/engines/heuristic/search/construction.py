"""Genomes from nothing: a feasible layout, and a schedule by a dispatching rule."""

import math

import numpy as np

from cellwright_workers.engines.control import StopRule
from cellwright_workers.engines.heuristic.arrays import (
    CHECKER_TOLERANCE,
    COMPLETION,
    TARDINESS,
    Ints,
    Layout,
    Values,
)
from cellwright_workers.engines.heuristic.layout.annealing import anneal_layout, separate
from cellwright_workers.engines.heuristic.layout.initial import rough_layout
from cellwright_workers.engines.heuristic.layout.packing import pack
from cellwright_workers.engines.heuristic.layout.placement.annealing import (
    GROWTH,
    STEPS_PER_REWEIGHTING,
    Prices,
)
from cellwright_workers.engines.heuristic.layout.placement.penalty import reweight
from cellwright_workers.engines.heuristic.layout.sequence_pair import read_pair
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.genome import Genome, layout_copy
from cellwright_workers.engines.heuristic.search.slicing import may_slice, sliced_layout
from cellwright_workers.engines.heuristic.search.workspace import Workspace

PACKING_TEMPERATURES, PLACEMENT_TEMPERATURES = np.geomspace(0.3, 0.003, 30), (0.03, 0.002)
GROUPING_TEMPERATURES = np.geomspace(2.0, 0.4, 6)
PLACEMENT_SHARE = 0.85
CONSTRUCTION_SECONDS, SLICING_FROM = 0.004, 0.03
DUE_DATE_WEIGHTING = 0.25
LONGEST_REPAIR = 0.03
"""Seconds at one temperature before the stop rule is asked again."""


class NoLayoutError(Exception):
    """No feasible layout was found in time."""

    def __init__(self, nearest: Layout) -> None:
        super().__init__()
        self.nearest = nearest


def repair_layout(workspace: Workspace, seconds: float, stop: StopRule) -> bool:
    """Make the workspace's layout feasible, by pushing its machines apart or else by annealing their overlap."""
    site, problem, start = workspace.site, workspace.problem, layout_copy(workspace.layout)
    if not workspace.violation():
        return True
    for corner in range(0 if problem.needs_placement else 4):
        workspace.layout = layout_copy(start)
        if not separate(site, workspace.layout, workspace.walk, corner, workspace.rng):
            return True
    if problem.needs_placement or workspace.random.random() < PLACEMENT_SHARE:
        workspace.layout = start
        return _repair_placement(workspace, seconds, stop)
    return _repair_packing(workspace, seconds, stop)


def _repair_packing(workspace: Workspace, seconds: float, stop: StopRule) -> bool:
    problem, packed, corner = workspace.problem, workspace.random.choice([0.2, 0.6, 1.0]), 3
    arrays = workspace.site, workspace.layout, workspace.walk, workspace.best_layout, workspace.flows
    stage = seconds / len(PACKING_TEMPERATURES)
    steps = max(int(min(stage, LONGEST_REPAIR) / problem.paces.packing.usual), 20)
    for temperature in np.repeat(PACKING_TEMPERATURES, math.ceil(stage / LONGEST_REPAIR)) * problem.spacing:
        _, lowest = anneal_layout(
            *arrays, workspace.places.matrix, 0, steps, temperature, math.inf, 1.0, packed, corner, workspace.rng
        )
        if lowest < math.inf or stop():
            return lowest < math.inf
    return False


def _repair_placement(workspace: Workspace, seconds: float, stop: StopRule) -> bool:
    problem, prices, state = workspace.problem, Prices(1.0, 0.0, math.inf, 0.0), workspace.placement
    steps, repaired = STEPS_PER_REWEIGHTING * problem.machines, False
    stages = max(int(seconds / problem.paces.placement.usual / steps), 10)
    for temperature in np.geomspace(*PLACEMENT_TEMPERATURES, stages):
        _, lowest = workspace.anneal_placement(0, prices, steps, temperature * problem.spacing)
        reweight(workspace.site, problem.space, state, GROWTH)
        if repaired := lowest < math.inf and not workspace.violation(workspace.best_layout):
            workspace.layout = layout_copy(workspace.best_layout)
        if repaired or stop():
            break
    state.weights[:] = 1.0
    return repaired


def _construct(workspace: Workspace, tries: int, stop: StopRule) -> bool:
    """Shelve the machines in random rooms and pack them. It hits on regular patterns that annealing seldom finds."""
    problem = workspace.problem
    for _ in range(0 if problem.needs_placement else tries):
        workspace.layout = rough_layout(problem.plant, problem.site, workspace.random)
        if not separate(workspace.site, workspace.layout, workspace.walk, 0, workspace.rng):
            return True
        if stop():
            break
    return False


def _slice(workspace: Workspace, seconds: float, stop: StopRule) -> bool:
    """Group the machines by their flows, letting them overlap, and cut the floor for those cells."""
    problem = workspace.problem
    workspace.schedule.option[:] = workspace.work.first_option[:-1]
    links, unit = workspace.gather_flows(1.0)
    for temperature in GROUPING_TEMPERATURES * unit * problem.spacing if unit else ():
        workspace.anneal_placement(links, Prices(1.5 * unit, 0.0, math.inf, 0.0), 200 * problem.machines, temperature)
    workspace.layout = sliced_layout(workspace, seconds, stop) or workspace.layout
    return repair_layout(workspace, seconds / 4, stop)


def find_layout(workspace: Workspace, stop: StopRule) -> None:
    """Put a feasible layout on the workspace, with ever longer tries."""
    seconds, least, nearest = 0.01, math.inf, workspace.layout
    while True:
        if _construct(workspace, round(seconds / CONSTRUCTION_SECONDS), stop):
            return
        workspace.layout = rough_layout(workspace.problem.plant, workspace.problem.site, workspace.random)
        if repair_layout(workspace, seconds, stop):
            return
        if workspace.violation() < least:
            least, nearest = workspace.violation(), layout_copy(workspace.layout)
        if seconds > SLICING_FROM and may_slice(workspace.problem) and _slice(workspace, seconds, stop):
            return
        if least < CHECKER_TOLERANCE * workspace.problem.machines and workspace.site.tolerance[0] < CHECKER_TOLERANCE:
            workspace.site.tolerance[0], workspace.layout = CHECKER_TOLERANCE, layout_copy(nearest)
            if repair_layout(workspace, seconds, stop):
                return
        if stop():
            raise NoLayoutError(nearest)
        seconds = min(seconds * 1.3, 3.0)


def close_up(workspace: Workspace) -> None:
    """Push the machines of a feasible layout as far to the left as they go, unless pins or obstacles spoil that."""
    start, site = layout_copy(workspace.layout), workspace.site
    read_pair(site, workspace.layout, workspace.walk.pair, workspace.walk.boxes, workspace.walk.scratch, workspace.rng)
    workspace.layout.x[~site.pinned] = 0
    pack(site, workspace.layout, workspace.walk.pair, workspace.walk.packing, 0)
    if workspace.violation():
        workspace.layout = start


def urgent_first(problem: Problem, weights: Values) -> Ints:
    """The parts, product by product.

    For tardiness it is the weighted modified due date rule, and else most weight for the least work first.
    """
    work = problem.work
    shortest = np.minimum.reduceat(work.option_duration, work.first_option[:-1])
    load, weight = np.bincount(work.product_of[work.part_of], shortest), np.maximum(work.weight, 1e-12)
    keys = [load / weight]
    if weights[TARDINESS] > weights[COMPLETION]:
        keys.append(np.maximum(work.due - work.opens[:-1].min(), load) / weight**DUE_DATE_WEIGHTING)
    return np.lexsort([key[work.product_of] for key in keys])


def dispatched(workspace: Workspace, weights: Values) -> Genome:
    workspace.dispatch(urgent_first(workspace.problem, weights), workspace.problem.dispatch_weights(weights))
    return workspace.genome()


def random_genome(workspace: Workspace, fallback: Layout, stop: StopRule) -> Genome:
    """Its layout is `fallback` if a quick try finds no other."""
    problem, work, random = workspace.problem, workspace.work, workspace.random
    workspace.layout = (
        rough_layout(problem.plant, problem.site, random) if problem.layout_matters else layout_copy(fallback)
    )
    if problem.layout_matters and not repair_layout(workspace, 0.005, stop):
        workspace.layout = layout_copy(fallback)
    workspace.schedule.option[:] = work.first_option[:-1] + random.integers(problem.options)
    keys = random.random(problem.operations)
    workspace.order_by(keys[np.lexsort((keys, work.part_of))])
    return workspace.genome()
