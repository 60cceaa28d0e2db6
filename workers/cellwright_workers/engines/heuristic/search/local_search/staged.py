"""Anneal the schedule and the layout by turns, each against what the other has become."""

import math
from collections.abc import Iterator

import numpy as np

from cellwright_workers.engines.heuristic.arrays import Triple
from cellwright_workers.engines.heuristic.layout.annealing import anneal_layout, gather_flows
from cellwright_workers.engines.heuristic.layout.place_swapping import swap_places
from cellwright_workers.engines.heuristic.schedule.annealing import anneal_schedule
from cellwright_workers.engines.heuristic.search.construction import urgent_first
from cellwright_workers.engines.heuristic.search.cost import Multipliers
from cellwright_workers.engines.heuristic.search.genome import Genome, layout_copy
from cellwright_workers.engines.heuristic.search.local_search.task import Errand, cooled
from cellwright_workers.engines.heuristic.search.workspace import Workbench

# Temperatures are in units of what a typical move of each kind costs.
LAYOUT_TEMPERATURES = (9.0, 0.12)
TIMING_TEMPERATURES = (0.3, 0.06)
ROUTING_TEMPERATURES = (1.0, 0.03)
PACKED_UNTIL = 0.7
URGENCY_SHARE = 0.4
"""A shorter trip rarely gains all that the present critical paths promise, since other paths take over."""
LEAST_PENALTY = 10.0
SWAPS, SWAPS_OF_EQUALS = (0.25, 0.6), (0.8, 0.9)
"""The share of layout time for swapping places, and until when. Between machines of one size a swap is exact."""
FIT_PRICE = 10.0
DISPATCH_UNTIL, AMPLE_STEPS = 0.1, 1200
"""With fewer steps than this for each operation, they cannot follow a molten layout, and all are dispatched anew."""


def anneal_in_stages(bench: Workbench, errand: Errand) -> Iterator[Genome]:
    multipliers, layout = Multipliers(errand.goal), _LayoutAnnealer(bench)
    share = _layout_share(bench, errand)
    hurried = errand.effort / bench.problem.schedule_step < AMPLE_STEPS * bench.problem.operations
    for along in errand.stages():
        weights = multipliers.weights
        if 0 < share < 1 and hurried and along < DISPATCH_UNTIL:
            bench.dispatch(urgent_first(bench.problem), bench.problem.greed(weights))
        if share < 1:
            _anneal_schedule(bench, weights, errand.steps(bench.problem.schedule_step / (1 - share)), along)
        if share > 0:
            layout.anneal(weights, errand.steps(bench.problem.layout_step / share), along)
        genome = bench.genome(layout.last_feasible)
        multipliers.adjust(genome.values)
        yield genome


def _layout_share(bench: Workbench, errand: Errand) -> float:
    problem, (completion, transport, idle) = bench.problem, errand.goal.stakes
    if not problem.layout_matters:
        return 0.0
    if not (completion or idle or problem.flexible):
        return 1.0
    layout_stake = transport * problem.mean_fare + problem.time_price((completion, transport, idle)) * problem.mean_rate
    time_stake = problem.time_price((completion, transport, idle)) * problem.mean_duration / problem.pitch
    return (0.3 + 0.45 * layout_stake / (layout_stake + time_stake or 1.0)) * (0.5 + 0.5 * errand.heat)


def _anneal_schedule(bench: Workbench, weights: Triple, steps: int, along: float) -> None:
    problem = bench.problem
    temperature = problem.time_price(weights) * problem.mean_duration * cooled(TIMING_TEMPERATURES, along)
    temperature += weights[1] * problem.mean_fare * problem.pitch * cooled(ROUTING_TEMPERATURES, along)
    anneal_schedule(
        bench.work, bench.layout, bench.schedule, bench.graph, bench.urgency, weights, steps, temperature, bench.dice
    )
    bench.evaluations += steps


class _LayoutAnnealer:
    """It may cross infeasible layouts, at a penalty that rises for as long as it stays among them."""

    def __init__(self, bench: Workbench) -> None:
        self.bench, self.penalty, self.corner = bench, LEAST_PENALTY, int(bench.random.integers(4))
        self.last_feasible = layout_copy(bench.layout)
        alike = np.ptp(bench.site.width) + np.ptp(bench.site.depth) == 0
        self.swap_share, self.swap_until = SWAPS_OF_EQUALS if alike else SWAPS

    def anneal(self, weights: Triple, steps: int, along: float) -> None:
        bench, problem = self.bench, self.bench.problem
        links = gather_flows(bench.work, bench.schedule, weights[1], bench.urgency * URGENCY_SHARE, bench.flows)
        pull = float(bench.flows.price[:links].min(axis=1).sum() or bench.flows.price[:links].sum()) / problem.machines
        if not pull:
            return
        temperature = pull * problem.pitch * cooled(LAYOUT_TEMPERATURES, along)
        packed = float(along < PACKED_UNTIL)
        if along < self.swap_until:
            swaps = int(self.swap_share * steps * problem.layout_step / problem.swap_step)
            swap_places(
                bench.site,
                bench.layout,
                bench.walk,
                bench.places,
                bench.flows,
                links,
                swaps,
                temperature,
                FIT_PRICE * pull,
                self.corner,
                bench.dice,
            )
            bench.evaluations += swaps
            steps = max(int(steps * (1 - self.swap_share)), 1)
        broken, lowest = anneal_layout(
            bench.site,
            bench.layout,
            bench.walk,
            bench.best_layout,
            bench.flows,
            links,
            steps,
            temperature,
            self.penalty * pull,
            packed,
            self.corner,
            bench.dice,
        )
        bench.evaluations += steps
        self.penalty = min(self.penalty * 1.5, 1e9) if broken else max(self.penalty / 1.2, LEAST_PENALTY)
        if lowest < math.inf:
            self.last_feasible = layout_copy(bench.best_layout)
        elif self.penalty > 1e3 * LEAST_PENALTY:
            bench.layout = layout_copy(self.last_feasible)
