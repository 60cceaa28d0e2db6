"""The layout half of a staged anneal, on a placement."""

import math

import numpy as np

from cellwright_workers.engines.heuristic.arrays import RELOCATION, TRANSPORT, Layout, Values
from cellwright_workers.engines.heuristic.layout.annealing import separate
from cellwright_workers.engines.heuristic.layout.placement.annealing import (
    GROWTH,
    STEPS_PER_REWEIGHTING,
    Prices,
)
from cellwright_workers.engines.heuristic.layout.placement.penalty import reweight
from cellwright_workers.engines.heuristic.search.genome import layout_copy
from cellwright_workers.engines.heuristic.search.local_search.task import QUENCH, SearchTask, cooled
from cellwright_workers.engines.heuristic.search.slicing import MOST_MACHINES
from cellwright_workers.engines.heuristic.search.workspace import Workspace

TEMPERATURES = (1.5, 0.04)
"""In units of what a typical machine's flows cost over the distance to its neighbour."""
UNSLICED_TEMPERATURES = (4.0, TEMPERATURES[1])
"""A crowded floor that is too large to be sliced must find its cells in the anneal, and colder it jams before that."""
OVERLAPS = (0.25, 0.002)
"""The penalty for each machine, as a share of that distance, that the price of overlap is steered to allow."""
SOFTNESSES = (1.0, 1.0, 1.0, 0.02)
"""Factors on that. A hard anneal keeps the pattern of the floor, and exchanges machines within it."""
GUIDED_FROM, FEASIBLE_FROM, GUIDED_UNTIL = 0.1, 0.8, 0.93
LEAST_PRICE, MOST_PRICE, STEERING = 1.0, 1e6, 1.15
JAMMED_PRICE = 6.0
"""A higher price would jam a crowded floor and scatter its flows. Lasting overlaps are weighted instead."""


class PlacementAnnealer:
    """Machines overlap while it is hot, so that they can pass each other, and less and less as it cools."""

    def __init__(self, workspace: Workspace, task: SearchTask, share: float, softness: float | None) -> None:
        problem, evaluator = workspace.problem, task.evaluator
        self.workspace, self.task, self.share = workspace, task, share
        self.relocation = evaluator.weights[RELOCATION], evaluator.bounds[RELOCATION], evaluator.penalties[RELOCATION]
        self.may_pack = not (problem.needs_placement or evaluator.linear_weights[RELOCATION])
        self.last_feasible: Layout = layout_copy(workspace.layout)
        # With too little time to pack a crowded floor again, it is heated less.
        needed = problem.packing_effort * task.step_seconds(problem.paces.placement) / problem.paces.placement.usual
        self.reach = min(share * task.effort / needed, 1.0) ** 0.35 if problem.is_crowded else 1.0
        self.along, self.softness = 1 - task.heat * self.reach, softness or float(workspace.random.choice(SOFTNESSES))
        self.price = LEAST_PRICE * 30 ** (self.along + 0.2) / self.softness
        is_unsliced = problem.is_crowded and problem.machines > MOST_MACHINES
        self.temperatures = UNSLICED_TEMPERATURES if is_unsliced else TEMPERATURES
        self.is_guided, self.found_since_guided = False, False
        workspace.placement.weights[:] = 1.0

    def anneal(self, weights: Values, along: float) -> None:
        workspace, problem = self.workspace, self.workspace.problem
        along = 1 - (1 - along) * self.reach
        links, mean_flow = workspace.gather_flows(weights[TRANSPORT])
        unit = mean_flow or (self.relocation[0] + self.relocation[2]) * problem.move_size[RELOCATION] / problem.spacing
        if not unit:
            return
        temperature, prices = (
            unit * problem.spacing * cooled(self.temperatures, along),
            Prices(self.price * unit, *self.relocation),
        )
        with self.task.steps(problem.paces.placement, self.share) as steps:
            broken = self._stage(links, prices, steps, temperature, along)
        self._steer(broken, along)

    def _stage(self, links: int, prices: Prices, steps: int, temperature: float, along: float) -> float:
        workspace, problem = self.workspace, self.workspace.problem
        walks = max(round(steps / (STEPS_PER_REWEIGHTING * problem.machines)), 1) if self.is_guided else 1
        for _ in range(walks):
            broken = self._walk(links, prices, steps // walks, temperature)
            if self.is_guided:
                reweight(workspace.site, problem.space, workspace.placement, GROWTH)
            if broken and self.may_pack and (self.is_guided or along >= FEASIBLE_FROM):
                broken = self._pack(broken, along)
        workspace.evaluations += steps
        return broken

    def _walk(self, links: int, prices: Prices, steps: int, temperature: float) -> float:
        workspace = self.workspace
        broken, lowest = workspace.anneal_placement(links, prices, steps, temperature)
        if lowest < math.inf and not workspace.violation(workspace.best_layout):
            self.last_feasible, self.found_since_guided = layout_copy(workspace.best_layout), self.is_guided
            # That judged the best layout, and reweighting looks at whichever was judged last.
            workspace.violation(workspace.layout)
        return broken

    def _pack(self, broken: float, along: float) -> float:
        """Slivers of overlap along a full row are slow to anneal away, but packing clears them at once."""
        workspace, layout = self.workspace, layout_copy(self.workspace.layout)
        if separate(workspace.site, layout, workspace.walk, int(workspace.random.integers(4)), workspace.rng):
            return broken
        self.last_feasible, self.found_since_guided = layout, self.is_guided
        if along >= FEASIBLE_FROM:
            workspace.layout = layout_copy(layout)
        return broken * (along < FEASIBLE_FROM)

    def _steer(self, broken: float, along: float) -> None:
        workspace, problem, (hot, cold) = self.workspace, self.workspace.problem, OVERLAPS
        moved = np.count_nonzero(workspace.layout.x != problem.space.homes["x"])
        allowed = self.softness * problem.spacing * moved * hot * (cold / hot) ** (along / FEASIBLE_FROM)
        # With few stages, each must change the price by more.
        factor, self.along = STEERING ** min(max(100 * (along - self.along), 0.4), 15.0), along
        if self.is_guided:
            if along >= GUIDED_UNTIL:
                self.is_guided, self.price, workspace.placement.weights[:] = False, 60 * JAMMED_PRICE, 1.0
                workspace.layout = layout_copy(self.last_feasible) if self.found_since_guided else workspace.layout
        elif broken > allowed * (along < FEASIBLE_FROM):
            jammed = JAMMED_PRICE / self.softness
            self.is_guided = problem.is_crowded and self.price * factor > jammed and GUIDED_FROM < along < GUIDED_UNTIL
            self.price = jammed if self.is_guided else min(self.price * factor, MOST_PRICE)
        elif along < 1 - QUENCH:
            self.price = max(self.price / factor, LEAST_PRICE)
