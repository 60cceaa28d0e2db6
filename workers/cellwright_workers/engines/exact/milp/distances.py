"""The distances to docks and between machines, the latter split into a part within and a part between cells."""

from collections.abc import Collection
from itertools import combinations, product

from cellwright_schemas.model.design import Placement, dock_stop, travel_distance
from cellwright_schemas.model.geometry import rectilinear
from cellwright_schemas.model.plant import Dock, Tariff
from cellwright_workers.engines.exact.milp.algebra import Milp, Ranged, Term, is_settled, total
from cellwright_workers.engines.exact.milp.layout import AXES, AXIS_NAMES, Floorplan

Link = tuple[int, int]
Stop = int | Dock
"""A machine or a dock."""


class Distances:
    def __init__(self, milp: Milp, floorplan: Floorplan, links: Collection[Link]) -> None:
        self.milp, self.floorplan = milp, floorplan
        self.has_aisles = bool(floorplan.plant.floor.aisles)
        """Then every machine is pinned, and a distance depends only on the cells."""
        self.to_dock: dict[tuple[int, Dock], Ranged] = {}
        self.along = {link: [self._along(link, axis) for axis in AXES] for link in links}
        self.least = {link: [self._least(link, within) for within in (False, True)] for link in links}
        self.split = {link: self._split(link) for link in links}
        self.three_machines_need_room()

    def priced(self, source: Stop, target: Stop, rates: tuple[float, float]) -> Ranged:
        """The distance at the rates between and within cells."""
        machines = sorted(stop for stop in (source, target) if isinstance(stop, int))
        for dock in (source, target):
            if isinstance(dock, Dock):
                if (machines[0], dock) not in self.to_dock:
                    self.to_dock[machines[0], dock] = self._to_dock(machines[0], dock)
                return Ranged(*(rates[0] * distance for distance in self.to_dock[machines[0], dock]))
        link = machines[0], machines[1]
        together, longest = self.floorplan.grouping.together[link], self.milp.highest(total(self.along[link]))
        longest = max(self.least[link]) if self.has_aisles else longest
        cases = [int(together)] if is_settled(together) else [0, 1]
        least = min(rates[case] * self.least[link][case] for case in cases)
        value = total(rate * part for rate, part in zip(rates, self.split[link], strict=True))
        return Ranged(value, least, max(least, max(rates[case] for case in cases) * longest))

    def three_machines_need_room(self) -> None:
        """The three distances among three centres add up to the perimeter of the rectangle around them."""
        for trio in combinations(self.floorplan.machines, 3):
            links = list(combinations(trio, 2))
            # Three pins may be nearer than this, by the checker's tolerance.
            pinned = all(self.floorplan.plant.machines[machine].position for machine in trio)
            excused = any(self.floorplan.homes.are_crowded(*link) for link in links)
            if not (pinned or excused) and all(link in self.along for link in links):
                self.milp.at_most(2 * self._least_spans(trio), total(sum(self.along[link]) for link in links))

    def _pin(self, machine: int, cell: int) -> Placement:
        x, y = self.floorplan.centre[machine]
        return Placement(self.floorplan.plant.machines[machine].id, cell, x, y)

    def _to_dock(self, machine: int, dock: Dock) -> Ranged:
        milp, plant = self.milp, self.floorplan.plant
        if plant.machines[machine].position:
            distance = travel_distance(plant, self._pin(machine, 1), dock_stop(dock))
            return Ranged(distance, distance, distance)
        parts = []
        for axis in AXES:
            offset = self.floorplan.centre[machine][axis] - (dock.x, dock.y)[axis]
            reaches = milp.highest(offset), milp.highest(-1 * offset)
            name = f"distance_{machine}_dock_{plant.floor.docks.index(dock)}_{AXIS_NAMES[axis]}"
            parts.append(milp.real(name, max(-min(reaches), 0.0), max(reaches)))
            milp.at_most(offset, parts[-1])
            milp.at_most(-1 * offset, parts[-1])
        return Ranged(total(parts), sum(part.lb for part in parts), sum(part.ub for part in parts))

    def _reach(self, link: Link, axis: int, within: bool = True) -> float:
        plan = self.floorplan
        return sum(plan.least_half(machine, axis) for machine in link) + plan.least_gap(*link, within)

    def _along(self, link: Link, axis: int) -> Term:
        plan, (one, other) = self.floorplan, link
        offset = plan.centre[one][axis] - plan.centre[other][axis]
        if is_settled(offset):
            return abs(offset)
        longest = max(self.milp.highest(offset), self.milp.highest(-1 * offset))
        distance = self.milp.real(f"distance_{one}_{other}_{AXIS_NAMES[axis]}", 0, longest)
        forward, backward = plan.precedes[one, other, axis], plan.precedes[other, one, axis]
        reach = self._reach(link, axis)
        self.milp.at_most(offset + 2 * reach * forward, distance)
        self.milp.at_most(2 * reach * backward - offset, distance)
        self.milp.at_most(reach * (forward + backward), distance)
        return distance

    def _least(self, link: Link, within: bool) -> float:
        if self.has_aisles:
            return travel_distance(self.floorplan.plant, self._pin(link[0], 1), self._pin(link[1], 1 if within else 2))
        if is_settled(distance := total(self.along[link])):
            return float(distance)
        reaches = [self._reach(link, axis, within) for axis in AXES]
        least = sum(reaches) if self.floorplan.plant.layout_rules == "staggered" else min(reaches)
        if self.floorplan.homes.are_crowded(*link):
            one, other = (self.floorplan.homes.places[machine] for machine in link)
            return min(least, rectilinear((one.x, one.y), (other.x, other.y)))
        return least

    def _split(self, link: Link) -> list[Term]:
        together, distance = self.floorplan.grouping.together[link], total(self.along[link])
        if self.has_aisles:
            return [self.least[link][0] * (1 - together), self.least[link][1] * together]
        if is_settled(together) or is_settled(distance):
            self.milp.implies([together], self.least[link][1], distance)
            self.milp.implies([1 - together], self.least[link][0], distance)
            return [distance * (1 - together), distance * together]
        longest, parts = self.milp.highest(distance), []
        for name, share, least in zip(("between", "within"), (1 - together, together), self.least[link], strict=True):
            parts.append(self.milp.real("{}_{}_{}".format(name, *link), 0, longest))
            self.milp.at_most(parts[-1], longest * share)
            self.milp.at_most(least * share, parts[-1])
        self.milp.equal(total(parts), distance)
        return parts

    def _least_spans(self, trio: tuple[int, ...]) -> float:
        """The least width plus depth around three centres, over every choice of the axis that parts each two."""
        links, spans = list(combinations(trio, 2)), []
        for axes in product(AXES, repeat=3):
            reaches = [
                sorted(self._reach(link, axis) for link, own in zip(links, axes, strict=True) if own == axis)
                for axis in AXES
            ]
            spans.append(sum(sum(along[:2]) if len(along) == 3 else max(along, default=0) for along in reaches))
        return min(spans)


def rates_of(tariffs: tuple[Tariff, Tariff], kind: str) -> tuple[float, float]:
    return getattr(tariffs[0], kind), getattr(tariffs[1], kind)
