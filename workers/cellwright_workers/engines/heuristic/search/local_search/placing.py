"""The layout half of a staged anneal, on a placement."""

import math

import numpy as np

from cellwright_workers.engines.heuristic.arrays import NONE, RELOCATION, TRANSPORT, Layout, Values
from cellwright_workers.engines.heuristic.layout.annealing import separate
from cellwright_workers.engines.heuristic.layout.placement.annealing import Prices, anneal_placement
from cellwright_workers.engines.heuristic.search.genome import layout_copy
from cellwright_workers.engines.heuristic.search.local_search.task import QUENCH, SearchTask, cooled
from cellwright_workers.engines.heuristic.search.workspace import Workspace

TEMPERATURES = (1.5, 0.04)
"""In units of what a typical machine's flows cost over the distance to its neighbour."""
OVERLAPS = (0.25, 0.002)
"""The penalty for each machine, as a share of that distance, that the price of overlap is steered to allow."""
SOFTNESSES = (1.0, 1.0, 0.3, 0.02)
"""Factors on that. A hard anneal keeps the pattern of the floor, and exchanges machines within it."""
FEASIBLE_FROM = 0.8
LEAST_PRICE, MOST_PRICE, STEERING = 1.0, 1e6, 1.15


class PlacementAnnealer:
    """Machines overlap while it is hot, so that they can pass each other, and less and less as it cools."""

    def __init__(self, workspace: Workspace, task: SearchTask, share: float) -> None:
        problem = workspace.problem
        self.workspace, self.evaluator, self.step_seconds = workspace, task.evaluator, problem.placement_step
        self.last_feasible: Layout = layout_copy(workspace.layout)
        # With too little time to pack a crowded floor again, it is heated less.
        self.reach = min(share * task.effort / problem.packing_effort, 1.0) ** 0.35 if problem.is_crowded else 1.0
        self.along = 1 - task.heat * self.reach
        self.softness = float(workspace.random.choice(SOFTNESSES))
        self.price = LEAST_PRICE * 30 ** (self.along + 0.2) / self.softness

    def anneal(self, weights: Values, steps: int, along: float) -> None:
        workspace, problem, evaluator = self.workspace, self.workspace.problem, self.evaluator
        along = 1 - (1 - along) * self.reach
        links, mean_flow = workspace.gather_flows(weights[TRANSPORT])
        relocation = evaluator.weights[RELOCATION], evaluator.bounds[RELOCATION], evaluator.penalties[RELOCATION]
        unit = mean_flow or (relocation[0] + relocation[2]) * problem.move_size[RELOCATION] / problem.spacing
        if not unit:
            return
        temperature = unit * problem.spacing * cooled(TEMPERATURES, along)
        arrays = (
            workspace.site,
            problem.space,
            workspace.layout,
            workspace.placement,
            workspace.best_layout,
            workspace.flows,
        )
        prices = Prices(self.price * unit, *relocation)
        broken, lowest = anneal_placement(*arrays, links, prices, steps, NONE, temperature, workspace.rng)
        workspace.evaluations += steps
        if lowest < math.inf and not workspace.violation(workspace.best_layout):
            self.last_feasible = layout_copy(workspace.best_layout)
        elif along >= FEASIBLE_FROM and not problem.needs_placement and not relocation[0] + relocation[2]:
            broken = self._separate(broken)
        self._steer(broken, along)

    def _separate(self, broken: float) -> float:
        """Slivers of overlap along a full row are slow to anneal away, but packing clears them at once."""
        workspace, layout = self.workspace, layout_copy(self.workspace.layout)
        if separate(workspace.site, layout, workspace.walk, int(workspace.random.integers(4)), workspace.rng):
            return broken
        workspace.layout, self.last_feasible = layout, layout_copy(layout)
        return 0.0

    def _steer(self, broken: float, along: float) -> None:
        """With few stages, each must change the price by more."""
        problem, (hot, cold) = self.workspace.problem, OVERLAPS
        moved = np.count_nonzero(self.workspace.layout.x != problem.space.homes["x"])
        allowed = self.softness * problem.spacing * moved * hot * (cold / hot) ** (along / FEASIBLE_FROM)
        factor, self.along = STEERING ** min(max(100 * (along - self.along), 0.4), 15.0), along
        if broken > allowed * (along < FEASIBLE_FROM):
            self.price = min(self.price * factor, MOST_PRICE)
        elif along < 1 - QUENCH:
            self.price = max(self.price / factor, LEAST_PRICE)
