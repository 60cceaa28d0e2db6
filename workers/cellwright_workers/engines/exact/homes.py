"""Where each machine stands if it is left alone, and which rules it may break there."""

from collections.abc import Sequence
from itertools import combinations

from cellwright_schemas.model.geometry import Box
from cellwright_schemas.model.plant import Machine, Place, Plant

PIN_SLACK = 2e-5
"""Given places may pass the checker only within its tolerance, which rescaling can magnify."""
ROUNDING = 1e-9
"""A rule that is missed by less than this is kept, as far as the solver can tell."""
Axes = tuple[int, ...]


def is_excusable(plant: Plant, machine: Machine) -> bool:
    """Whether `accept_current` excuses the machine if it is left alone."""
    today, pin = machine.today, machine.position
    return bool(plant.floor.accept_current and today and (not pin or today.matches(pin.x, pin.y, pin.rotated)))


def cells_are_excusable(plant: Plant) -> bool:
    return plant.floor.accept_current and plant.layout_rules == "standard"


def todays_cell(plant: Plant, machine: Machine) -> int | None:
    """The cell that can be excused with this machine in it. Such a cell is not interchangeable with the others."""
    cell = (machine.current and machine.current.cell) or machine.cell
    return (
        cell
        if cell and cell <= plant.cells.count and cells_are_excusable(plant) and is_excusable(plant, machine)
        else None
    )


def named_cells(plant: Plant) -> set[int]:
    return {cell for machine in plant.machines for cell in (machine.cell, todays_cell(plant, machine)) if cell}


def room(plant: Plant, machine: Machine) -> Box:
    """The floor inside the machine's margin and its zone. It is inside out if they leave nothing."""
    margin, zone = plant.margin(machine), plant.zone_of(machine)
    box = Box(margin, margin, plant.floor.width - margin, plant.floor.depth - margin)
    return Box(*map(max, box[:2], zone.box[:2]), *map(min, box[2:], zone.box[2:])) if zone else box


def parting_axes(plant: Plant) -> Sequence[Axes]:
    """Two machines keep their gap along one axis of each of these."""
    return ((0,), (1,)) if plant.layout_rules == "staggered" else ((0, 1),)


class Homes:
    """Machines count from 0. `priced` says whether relocation counts, and `aisle` is the gap between cells."""

    def __init__(self, plant: Plant, priced: bool, aisle: float) -> None:
        self.plant, self.aisle = plant, aisle
        self.places: dict[int, Place] = {}
        """Every pin, and each `current` place that is allowed and worth keeping."""
        self.boxes: dict[int, Box] = {}
        self.misplaced: set[int] = set()
        """The machines that break a rule of the floor at home, and may."""
        self.barred_pin = False
        for index, machine in enumerate(plant.machines):
            excusable = is_excusable(plant, machine)
            wanted = excusable or (priced and machine.relocation_cost)
            if not (place := machine.position or (machine.current if wanted else None)):
                continue
            box = machine.footprint(place.x, place.y, place.rotated)
            trespass = self._trespass(machine, box)
            may_turn = machine.position or machine.rotatable or not place.rotated
            if excusable or (may_turn and trespass <= PIN_SLACK):
                self.misplaced |= {index} if trespass > ROUNDING else set()
            elif machine.position:
                self.barred_pin = True
            else:
                continue
            self.places[index], self.boxes[index] = place, box
        self.crowded = {
            (one, other, axes)
            for one, other in combinations(self.places, 2)
            for axes in parting_axes(plant)
            if self._may_crowd(one, other, axes)
        }
        """The pairs that are too close along these axes if both stay at home, and may be."""

    def are_crowded(self, one: int, other: int) -> bool:
        return any((min(one, other), max(one, other), axes) in self.crowded for axes in parting_axes(self.plant))

    def _trespass(self, machine: Machine, box: Box) -> float:
        floor, inside, margin = self.plant.floor, room(self.plant, machine), self.plant.margin(machine)
        barred = [*(it.box.grown(margin, margin) for it in floor.obstacles), *(aisle.box for aisle in floor.aisles)]
        beyond = inside.left - box.left, inside.bottom - box.bottom, box.right - inside.right, box.top - inside.top
        return max([*beyond, *(-max(box.gaps(other)) for other in barred)])

    def _may_crowd(self, one: int, other: int, axes: Axes) -> bool:
        plant, pair = self.plant, (self.plant.machines[one], self.plant.machines[other])
        gaps = [self.boxes[one].gaps(self.boxes[other])[axis] for axis in axes]
        within = plant.gap(*pair)
        between = max(within, self.aisle)
        if all(is_excusable(plant, machine) for machine in pair):
            cells = {todays_cell(plant, machine) for machine in pair} - {None}
            if (between if len(cells) == 2 else within) - max(gaps) > ROUNDING:
                return True
        only_just = any(ROUNDING < wanted - gap <= PIN_SLACK for wanted in (within, between) for gap in gaps)
        return only_just and not all(machine.position for machine in pair)
