"""A plant as arrays, with the figures that tell a search what is worth its time."""

from collections.abc import Iterable

import numpy as np

from cellwright_schemas.model.plant import LAYOUT_RULES, Plant
from cellwright_workers.engines.heuristic.arrays import (
    CHECKER_TOLERANCE,
    COMPLETION,
    IDLE,
    MAKESPAN,
    NONE,
    ROUNDING,
    STAGGERED,
    STANDARD,
    TARDINESS,
    TRANSPORT,
    DispatchWeights,
    Floats,
    Ints,
    Site,
    Values,
    by_name,
)
from cellwright_workers.engines.heuristic.layout.placement.space import needs_placement, space_of
from cellwright_workers.engines.heuristic.pace import Paces
from cellwright_workers.engines.heuristic.schedule.data import FAR, is_longest_path, work_of
from cellwright_workers.engines.heuristic.schedule.moves import SCREENED
from cellwright_workers.engines.heuristic.ways import ways_of
from cellwright_workers.engines.presolve import OUTLIER, Presolve, objective_sizes, typical

CROWDED = 0.76
"""From this share of the free floor, counting clearances and aisles between cells, a floor is crowded."""
PLAIN_MIX, TARDY_MIX = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.95), (0.0, 0.0, 0.0, 0.15, 0.6, 0.05, 2.0, 0.0)
CHANGEOVER_MIX = (0.1, 0.1, 0.05, 0.1, 0.3, 0.1, 2.0, 0.0)
"""The schedule annealer's mixes of moves; schedule/moves.py says what each place means."""


