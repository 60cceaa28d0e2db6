"""A design: every machine's cell and place, and every operation's machine and time."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import fsum
from typing import NamedTuple

from cellwright_schemas.model.geometry import Box
from cellwright_schemas.model.plant import Plant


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
    """A lot's way from one operation to the next."""

    before: Run
    after: Run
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
    def routes(self) -> Mapping[str, list[Run]]:
        """Each part's runs, in routing order."""
        runs = {run[:2]: run for run in self.design.operations}
        return {part.id: [runs[part.id, step.id] for step in part.operations] for part in self.plant.parts}

    @cached_property
    def queues(self) -> Mapping[str, list[Run]]:
        """Each used machine's runs, in order of time."""
        queues = defaultdict(list)
        for run in sorted(self.design.operations, key=lambda run: run[3:]):
            queues[run.machine].append(run)
        return dict(queues)

    @cached_property
    def finishes(self) -> Mapping[str, float]:
        """When each product is complete."""
        return {
            product.id: max(self.routes[part.id][-1].end for part in product.parts) for product in self.plant.products
        }

    def busy_time(self, machine: str) -> float:
        return fsum(run.end - run.start for run in self.queues.get(machine, ()))

    def idle_time(self, machine: str) -> float:
        """Summed gap by gap, so that work done back to back leaves no rounding behind, however large the times are."""
        free, gaps = self.plant.machine_by_id[machine].available_from, []
        for run in self.queues.get(machine, ()):
            gaps.append(max(run.start - free, 0.0))
            free = max(free, run.end)
        return fsum(gaps)

    @cached_property
    def moves(self) -> list[Move]:
        return list(self._moves())

    def _moves(self) -> Iterator[Move]:
        placement = self.design.placement
        for part in self.plant.parts:
            tariffs, trips = self.plant.tariffs[part.id], part.trips
            for before, after in pairwise(self.routes[part.id]):
                source, target = placement[before.machine], placement[after.machine]
                within, distance = source.cell == target.cell, source.distance(target)
                tariff = tariffs[within]
                yield Move(before, after, within, distance, tariff.time * distance, tariff.cost * distance, trips)
