"""A design: every machine's cell and place, and every operation's machine and time."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial
from math import fsum
from typing import NamedTuple

from cellwright_schemas.model.geometry import Box
from cellwright_schemas.model.plant import Dock, Machine, Operation, Part, Plant

NO_CELL = 0
"""The cell of a dock."""


class Placement(NamedTuple):
    id: str
    cell: int
    x: float
    y: float
    rotated: bool = False

    def distance(self, other: "Placement") -> float:
        return abs(self.x - other.x) + abs(self.y - other.y)


class Run(NamedTuple):
    part: str
    operation: str
    machine: str
    start: float
    end: float


class Move(NamedTuple):
    """A lot's way to its next operation, from or to a dock, or to the assembly that needs it."""

    part: str
    """The lot that travels."""
    source: Placement
    target: Placement
    before: Run | None
    """None for a move from a dock."""
    after: Run | None
    """None for a move to a dock."""
    leaves: float
    """When the whole lot can leave."""
    within: bool
    distance: float
    time: float
    cost: float
    trips: int


@dataclass(frozen=True)
class Design:
    machines: tuple[Placement, ...]
    operations: tuple[Run, ...]

    @cached_property
    def placement(self) -> Mapping[str, Placement]:
        return {placement.id: placement for placement in self.machines}


def dock_stop(dock: Dock) -> Placement:
    return Placement(dock.id, NO_CELL, dock.x, dock.y)


def goes_by_aisle(plant: Plant, source: Placement, target: Placement) -> bool:
    """Under the standard rules, moves inside a cell stay direct."""
    is_direct = source == target or (source.cell == target.cell and plant.layout_rules != "virtual")
    return bool(plant.floor.aisles) and not is_direct


def travel_distance(plant: Plant, source: Placement, target: Placement) -> float:
    if (network := plant.floor.network) and goes_by_aisle(plant, source, target):
        return network.distance((source.x, source.y), (target.x, target.y))
    return source.distance(target)


