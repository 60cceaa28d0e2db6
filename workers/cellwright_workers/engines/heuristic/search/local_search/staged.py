"""Anneal the schedule and the layout by turns, each against what the other has become."""

import math
from collections.abc import Iterator

import numpy as np

from cellwright_workers.engines.heuristic.arrays import RELOCATION, TARDINESS, TRANSPORT, Values
from cellwright_workers.engines.heuristic.layout.annealing import anneal_layout
from cellwright_workers.engines.heuristic.layout.place_swapping import swap_places
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.schedule.annealing import anneal_schedule
from cellwright_workers.engines.heuristic.search.construction import urgent_first
from cellwright_workers.engines.heuristic.search.cost import PenaltyManager
from cellwright_workers.engines.heuristic.search.genome import Genome, layout_copy
from cellwright_workers.engines.heuristic.search.local_search.placing import PlacementAnnealer
from cellwright_workers.engines.heuristic.search.local_search.task import SearchTask, cooled
from cellwright_workers.engines.heuristic.search.workspace import Workspace

# Temperatures are in units of what a typical move of each kind costs.
LAYOUT_TEMPERATURES = (9.0, 0.16)
TIMING_TEMPERATURES = (0.3, 0.06)
TARDINESS_TEMPERATURES = (1.5, 0.4)
ROUTING_TEMPERATURES = (1.0, 0.03)
AMPLE_LAYOUT_STEPS = 24_000
"""With fewer steps than this for each machine, an anneal keeps to the temperatures at which most is gained."""
LEAST_LAYOUT_FACTOR = 0.72
PACKED_UNTIL = 0.7
LEAST_PENALTY = 10.0
SWAPS, SWAPS_OF_EQUALS = (0.25, 0.6), (0.8, 0.9)
"""The share of layout time for swapping places, and until when. Between machines of one size a swap is exact."""
FIT_PRICE = 10.0
SLACK = 0.25
"""In the units of the layout's temperature: what packing may gain over a move's estimate."""
DISPATCH_UNTIL, AMPLE_STEPS = 0.1, 3000
"""With fewer steps than this for each operation, they cannot keep up with a hot layout, so all are dispatched anew."""


def anneal_in_stages(workspace: Workspace, task: SearchTask, softness: float | None = None) -> Iterator[Genome]:
    penalty_manager, share, problem = PenaltyManager(task.evaluator), _layout_share(workspace, task), workspace.problem
    by_placement = problem.needs_placement or problem.is_crowded or task.evaluator.linear_weights[RELOCATION]
    layout: PlacementAnnealer | _PackingAnnealer
    if by_placement:
        layout = PlacementAnnealer(workspace, task, share, softness)
    else:
        layout = _PackingAnnealer(workspace, task, share)
    short_of_time = task.effort / task.step_seconds(problem.paces.schedule) < AMPLE_STEPS * problem.operations
    for along in task.stages():
        weights = penalty_manager.weights
        if 0 < share < 1 and short_of_time and along < DISPATCH_UNTIL:
            workspace.dispatch(urgent_first(workspace.problem, weights), workspace.problem.dispatch_weights(weights))
        if share < 1:
            with task.steps(problem.paces.schedule, 1 - share) as steps:
                _anneal_schedule(workspace, weights, steps, along)
        if share > 0:
            layout.anneal(weights, along)
        genome = workspace.genome(layout.last_feasible)
        penalty_manager.adjust(genome.values)
        yield genome


def _layout_share(workspace: Workspace, task: SearchTask) -> float:
    """The share of the time that goes to the layout, by how much of a typical move's cost is travel."""
    problem, weights = workspace.problem, task.evaluator.linear_weights
    time_price = problem.time_price(weights)
    if not (problem.layout_matters or (problem.layout_is_open and weights[RELOCATION])):
        return 0.0
    if not (time_price or problem.flexible):
        return 1.0
    travel = weights[TRANSPORT] * problem.mean_travel_cost + time_price * problem.mean_rate
    work = time_price * problem.mean_duration / problem.spacing
    share = (0.3 + 0.45 * travel / (travel + work or 1.0)) * (0.5 + 0.5 * task.heat)
    if problem.has_quick_layouts and not weights[RELOCATION]:
        # Where the layout has steps enough, the schedule makes more of the time.
        share *= float(np.clip((3 * _ampleness(problem, task, share)) ** -0.5, LEAST_LAYOUT_FACTOR, 1.0))
    return share


