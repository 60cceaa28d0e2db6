"""Genomes from nothing: a feasible layout, and a schedule by a dispatching rule."""

import math

import numpy as np

from cellwright_workers.engines.control import StopRule
from cellwright_workers.engines.heuristic.arrays import SNUG, Ints, Layout, Triple
from cellwright_workers.engines.heuristic.layout.annealing import anneal_layout, untangle
from cellwright_workers.engines.heuristic.layout.initial import rough_layout
from cellwright_workers.engines.heuristic.layout.packing import pack
from cellwright_workers.engines.heuristic.layout.sequence_pair import read_pair
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.genome import Genome, layout_copy
from cellwright_workers.engines.heuristic.search.workspace import Workbench

REPAIR_TEMPERATURES = np.geomspace(0.3, 0.003, 30)
LONGEST_REPAIR = 0.03
"""Seconds at one temperature before the stop rule is asked again."""


class NoLayoutError(Exception):
    """No feasible layout was found in time."""

    def __init__(self, nearest: Layout) -> None:
        super().__init__()
        self.nearest = nearest


def repair_layout(bench: Workbench, seconds: float, stop: StopRule) -> bool:
    """Make the bench's layout feasible, by pushing its machines apart or else by annealing their overlap."""
    site, problem, start = bench.site, bench.problem, layout_copy(bench.layout)
    for corner in range(4):
        bench.layout = layout_copy(start)
        if not untangle(site, bench.layout, bench.walk, corner, bench.dice):
            return True
    stage, packed = seconds / len(REPAIR_TEMPERATURES), bench.random.choice([0.2, 0.6, 1.0])
    steps = max(int(min(stage, LONGEST_REPAIR) / problem.layout_step), 20)
    for temperature in np.repeat(REPAIR_TEMPERATURES, math.ceil(stage / LONGEST_REPAIR)) * problem.pitch:
        _, lowest = anneal_layout(
            site,
            bench.layout,
            bench.walk,
            bench.best_layout,
            bench.flows,
            0,
            steps,
            temperature,
            1.0,
            packed,
            corner,
            bench.dice,
        )
        if lowest < math.inf or stop():
            return lowest < math.inf
    return False


def find_layout(bench: Workbench, stop: StopRule) -> None:
    """Put a feasible layout on the bench, with ever longer tries."""
    seconds, least, nearest = 0.01, math.inf, bench.layout
    while True:
        bench.layout = rough_layout(bench.problem, bench.random)
        if repair_layout(bench, seconds, stop):
            return
        if bench.violation() < least:
            least, nearest = bench.violation(), layout_copy(bench.layout)
        if least < SNUG * bench.problem.machines and bench.site.tolerance[0] < SNUG:
            bench.site.tolerance[0], bench.layout = SNUG, layout_copy(nearest)
            if repair_layout(bench, seconds, stop):
                return
        if stop():
            raise NoLayoutError(nearest)
        seconds = min(seconds * 1.3, 3.0)


def close_up(bench: Workbench) -> None:
    """Push the machines of a feasible layout as far to the left as they go, unless pins or obstacles spoil that."""
    start, site = layout_copy(bench.layout), bench.site
    read_pair(site, bench.layout, bench.walk.pair, bench.walk.boxes, bench.walk.scratch, bench.dice)
    bench.layout.x[~site.pinned] = 0
    pack(site, bench.layout, bench.walk.pair, bench.walk.packing, 0)
    if bench.violation():
        bench.layout = start


def urgent_first(problem: Problem) -> Ints:
    """The parts, product by product, with most weight for the least work first."""
    work = problem.work
    shortest = np.minimum.reduceat(work.option_duration, work.first_option[:-1])
    load = np.bincount(work.product_of[work.part_of], shortest)
    return np.argsort((load / np.maximum(work.weight, 1e-12))[work.product_of], kind="stable")


def dispatched(bench: Workbench, weights: Triple) -> Genome:
    bench.dispatch(urgent_first(bench.problem), bench.problem.greed(weights))
    return bench.genome()


def random_genome(bench: Workbench, fallback: Layout, stop: StopRule) -> Genome:
    """Its layout is `fallback` if a quick try finds no other."""
    problem, work, random = bench.problem, bench.work, bench.random
    bench.layout = rough_layout(problem, random) if problem.layout_matters else layout_copy(fallback)
    if problem.layout_matters and not repair_layout(bench, 0.005, stop):
        bench.layout = layout_copy(fallback)
    bench.schedule.option[:] = work.first_option[:-1] + random.integers(problem.options)
    keys = random.random(problem.operations)
    bench.order_by(keys[np.lexsort((keys, work.part_of))])
    return bench.genome()
