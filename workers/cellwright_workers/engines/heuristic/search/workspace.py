"""One thread's scratch space for the kernels, and the layout and schedule that it is working on."""

import math

import numpy as np

from cellwright_workers.engines.heuristic.arrays import (
    NONE,
    DispatchWeights,
    Floats,
    Ints,
    Layout,
    Schedule,
    blank_layout,
    blank_schedule,
    floats,
    ints,
)
from cellwright_workers.engines.heuristic.layout.flows import blank_flows, gather_flows
from cellwright_workers.engines.heuristic.layout.geometry import violation
from cellwright_workers.engines.heuristic.layout.place_swapping import blank_places
from cellwright_workers.engines.heuristic.layout.placement.annealing import Prices, anneal_placement
from cellwright_workers.engines.heuristic.layout.placement.penalty import total_penalty
from cellwright_workers.engines.heuristic.layout.placement.space import blank_placement
from cellwright_workers.engines.heuristic.layout.walk import blank_walk
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.schedule.dispatch import blank_timelines, dispatch
from cellwright_workers.engines.heuristic.schedule.graph import blank_graph
from cellwright_workers.engines.heuristic.schedule.tabu.state import blank_tabu
from cellwright_workers.engines.heuristic.schedule.times import blank_times
from cellwright_workers.engines.heuristic.schedule.timing import decode, follow_routes
from cellwright_workers.engines.heuristic.search.genome import Genome, layout_copy, schedule_copy
from cellwright_workers.engines.heuristic.ways import own_copy

ARRIVAL_COST_SHARE = 0.6
"""A shorter trip rarely gains all that the present critical paths promise, since other paths take over."""


class Workspace:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.site, self.work, ways = problem, problem.site, problem.work, own_copy(problem.ways)
        if self.work.rules:
            self.work = self.work._replace(rules=self.work.rules._replace(ways=ways))
        self.layout, self.best_layout = blank_layout(problem.machines), blank_layout(problem.machines)
        self.schedule, self.best_schedule = blank_schedule(problem.operations), blank_schedule(problem.operations)
        self.kept_schedule = blank_schedule(problem.operations)
        self.walk, self.flows = blank_walk(self.site), blank_flows(self.work, ways)
        self.times, self.graph = blank_times(self.work), blank_graph(self.work)
        self.start = floats(problem.operations)
        self.decoding = self.times, self.start, ints(len(self.work.opens))
        self.timelines, self.tabu = blank_timelines(self.work, self.start), blank_tabu(self.work)
        self.places = blank_places(problem.machines)
        self.placement = blank_placement(
            problem.machines, self.site.cell_count, len(ways.stops), len(self.flows.source)
        )
        self.arrival_cost = floats(problem.operations)
        self.evaluations = 0
        self.seed(0)

    def seed(self, seed: int) -> None:
        """Forget the last task, so that the next one's result does not depend on which thread runs it."""
        self.random = np.random.default_rng(seed)
        self.rng = self.random.integers(2**63, size=1, dtype=np.uint64)
        self.arrival_cost[:], self.placement.weights[:] = 0, 1

    def load(self, genome: Genome) -> None:
        self.layout, self.schedule = layout_copy(genome.layout), schedule_copy(genome.schedule)

    def genome(self, layout: Layout | None = None, schedule: Schedule | None = None) -> Genome:
        """A scored copy of what is on the workspace, or of what is given in its place."""
        layout, schedule = layout or self.layout, schedule or self.schedule
        self.evaluations += 1
        return Genome(layout_copy(layout), schedule_copy(schedule), decode(self.work, layout, schedule, *self.decoding))

    def violation(self, layout: Layout | None = None) -> float:
        """How far the layout is from feasible; 0 if it is."""
        if self.problem.needs_placement or layout:
            return total_penalty(self.site, self.problem.space, layout or self.layout, self.placement)
        return violation(self.site, self.layout, self.walk.boxes, math.inf, False)

    def gather_flows(self, cost_weight: float) -> tuple[int, float]:
        """Fill `flows` from the schedule. Returns their number, and a machine's mean price for a unit of distance."""
        arrival_cost = self.arrival_cost * ARRIVAL_COST_SHARE
        links = gather_flows(self.work, self.work.rules, self.schedule, cost_weight, arrival_cost, self.flows)
        price = self.flows.price[:links]
        return links, float(price.min(axis=1).sum() or price.sum()) / self.problem.machines

    def anneal_placement(
        self, links: int, prices: Prices, steps: int, temperature: float, most_moves: int = NONE
    ) -> tuple[float, float]:
        """Returns the penalty that is left, and the cost of `best_layout`, infinite if none was feasible."""
        arrays = self.site, self.problem.space, self.layout, self.placement, self.best_layout, self.flows
        return anneal_placement(*arrays, links, prices, steps, most_moves, temperature, self.rng)

    def dispatch(self, parts: Ints, dispatch_weights: DispatchWeights) -> None:
        """Schedule the parts anew, in this order."""
        dispatch(self.work, self.layout, parts, self.schedule, self.timelines, self.times, dispatch_weights)
        self.order_by(self.start, self.times.end[: len(self.start)])

    def order_by(self, *keys: Floats) -> None:
        """Sort the schedule by these keys in turn. No operation goes before one that its lot waits for."""
        topological, ranks = self.problem.topological, floats(self.problem.operations)
        ranks[topological[np.lexsort([key[topological] for key in reversed(keys)])]] = np.arange(len(ranks))
        follow_routes(self.work, topological, ranks)
        self.schedule.order[:] = topological[np.argsort(ranks[topological], kind="stable")]