def _ampleness(problem: Problem, task: SearchTask, share: float) -> float:
    """The layout's steps over a whole cooling schedule, as a multiple of those that are ample."""
    steps = share * task.effort / max(task.heat, 0.1) / task.step_seconds(problem.paces.packing)
    return max(steps / (AMPLE_LAYOUT_STEPS * problem.machines), 0.05)


def _anneal_schedule(workspace: Workspace, weights: Values, steps: int, along: float) -> None:
    problem = workspace.problem
    tardiness = weights[TARDINESS] * problem.mean_weight
    temperature = (problem.time_price(weights) - tardiness) * problem.mean_duration * cooled(TIMING_TEMPERATURES, along)
    temperature += tardiness * problem.mean_duration * cooled(TARDINESS_TEMPERATURES, along)
    temperature += weights[TRANSPORT] * problem.mean_travel_cost * problem.spacing * cooled(ROUTING_TEMPERATURES, along)
    anneal_schedule(
        workspace.work,
        workspace.layout,
        workspace.schedule,
        workspace.graph,
        workspace.arrival_cost,
        weights,
        steps,
        temperature,
        problem.move_mix,
        workspace.rng,
    )
    workspace.evaluations += steps


class _PackingAnnealer:
    """It may cross infeasible layouts, at a penalty that rises for as long as it stays among them."""

    def __init__(self, workspace: Workspace, task: SearchTask, share: float) -> None:
        self.task, self.share = task, share
        self.workspace, self.penalty, self.corner = workspace, LEAST_PENALTY, int(workspace.random.integers(4))
        self.last_feasible = layout_copy(workspace.layout)
        narrowing = min(_ampleness(workspace.problem, task, share), 1.0) ** 0.3
        self.temperatures = LAYOUT_TEMPERATURES[0] * narrowing, LAYOUT_TEMPERATURES[1] / narrowing**0.5
        alike = np.ptp(workspace.site.width) + np.ptp(workspace.site.depth) == 0
        self.swap_share, self.swap_until = SWAPS_OF_EQUALS if alike else SWAPS

    def anneal(self, weights: Values, along: float) -> None:
        workspace, problem = self.workspace, self.workspace.problem
        links, mean_flow = workspace.gather_flows(weights[TRANSPORT])
        if not mean_flow:
            return
        temperature = mean_flow * problem.spacing * cooled(self.temperatures, along)
        packed, swap_share = float(along < PACKED_UNTIL), self.swap_share * (along < self.swap_until)
        if swap_share:
            with self.task.steps(problem.paces.swap, self.share * swap_share) as swaps:
                swap_places(
                    workspace.site,
                    workspace.layout,
                    workspace.walk,
                    workspace.places,
                    workspace.flows,
                    links,
                    swaps,
                    temperature,
                    FIT_PRICE * mean_flow,
                    self.corner,
                    workspace.rng,
                )
            workspace.evaluations += swaps
        with self.task.steps(problem.paces.packing, self.share * (1 - swap_share)) as steps:
            broken, lowest = anneal_layout(
                workspace.site,
                workspace.layout,
                workspace.walk,
                workspace.best_layout,
                workspace.flows,
                workspace.places.matrix,
                links,
                steps,
                temperature,
                SLACK * mean_flow * problem.spacing if problem.screens_layout else math.inf,
                self.penalty * mean_flow,
                packed,
                self.corner,
                workspace.rng,
            )
        workspace.evaluations += steps
        self.penalty = min(self.penalty * 1.5, 1e9) if broken else max(self.penalty / 1.2, LEAST_PENALTY)
        if lowest < math.inf:
            self.last_feasible = layout_copy(workspace.best_layout)
        elif self.penalty > 1e3 * LEAST_PENALTY:
            workspace.layout = layout_copy(self.last_feasible)
