"""Where each machine stands."""

from itertools import combinations, permutations, product

from cellwright_schemas.model.geometry import TOLERANCE, Box
from cellwright_schemas.model.plant import Plant
from cellwright_workers.engines.exact.milp.algebra import Milp, Term, is_settled
from cellwright_workers.engines.exact.milp.cells import Grouping

AXES = range(2)
AXIS_NAMES = "xy"
PIN_SLACK = 2e-5
"""Pins passed the checker before, perhaps only within its tolerance, which rescaling can magnify."""


class Floorplan:
    def __init__(
        self, milp: Milp, plant: Plant, grouping: Grouping, anchor: tuple[int, int] | None, shaped: bool
    ) -> None:
        """`anchor` names the two machines by which mirror images are told apart. Only a study sets `shaped` false."""
        self.milp, self.plant, self.grouping, self.machines = milp, plant, grouping, grouping.machines
        self.aisle = plant.cells.aisle if plant.layout_rules == "standard" and shaped else 0.0
        self.cell_gap = max(self.aisle, plant.floor.clearance)
        self.margin = plant.floor.margin
        self.obstacles = [obstacle.box.grown(self.margin, self.margin) for obstacle in plant.floor.obstacles]
        self.landmarks = self._landmarks()
        self.anchor = None if self.landmarks else anchor
        self.extent = [self._useful_extent(axis) for axis in AXES]
        self.turned = [
            milp.one_of(f"turned_{index}", machine.orientations[::-1]).get(True, 0)
            for index, machine in enumerate(plant.machines)
        ]
        self.centre = [[self._centre(machine, axis) for axis in AXES] for machine in self.machines]
        self.precedes: dict[tuple[int, int, int], Term] = {}
        """By two machines and an axis: the first keeps clear of the second on its low side."""
        self.machines_stay_on_the_floor()
        self.machines_avoid_obstacles()
        self.machines_keep_apart()
        self.mirror_images_are_left_out()
        if shaped and plant.layout_rules == "standard":
            self.cells_keep_apart()
            self.no_cell_lies_across_an_aisle()
        if shaped and plant.layout_rules == "staggered":
            self.no_machine_stands_inside_another_cell()

    def half(self, machine: int, axis: int) -> Term:
        upright, turned = (self.plant.machines[machine].size(turn)[axis] / 2 for turn in (False, True))
        return upright + (turned - upright) * self.turned[machine]

    def least_half(self, machine: int, axis: int) -> float:
        subject = self.plant.machines[machine]
        return min(subject.size(turn)[axis] for turn in subject.orientations) / 2

    def low(self, machine: int, axis: int) -> Term:
        return self.centre[machine][axis] - self.half(machine, axis)

    def high(self, machine: int, axis: int) -> Term:
        return self.centre[machine][axis] + self.half(machine, axis)

    def gap(self, one: int, other: int) -> Term:
        return self.cell_gap + (self.plant.floor.clearance - self.cell_gap) * self.grouping.together[one, other]

    def machines_stay_on_the_floor(self) -> None:
        for machine, axis in product(self.machines, AXES):
            if len(self.plant.machines[machine].orientations) > 1:
                self.milp.at_most(self.margin, self.low(machine, axis))
                self.milp.at_most(self.high(machine, axis), self.extent[axis])

    def machines_avoid_obstacles(self) -> None:
        for machine, (index, obstacle) in product(self.machines, enumerate(self.obstacles)):
            overlaps = [self.high(machine, axis) - obstacle[axis] for axis in AXES]
            overlaps += [obstacle[axis + 2] - self.low(machine, axis) for axis in AXES]
            slack = PIN_SLACK if self.plant.machines[machine].position else TOLERANCE
            if all(self.milp.highest(overlap) > slack for overlap in overlaps):
                sides = [side for side, overlap in enumerate(overlaps) if self._can_vanish(overlap)]
                for side, taken in self.milp.one_of(f"avoids_{machine}_{index}", sides).items():
                    self.milp.implies([taken], overlaps[side], 0)

    def machines_keep_apart(self) -> None:
        for one, other in combinations(self.machines, 2):
            ways = [(first, second, axis) for axis in AXES for first, second in ((one, other), (other, one))]
            self.precedes.update(dict.fromkeys(ways, 0))
            for group in (ways[:2], ways[2:]) if self.plant.layout_rules == "staggered" else (ways,):
                possible = {
                    f"{a}_{b}_{AXIS_NAMES[axis]}": (a, b, axis) for a, b, axis in group if self._may_precede(a, b, axis)
                }
                for name, taken in self.milp.one_of("before", possible).items():
                    self.precedes[possible[name]] = taken
                    self.milp.implies([taken], self._crowding(*possible[name]), 0)

    def mirror_images_are_left_out(self) -> None:
        if self.anchor:
            for axis in AXES:
                self.milp.at_most(self.centre[self.anchor[0]][axis], self.centre[self.anchor[1]][axis])

    def cells_keep_apart(self) -> None:
        """Two hulls are an aisle apart along an axis just if each machine of one is from each of the other."""
        inside = self.grouping.inside
        for cells in combinations(self.grouping.cells, 2):
            for side, taken in self.milp.one_of("cells_{}_{}".format(*cells), range(4)).items():
                axis, (near, far) = side % 2, cells if side < 2 else cells[::-1]
                for one, other in permutations(self.machines, 2):
                    switches = [taken, inside(one, near), inside(other, far)]
                    if self.aisle >= self.plant.floor.clearance:
                        self.milp.implies(switches, 1, self.precedes[one, other, axis])
                    else:
                        self.milp.implies(switches, self.high(one, axis) + self.aisle, self.low(other, axis))

    def no_cell_lies_across_an_aisle(self) -> None:
        """A hull is clear of an aisle just if all its machines, which are pinned, are on the same side of it."""
        for cell, (index, aisle) in product(self.grouping.cells, enumerate(self.plant.floor.aisles)):
            strip = aisle.box
            sides = [[self.high(m, axis) - strip[axis] for m in self.machines] for axis in AXES]
            sides += [[strip[axis + 2] - self.low(m, axis) for m in self.machines] for axis in AXES]
            barred = [
                [self.grouping.inside(m, cell) for m in self.machines if overlaps[m] > TOLERANCE] for overlaps in sides
            ]
            open_sides = [side for side in range(4) if not any(is_settled(it) and it for it in barred[side])]
            if not any(all(map(is_settled, barred[side])) for side in open_sides):
                for side, taken in self.milp.one_of(f"beside_{cell}_{index}", open_sides).items():
                    for inside in barred[side]:
                        self.milp.at_most(taken + inside, 1)

    def no_machine_stands_inside_another_cell(self) -> None:
        together, precedes = self.grouping.together, self.precedes
        for west, middle, east in permutations(self.machines, 3):
            for south, north in ((west, east), (east, west)):
                between = [precedes[west, middle, 0], precedes[middle, east, 0]]
                between += [precedes[south, middle, 1], precedes[middle, north, 1]]
                self.milp.implies([*between, together[west, east]], 1, together[west, middle])

    def _landmarks(self) -> list[Box]:
        """All that ties a layout to its place on the floor."""
        machines, docks = self.plant.machines, {dock for ends in self.plant.docks.values() for dock in ends if dock}
        pins = [machine.footprint(pin.x, pin.y, pin.rotated) for machine in machines if (pin := machine.position)]
        return [*self.obstacles, *pins, *(Box.around(dock.x, dock.y, 0, 0) for dock in docks)]

    def _useful_extent(self, axis: int) -> float:
        """Beyond the landmarks an empty strip can be closed up, so one row of all machines is room enough."""
        machines, floor = self.plant.machines, self.plant.floor
        row = sum(
            max(machine.size(turn)[axis] for turn in machine.orientations) + self.cell_gap for machine in machines
        )
        edge = max([self.margin - self.cell_gap, *(box[axis + 2] for box in self.landmarks)])
        return min((floor.width, floor.depth)[axis] - self.margin, edge + row)

    def _centre(self, machine: int, axis: int) -> Term:
        if pin := self.plant.machines[machine].position:
            return (pin.x, pin.y)[axis]
        half = self.least_half(machine, axis)
        return self.milp.real(f"{AXIS_NAMES[axis]}_{machine}", self.margin + half, self.extent[axis] - half)

    def _crowding(self, first: int, second: int, axis: int) -> Term:
        slack = PIN_SLACK if self.plant.machines[first].position and self.plant.machines[second].position else 0.0
        return self.high(first, axis) + self.gap(first, second) - self.low(second, axis) - slack

    def _can_vanish(self, overlap: Term) -> bool:
        return self.milp.highest(-1 * overlap) >= -TOLERANCE

    def _may_precede(self, first: int, second: int, axis: int) -> bool:
        return (second, first) != self.anchor and self._can_vanish(self._crowding(first, second, axis))