class Problem:
    def __init__(self, plant: Plant) -> None:
        self.presolve = Presolve(plant)
        self.plant = plant = self.presolve.plant
        self.machine_index = {machine.id: index for index, machine in enumerate(plant.machines)}
        self.site = site = _site(plant)
        self.ways = ways_of(plant)
        self.work = work = work_of(plant, self.machine_index, self.ways)
        first = {part.id: index for part, index in zip(plant.parts, work.first_operation.tolist(), strict=False)}
        parts = plant.assembly_order if len(work.needs) else plant.parts
        self.topological = _ints(first[part.id] + step for part in parts for step in range(len(part.operations)))
        """The operations, each after all that its lot waits for."""
        self.is_longest_path = is_longest_path(plant)
        self.is_single_machine = self._is_single_machine()
        self.horizon = min(plant.horizon, FAR)
        self.has_due_dates = bool(np.isfinite(work.due).any())
        self.default_weights = by_name(tardiness=1) if self.has_due_dates else by_name(completion=1)
        self.machines, self.operations = len(site.width), len(work.part_of)
        self.options = np.diff(work.first_option)
        self.flexible = bool((self.options > 1).any())
        quickest = np.minimum.reduceat(work.option_duration, work.first_option[:-1])
        ceiling = OUTLIER * typical(quickest.tolist()) or np.inf
        self.mean_duration = typical(work.option_duration.clip(max=ceiling).tolist()) or 1.0
        self.spacing = typical((site.width + site.depth).tolist()) / 2 + site.clearance
        """The usual distance between neighbours."""
        self.space, self.needs_placement = space_of(plant, self.spacing), needs_placement(plant)
        self.has_homes = bool(self.space.homes["cost"][~site.pinned].any())
        self.is_crowded = self._is_crowded()

        docked = [index for index, part in enumerate(plant.parts) for dock in plant.docks[part.id] if dock]
        moving_parts = np.concatenate(
            [work.part_of[work.before != NONE], work.part_of[work.needs["source"]], _ints(docked)]
        )
        self.moves = len(moving_parts)
        self.mean_rate = typical(work.travel_time[moving_parts].ravel().tolist())
        self.mean_travel_cost = typical(work.travel_cost[moving_parts].ravel().tolist())
        cells_are_open = site.cell_count > 1 and bool((site.pinned_cell == NONE).any())
        self.layout_is_open = site.pin_count < self.machines or cells_are_open
        self.layout_matters = self.layout_is_open and self.mean_rate > 0
        self.mean_weight = typical(work.weight.tolist())
        sizes = objective_sizes(self.mean_duration, self.mean_travel_cost * self.spacing, self.mean_weight)
        sizes["relocation"] = typical(cost for cost in work.homes["cost"].tolist() if cost)
        move_size = np.array(by_name(**sizes))
        self.move_size: Floats = np.where(move_size > 0, move_size, 1.0)
        """By objective, what one typical move changes it by."""

        # Late releases and outsized operations add to an objective, but not to how much it can vary.
        unusual = np.bincount(work.part_of, (quickest - ceiling).clip(min=0)) + work.release.clip(min=plant.now)
        finishes = np.maximum.reduceat(unusual, work.first_part[:-1])
        first_starts = np.full(self.machines, np.inf)
        np.minimum.at(first_starts, work.option_machine, np.repeat(work.release[work.part_of], self.options))
        needed = np.unique(work.option_machine[work.first_option[:-1][self.options == 1]])
        idle = (first_starts - work.opens[:-1])[needed].clip(min=0).sum()
        self.unavoidable = np.array(
            by_name(completion=float(work.weight @ finishes), idle=idle, makespan=finishes.max())
        )

        self.move_mix = np.array(
            CHANGEOVER_MIX if plant.changeovers else TARDY_MIX if self.has_due_dates else PLAIN_MIX
        )

        self.screens_layout = site.cell_count > 1 and not plant.floor.docks
        """The estimate knows no dock. In a single cell a move shifts so many machines that it would mislead."""
        by_sequence_pair = self.layout_matters and not (self.needs_placement or self.is_crowded)
        self.has_quick_layouts = self.screens_layout and by_sequence_pair
        screens_schedule = bool(self.move_mix[SCREENED]) and not work.rules
        self.paces = Paces(self.machines, self.operations, bool(work.rules), screens_schedule, self.screens_layout)
        self.packing_effort = 200 * self.machines * len(self.space.movable) * self.paces.placement.usual
        """About what one anneal needs to lay out a crowded floor well, at the usual pace."""

    def _is_crowded(self) -> bool:
        """A single row, or a grid of equal machines in one cell, is full but is no puzzle to pack."""
        site, shaped = self.site, self.site.rules == STANDARD and self.site.cell_count > 1
        area = ((site.width + site.clearance) * (site.depth + site.clearance)).sum()
        side = np.sqrt(area / site.cell_count)
        area = site.cell_count * (side + shaped * max(site.aisle - site.clearance, 0.0)) ** 2
        inside = site.obstacles.clip(0, [site.floor_width, site.floor_depth] * 2)
        free = site.floor_width * site.floor_depth - np.prod(inside[:, 2:] - inside[:, :2], axis=1).sum()
        is_row = min(site.floor_width, site.floor_depth) < 2 * np.minimum(site.width, site.depth).min()
        is_grid = not shaped and np.ptp(site.width) + np.ptp(site.depth) == 0
        return bool(area > CROWDED * free and site.rules != STAGGERED and not (is_row or is_grid))

    def _is_single_machine(self) -> bool:
        """Whether each product is one operation, on one and the same machine, and is there when that opens."""
        work = self.work
        if len(work.weight) != len(work.option_machine) or np.ptp(work.option_machine) or len(work.needs):
            return False
        at_hand = work.release.max() <= work.opens[work.option_machine[0]] and not self.plant.floor.docks
        return bool(self.is_longest_path and at_hand)

    def finish_cost(self, weights: Values) -> float:
        """What it costs to delay one product by a unit of time."""
        return (weights[COMPLETION] + weights[TARDINESS]) * self.mean_weight + weights[MAKESPAN]

    def time_price(self, weights: Values) -> float:
        """What it costs to delay one product and one machine by a unit of time."""
        return self.finish_cost(weights) + weights[IDLE]

    def is_makespan(self, weights: Values) -> bool:
        """Whether the latest finish is all that these weights care about."""
        others = weights[IDLE] or weights[TRANSPORT] * self.mean_travel_cost
        is_sum = (weights[COMPLETION] or weights[TARDINESS]) and len(self.work.weight) > 1
        return bool(self.finish_cost(weights)) and self.is_longest_path and not (others or is_sum)

    def dispatch_weights(self, weights: Values) -> DispatchWeights:
        least = 1e-6 * (weights[TRANSPORT] * self.mean_travel_cost * self.spacing or 1.0) / self.mean_duration
        time_price = self.time_price(weights) or least
        return DispatchWeights(time_price, weights[TRANSPORT], 4 * time_price)


def _ints(values: Iterable[int]) -> Ints:
    return np.array(list(values), np.int64)


def _floats(values: Iterable[object]) -> Floats:
    return np.array(list(values), np.float64)


def _site(plant: Plant) -> Site:
    floor, cells, machines = plant.floor, plant.cells, plant.machines
    return Site(
        rules=LAYOUT_RULES.index(plant.layout_rules),
        floor_width=float(floor.width),
        floor_depth=float(floor.depth),
        clearance=float(floor.clearance),
        aisle=float(cells.aisle),
        cell_count=cells.count,
        min_machines=cells.min_machines,
        max_machines=plant.cell_capacity,
        tolerance=np.array([min(ROUNDING * max(floor.width, floor.depth), CHECKER_TOLERANCE)]),
        pin_count=sum(machine.position is not None for machine in machines),
        obstacles=_floats(obstacle.box for obstacle in floor.obstacles).reshape(-1, 4),
        width=_floats(machine.width for machine in machines),
        depth=_floats(machine.depth for machine in machines),
        rotatable=np.array([len(machine.orientations) == 2 for machine in machines]),
        pinned=np.array([machine.position is not None for machine in machines]),
        pinned_cell=_ints(machine.cell - 1 if machine.cell else NONE for machine in machines),
    )
