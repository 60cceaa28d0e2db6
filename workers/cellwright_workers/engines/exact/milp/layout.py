"""Where each machine stands."""

from collections.abc import Iterable
from itertools import combinations, permutations, product
from typing import Any

from cellwright_schemas.model.geometry import TOLERANCE, Box
from cellwright_schemas.model.plant import Plant
from cellwright_workers.engines.exact.homes import PIN_SLACK, ROUNDING, Homes, parting_axes, room, todays_cell
from cellwright_workers.engines.exact.milp.algebra import Milp, Term, is_settled
from cellwright_workers.engines.exact.milp.cells import Grouping

AXES = range(2)
AXIS_NAMES = "xy"
EXCUSED = "excused"


class Floorplan:
    def __init__(
        self, milp: Milp, plant: Plant, grouping: Grouping, anchor: tuple[int, int] | None, shaped: bool, priced: bool
    ) -> None:
        """`anchor` names the two machines by which mirror images are told apart. Only a study sets `shaped` false.

        `priced` says whether relocation counts.
        """
        self.milp, self.plant, self.grouping, self.machines = milp, plant, grouping, grouping.machines
        self.aisle = plant.cells.aisle if plant.layout_rules == "standard" and shaped else 0.0
        self.homes = Homes(plant, priced, self.aisle)
        milp.contradicted |= self.homes.barred_pin
        self.stays = [self._stays(machine) for machine in self.machines]
        """1 only if the machine is at home. It may be 0 for one that is, which forgoes an excuse and gains nothing."""
        self.turns = [self._turns(machine) for machine in self.machines]
        self.widest_margin = max(map(plant.margin, plant.machines))
        self.landmarks = self._landmarks()
        self.anchor = None if self.landmarks else anchor
        self.extent = [self._useful_extent(axis) for axis in AXES]
        self.turned = [self._turned(machine) for machine in self.machines]
        self.centre = [[self._centre(machine, axis) for axis in AXES] for machine in self.machines]
        self.precedes: dict[tuple[int, int, int], Term] = {}
        """By two machines and an axis: the first keeps clear of the second on its low side."""
        self.crowds: dict[tuple[int, int, int], Term] = {}
        """Likewise: both are at home, and are excused from keeping clear along that axis."""
        self.machines_that_stay_are_at_home()
        self.machines_keep_to_the_floor_and_their_zones()
        self.machines_avoid_obstacles()
        self.machines_keep_apart()
        self.mirror_images_are_left_out()
        if shaped and plant.layout_rules == "standard":
            self.is_as_today = {cell: self._is_as_today(cell) for cell in grouping.cells}
            self.cells_keep_apart()
            self.no_cell_lies_across_an_aisle()
        if shaped and plant.layout_rules == "staggered":
            self.no_machine_stands_inside_another_cell()

    def half(self, machine: int, axis: int) -> Term:
        upright, turned = (self.plant.machines[machine].size(turn)[axis] / 2 for turn in (False, True))
        return upright + (turned - upright) * self.turned[machine]

    def least_half(self, machine: int, axis: int) -> float:
        return min(self.plant.machines[machine].size(turn)[axis] for turn in self.turns[machine]) / 2

    def low(self, machine: int, axis: int) -> Term:
        return self.centre[machine][axis] - self.half(machine, axis)

    def high(self, machine: int, axis: int) -> Term:
        return self.centre[machine][axis] + self.half(machine, axis)

    def least_gap(self, one: int, other: int, within: bool) -> float:
        """Within a cell or between two, unless the pair is excused."""
        return max(self.plant.gap(self.plant.machines[one], self.plant.machines[other]), 0.0 if within else self.aisle)

    def gap(self, one: int, other: int) -> Term:
        between, within = (self.least_gap(one, other, within) for within in (False, True))
        return between + (within - between) * self.grouping.together[one, other]

    def machines_that_stay_are_at_home(self) -> None:
        for machine, home in self.homes.places.items():
            if not is_settled(stays := self.stays[machine]):
                terms = *self.centre[machine], self.turned[machine]
                for term, value in zip(terms, (home.x, home.y, int(home.rotated)), strict=True):
                    self.milp.implies([stays], term, value)
                    self.milp.implies([stays], value, term)

    def machines_keep_to_the_floor_and_their_zones(self) -> None:
        """For a machine that can neither turn nor be excused, the bounds of its centre say it all."""
        for machine, axis in product(self.machines, AXES):
            misplaced = machine in self.homes.misplaced
            if misplaced or len(self.turns[machine]) > 1:
                judged, (low, high) = 1 - self.stays[machine] if misplaced else 1, self._span(machine, axis)
                self.milp.implies([judged], low, self.low(machine, axis))
                self.milp.implies([judged], self.high(machine, axis), high)

    def machines_avoid_obstacles(self) -> None:
        free = (machine for machine in self.machines if not self.plant.machines[machine].position)
        for machine, (index, obstacle) in product(free, enumerate(self.plant.floor.obstacles)):
            margin = self.plant.margin(self.plant.machines[machine])
            box = obstacle.box.grown(margin, margin)
            overlaps = [self.high(machine, axis) - box[axis] for axis in AXES]
            overlaps += [box[axis + 2] - self.low(machine, axis) for axis in AXES]
            if all(self.milp.highest(overlap) > TOLERANCE for overlap in overlaps):
                sides = [side for side, overlap in enumerate(overlaps) if self._can_vanish(overlap)]
                stands_on_it = machine in self.homes.misplaced and max(box.gaps(self.homes.boxes[machine])) < -ROUNDING
                excuse = self.stays[machine] if stands_on_it else 0
                for side, taken in self._one_of(f"avoids_{machine}_{index}", sides, excuse)[0].items():
                    self.milp.implies([taken], overlaps[side], 0)

    def machines_keep_apart(self) -> None:
        for (one, other), axes in product(combinations(self.machines, 2), parting_axes(self.plant)):
            ways = [(first, second, axis) for axis in axes for first, second in ((one, other), (other, one))]
            possible = {
                f"{a}_{b}_{AXIS_NAMES[axis]}": (a, b, axis) for a, b, axis in ways if self._may_precede(a, b, axis)
            }
            if (one, other, axes) in self.homes.crowded:
                name = f"before_{one}_{other}_{''.join(AXIS_NAMES[axis] for axis in axes)}"
                choices, excused = self._one_of(name, possible, self.stays[one], self.stays[other])
                self.crowds.update(dict.fromkeys(ways, excused))
            else:
                choices = self.milp.one_of("before", possible)
            self.precedes.update(dict.fromkeys(ways, 0))
            for name, taken in choices.items():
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
            excuses = (self.is_as_today[cell] for cell in cells)
            for side, taken in self._one_of("cells_{}_{}".format(*cells), range(4), *excuses)[0].items():
                axis, (near, far) = side % 2, cells if side < 2 else cells[::-1]
                for one, other in permutations(self.machines, 2):
                    switches = [taken, inside(one, near), inside(other, far)]
                    if self.aisle >= self.least_gap(one, other, True) and (one, other, axis) not in self.crowds:
                        self.milp.implies(switches, 1, self.precedes[one, other, axis])
                    else:
                        aisle = self.aisle - PIN_SLACK * self.crowds.get((one, other, axis), 0)
                        self.milp.implies(switches, self.high(one, axis) + aisle, self.low(other, axis))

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
                for side, taken in self._one_of(f"beside_{cell}_{index}", open_sides, self.is_as_today[cell])[
                    0
                ].items():
                    for inside in barred[side]:
                        self.milp.at_most(taken + inside, 1)

    def no_machine_stands_inside_another_cell(self) -> None:
        together, lower = self.grouping.together, self._is_lower
        for west, middle, east in permutations(self.machines, 3):
            for south, north in ((west, east), (east, west)):
                between = [
                    lower(west, middle, 0),
                    lower(middle, east, 0),
                    lower(south, middle, 1),
                    lower(middle, north, 1),
                ]
                self.milp.implies([*between, together[west, east]], 1, together[west, middle])

    def _one_of(self, name: str, keys: Iterable[Any], *conditions: Term) -> tuple[dict[Any, Term], Term]:
        """An indicator for each way to keep a rule, and one for being excused from it, which takes all conditions."""
        if any(is_settled(condition) and not condition for condition in conditions):
            return self.milp.one_of(name, keys), 0
        if all(map(is_settled, conditions)):
            return {}, 1
        choices = self.milp.one_of(name, [*keys, EXCUSED])
        excused = choices.pop(EXCUSED)
        for condition in conditions:
            self.milp.at_most(excused, condition)
        return choices, excused

    def _is_lower(self, first: int, second: int, axis: int) -> Term:
        """Under the staggered rules, whether the first's centre is on the low side of the second's."""
        way, places = (first, second, axis), self.homes.places
        if way in self.crowds and (places[first].x < places[second].x, places[first].y < places[second].y)[axis]:
            return self.precedes[way] + self.crowds[way]
        return self.precedes[way]

    def _is_as_today(self, cell: int) -> Term:
        """1 only if all the cell's machines are at home, and in today's cell."""
        belongs = [todays_cell(self.plant, machine) == cell for machine in self.plant.machines]
        if not any(belongs):
            return 0
        as_today = self.milp.real(f"as_today_{cell}", 0, 1)
        for machine in self.machines:
            allowed = self.stays[machine] if belongs[machine] else 0
            self.milp.at_most(as_today + self.grouping.inside(machine, cell), 1 + allowed)
        return as_today

    def _stays(self, machine: int) -> Term:
        if self.plant.machines[machine].position:
            return 1
        return self.milp.binary(f"stays_{machine}") if machine in self.homes.places else 0

    def _turns(self, machine: int) -> tuple[bool, ...]:
        turns, home = self.plant.machines[machine].orientations, self.homes.places.get(machine)
        return (False, True) if home and home.rotated not in turns else turns

    def _turned(self, machine: int) -> Term:
        turns = self.plant.machines[machine].orientations
        if turns != self.turns[machine]:
            # It is turned today, and anywhere else may not be, or need not be.
            return self.stays[machine]
        return self.milp.one_of(f"turned_{machine}", turns[::-1]).get(True, 0)

    def _landmarks(self) -> list[Box]:
        """All that ties a layout to its place on the floor."""
        plant, margin = self.plant, self.widest_margin
        docks = {dock for ends in plant.docks.values() for dock in ends if dock}
        return [
            *(obstacle.box.grown(margin, margin) for obstacle in plant.floor.obstacles),
            *self.homes.boxes.values(),
            *(zone.box for zone in map(plant.zone_of, plant.machines) if zone),
            *(Box.around(dock.x, dock.y, 0, 0) for dock in docks),
        ]

    def _useful_extent(self, axis: int) -> float:
        """Beyond the landmarks an empty strip can be closed up, so one row of all machines is room enough."""
        gaps = (self.least_gap(*pair, within=False) for pair in combinations(self.machines, 2))
        gap = max([self.aisle, self.plant.floor.clearance, *gaps])
        row = sum(
            max(machine.size(turn)[axis] for turn in turns) + gap
            for machine, turns in zip(self.plant.machines, self.turns, strict=True)
        )
        return max([self.widest_margin - gap, *(box[axis + 2] for box in self.landmarks)]) + row

    def _span(self, machine: int, axis: int) -> tuple[float, float]:
        """What its footprint lies within, unless it is excused."""
        box = room(self.plant, self.plant.machines[machine])
        return box[axis], min(box[axis + 2], self.extent[axis])

    def _centre(self, machine: int, axis: int) -> Term:
        if pin := self.plant.machines[machine].position:
            return (pin.x, pin.y)[axis]
        half, (low, high) = self.least_half(machine, axis), self._span(machine, axis)
        low, high = low + half, high - half
        if machine in self.homes.misplaced:
            home = self.homes.places[machine]
            low, high = min(low, (home.x, home.y)[axis]), max(high, (home.x, home.y)[axis])
        return self.milp.real(f"{AXIS_NAMES[axis]}_{machine}", low, high)

    def _crowding(self, first: int, second: int, axis: int) -> Term:
        slack = PIN_SLACK if self.plant.machines[first].position and self.plant.machines[second].position else 0.0
        return self.high(first, axis) + self.gap(first, second) - self.low(second, axis) - slack

    def _can_vanish(self, overlap: Term) -> bool:
        return self.milp.highest(-1 * overlap) >= -TOLERANCE

    def _may_precede(self, first: int, second: int, axis: int) -> bool:
        return (second, first) != self.anchor and self._can_vanish(self._crowding(first, second, axis))