class Plan:
    """A complete design read together with its plant: what rules, objectives and figures are made from."""

    def __init__(self, plant: Plant, design: Design) -> None:
        self.plant = plant
        self.design = design

    @cached_property
    def footprints(self) -> Mapping[str, Box]:
        machines = self.plant.machine_by_id
        return {at.id: machines[at.id].footprint(at.x, at.y, at.rotated) for at in self.design.machines}

    @cached_property
    def members(self) -> Mapping[int, list[str]]:
        """The machines of each cell that has any."""
        members = defaultdict(list)
        for placement in self.design.machines:
            members[placement.cell].append(placement.id)
        return dict(sorted(members.items()))

    @cached_property
    def cell_boxes(self) -> Mapping[int, Box]:
        return {cell: Box.hull(self.footprints[name] for name in names) for cell, names in self.members.items()}

    @cached_property
    def moved(self) -> list[Machine]:
        """The machines that do not stand at their `current` place, or are turned."""
        at = self.design.placement
        return [it for it in self.plant.machines if it.current and not it.current.matches(*at[it.id][2:])]

    @cached_property
    def excused(self) -> frozenset[str]:
        """Under `accept_current`, the machines that stand as they do today."""
        machines, at = self.plant.machines if self.plant.floor.accept_current else (), self.design.placement
        return frozenset(it.id for it in machines if it.today and it.today.matches(*at[it.id][2:]))

    @cached_property
    def excused_cells(self) -> frozenset[int]:
        """The cells of only such machines, all in today's cell."""

        def todays_cell(name: str) -> int | None:
            machine = self.plant.machine_by_id[name]
            return (machine.current and machine.current.cell) or machine.cell

        return frozenset(
            cell
            for cell, names in self.members.items()
            if self.excused.issuperset(names) and all(todays_cell(name) == cell for name in names)
        )

    @cached_property
    def routes(self) -> Mapping[str, list[Run]]:
        """Each part's runs, in routing order."""
        runs = {run[:2]: run for run in self.design.operations}
        return {part.id: [runs[part.id, step.id] for step in part.operations] for part in self.plant.parts}

    @cached_property
    def queues(self) -> Mapping[str, list[Run]]:
        """Each used machine's runs: the fixed ones, then the others, each in order of time."""
        queues, fixed = defaultdict(list), self.fixed
        runs = (run for route in self.routes.values() for run in route)
        # Which of two operations at one instant comes first matters only to changeovers, and rounding is slow.
        middle: Callable[[Run], float] = (
            (lambda run: round(run[3] + run[4], 6)) if self.plant.changeovers else (lambda run: run[3] + run[4])
        )
        for run in sorted(runs, key=(lambda run: (run[:2] not in fixed, middle(run))) if fixed else middle):
            queues[run.machine].append(run)
        return dict(queues)

    @cached_property
    def fixed(self) -> frozenset[tuple[str, str]]:
        return frozenset((part.id, operation.id) for part, operation in self.plant.operations if operation.fixed)

    @cached_property
    def steps(self) -> Mapping[tuple[str, str], tuple[Part, Operation]]:
        """What each run is of. Index it by `run[:2]`."""
        return self.plant.step_by_key

    @cached_property
    def changeovers(self) -> Mapping[tuple[str, str], float]:
        """The changeover before each run that has one, by `run[:2]`."""
        plant, times = self.plant, {}
        for name, queue in self.queues.items() if plant.changeovers else ():
            group = plant.machine_by_id[name].setup_group
            for run in queue:
                part, operation = self.steps[run[:2]]
                if time := plant.changeover_table.time(name, group, part.group(operation)):
                    times[run[:2]] = time
                group = part.group(operation)
        return times

    @cached_property
    def part_finishes(self) -> Mapping[str, float]:
        """The end of each part's last operation, its wait, and any travel to its dock."""
        finishes = {part.id: self.routes[part.id][-1].end + part.operations[-1].wait for part in self.plant.parts}
        for move in self.moves if self.plant.floor.docks else ():
            if move.after is None:
                finishes[move.part] += move.time
        return finishes

    @cached_property
    def finishes(self) -> Mapping[str, float]:
        """When each product is complete."""
        finishes = self.part_finishes
        return {product.id: max(finishes[part.id] for part in product.parts) for product in self.plant.products}

    @cached_property
    def lateness(self) -> Mapping[str, float]:
        """How far each product that has a due date finishes past it; negative if it is early."""
        products = self.plant.products
        return {product.id: self.finishes[product.id] - product.due for product in products if product.due is not None}

    def work(self, run: Run) -> float:
        """The open time that the run holds."""
        hours = self.plant.open_time[run.machine]
        return run.end - run.start if hours.is_always else hours.between(run.start, run.end)

    def busy_time(self, machine: str) -> float:
        runs = self.queues.get(machine, ())
        return fsum(
            [run.end - run.start for run in runs] if self.plant.open_time[machine].is_always else map(self.work, runs)
        )

    def idle_time(self, machine: str) -> float:
        """Summed gap by gap, so that work done back to back leaves no rounding behind, however large the times are."""
        free, gaps = self.plant.opens(self.plant.machine_by_id[machine]), []
        hours = self.plant.open_time[machine]
        for run in self.queues.get(machine, ()):
            if run.start > free:
                gaps.append(run.start - free if hours.is_always else hours.between(free, run.start))
            if run.end > free:
                free = run.end
        return fsum(gaps)

    @cached_property
    def moves(self) -> list[Move]:
        return list(self._moves())

    def _moves(self) -> Iterator[Move]:
        plant, at, routes = self.plant, self.design.placement, self.routes
        distance_of = cache(partial(travel_distance, plant)) if plant.floor.aisles else Placement.distance

        def move(
            lot: Part, source: Placement, target: Placement, before: Run | None, after: Run | None, leaves: float
        ) -> Move:
            within, distance = source.cell == target.cell, distance_of(source, target)
            tariff = plant.tariffs[lot.id][within]
            time, cost = tariff.time * distance, tariff.cost * distance
            return Move(lot.id, source, target, before, after, leaves, within, distance, time, cost, lot.trips)

        for part in plant.parts:
            route, (receiving, shipping) = routes[part.id], plant.docks[part.id]
            first, last = route[0], route[-1]
            if receiving:
                yield move(part, dock_stop(receiving), at[first.machine], None, first, part.release)
            for needed in map(plant.part_by_id.__getitem__, part.needs):
                run = routes[needed.id][-1]
                yield move(needed, at[run.machine], at[first.machine], run, first, run.end + needed.operations[-1].wait)
            for before, after, operation in zip(route, route[1:], part.operations, strict=False):
                yield move(part, at[before.machine], at[after.machine], before, after, before.end + operation.wait)
            if shipping:
                yield move(part, at[last.machine], dock_stop(shipping), last, None, last.end + part.operations[-1].wait)
