"""Which machine runs each operation, and what the moves between them take and cost."""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from cellwright_schemas.model.plant import Dock, Operation, Part, Plant
from cellwright_schemas.model.timing import predecessors
from cellwright_workers.engines.exact.milp.algebra import Milp, Ranged, Term, is_settled, total
from cellwright_workers.engines.exact.milp.distances import Distances, Link, Stop, rates_of


class Leg(NamedTuple):
    """A lot's move from one operation to another. None stands for a dock."""

    lot: Part
    before: int | None
    after: int | None
    name: str


def legs(plant: Plant) -> Iterator[Leg]:
    for step, ((part, operation), sources) in enumerate(zip(plant.operations, predecessors(plant), strict=True)):
        receiving, shipping = plant.docks[part.id]
        if receiving and operation is part.operations[0]:
            yield Leg(part, None, step, f"dock_to_{step}")
        for source in sources:
            lot = plant.operations[source][0]
            yield Leg(lot, source, step, str(step) if lot is part else f"{source}_to_{step}")
        if shipping and operation is part.operations[-1]:
            yield Leg(part, step, None, f"{step}_to_dock")


def traffic(plant: Plant) -> dict[Link, float]:
    """The machine pairs whose distance may count, each with a rough measure of how much."""
    index = {machine.id: number for number, machine in enumerate(plant.machines)}
    links: Counter[Link] = Counter()
    for leg in legs(plant):
        weight = sum(tariff.time + tariff.cost for tariff in plant.tariffs[leg.lot.id])
        if weight and leg.before is not None and leg.after is not None:
            sources, targets = (plant.operations[step][1].times for step in (leg.before, leg.after))
            for source, target in product(sources, targets):
                if source != target:
                    one, other = sorted((index[source], index[target]))
                    links[one, other] += weight / (len(sources) * len(targets))  # type: ignore[assignment]
    return dict(links)


class Routing:
    """Operations count from 0 in the plant's order."""

    def __init__(self, milp: Milp, plant: Plant, distances: Distances) -> None:
        self.milp, self.plant, self.distances = milp, plant, distances
        self.index = {machine.id: number for number, machine in enumerate(plant.machines)}
        self.durations = [self._durations(part, operation) for part, operation in plant.operations]
        self.runs_on = [milp.one_of(f"runs_{step}", machines) for step, machines in enumerate(self.durations)]
        self.legs = list(legs(plant))
        self.ways = {leg.name: self._ways(leg) for leg in self.legs}
        """An indicator for each pair of stops that a move may be between."""

    def duration(self, step: int) -> Term:
        return total(self.durations[step][machine] * runs for machine, runs in self.runs_on[step].items())

    def travel(self, leg: Leg, kind: str) -> Ranged:
        """The `time` or the `cost` of a move."""
        rates = rates_of(self.plant.tariffs[leg.lot.id], kind)
        terms, ranges = [], []
        for (source, target), taken in self.ways[leg.name].items():
            if source == target or not any(rates):
                ranges.append((0.0, 0.0))
                continue
            value, least, most = self.distances.priced(source, target, rates)
            ranges.append((least, most))
            if is_settled(taken) or is_settled(value):
                terms.append(value * taken)
                continue
            machines = "_".join(str(stop) for stop in (source, target) if isinstance(stop, int))
            extra = self.milp.real(f"{kind}_{leg.name}_{machines}", 0, most - least)
            self.milp.at_most(value - least - (most - least) * (1 - taken), extra)
            terms.append(least * taken + extra)
        return Ranged(total(terms), min(least for least, _ in ranges), max(most for _, most in ranges))

    def overlaps(self, lot: Part) -> bool:
        return bool(lot.lead) and any(tariff.overlap for tariff in self.plant.tariffs[lot.id])

    def head_start(self, before: int, after: int, leg: Leg) -> Ranged:
        """How long before the whole lot arrives its next operation may start, which takes a rate with overlap."""
        (lot, first), (part, second) = self.plant.operations[before], self.plant.operations[after]
        if lot is not part or not self.overlaps(lot):
            return Ranged(0.0, 0.0, 0.0)
        between, within = (int(tariff.overlap) for tariff in self.plant.tariffs[lot.id])
        terms, most = [], 0.0
        for source, target in product(self.runs_on[before], self.runs_on[after]):
            together = 1 if source == target else self.distances.floorplan.grouping.together[source, target]
            allowed = within if within == between else between + (within - between) * together
            pace = min(first.times[self.plant.machines[source].id], second.times[self.plant.machines[target].id])
            # A fixed operation may have taken less time than its pieces need.
            gain = min(lot.lead * pace, self.durations[before][source])
            if gain and not (is_settled(allowed) and not allowed):
                taken = self.ways[leg.name][source, target]
                terms.append(gain * self.milp.both(f"overlap_{after}_{source}_{target}", taken, allowed))
                most = max(most, gain)
        return Ranged(total(terms), 0.0, most)

    def _durations(self, part: Part, operation: Operation) -> dict[int, float]:
        if fixed := operation.fixed:
            start, end = self.plant.fixed_span(part, operation, fixed)
            return {self.index[fixed.machine]: end - start}
        return {self.index[name]: part.duration(operation, name) for name in operation.times}

    def _stops(self, step: int | None, dock: Dock | None) -> dict[Stop, Term]:
        return dict(self.runs_on[step]) if step is not None else {dock: 1} if dock else {}

    def _ways(self, leg: Leg) -> dict[tuple[Stop, Stop], Term]:
        sources, targets = map(self._stops, (leg.before, leg.after), self.plant.docks[leg.lot.id])
        if min(len(sources), len(targets)) == 1:
            return {(source, target): sources[source] * targets[target] for source, target in product(sources, targets)}
        ways = {way: self.milp.real("moves_{}_{}_{}".format(leg.name, *way), 0, 1) for way in product(sources, targets)}
        for end, choices in enumerate((sources, targets)):
            for machine, runs in choices.items():
                self.milp.equal(total(taken for way, taken in ways.items() if way[end] == machine), runs)
        return ways
