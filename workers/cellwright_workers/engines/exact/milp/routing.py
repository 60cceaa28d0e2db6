"""Which machine runs each operation, and what the moves between them take and cost."""

from collections import Counter
from itertools import product

from cellwright_schemas.model.plant import Plant
from cellwright_workers.engines.exact.milp.algebra import Milp, Term, is_settled, total
from cellwright_workers.engines.exact.milp.distances import Distances, Link, rates_of


def traffic(plant: Plant) -> dict[Link, float]:
    """The machine pairs whose distance may count, each with a rough measure of how much."""
    index = {machine.id: number for number, machine in enumerate(plant.machines)}
    links: Counter[Link] = Counter()
    for part in plant.parts:
        weight = sum(tariff.time + tariff.cost for tariff in plant.tariffs[part.id])
        for before, after in zip(part.operations, part.operations[1:], strict=False) if weight else ():
            for source, target in product(before.times, after.times):
                if source != target:
                    one, other = sorted((index[source], index[target]))
                    links[one, other] += weight / (len(before.times) * len(after.times))  # type: ignore[assignment]
    return dict(links)


class Routing:
    """Operations count from 0 in the plant's order."""

    def __init__(self, milp: Milp, plant: Plant, distances: Distances) -> None:
        self.milp, self.plant, self.distances = milp, plant, distances
        index = {machine.id: number for number, machine in enumerate(plant.machines)}
        self.durations = [
            {index[name]: part.duration(operation, name) for name in operation.times}
            for part, operation in plant.operations
        ]
        self.runs_on = [milp.one_of(f"runs_{step}", machines) for step, machines in enumerate(self.durations)]
        self.moves = {
            step: self._ways_to(step)
            for step, (part, operation) in enumerate(plant.operations)
            if operation is not part.operations[0]
        }
        """By the operation moved to: an indicator for each pair of machines that the move may be between."""

    def duration(self, step: int) -> Term:
        return total(self.durations[step][machine] * runs for machine, runs in self.runs_on[step].items())

    def travel(self, step: int, kind: str) -> tuple[Term, float, float]:
        """The `time` or the `cost` of the move to an operation, and the least and the most that it can be."""
        rates = rates_of(self.plant.tariffs[self.plant.operations[step][0].id], kind)
        terms, ranges = [], []
        for (source, target), taken in self.moves[step].items():
            if source == target or not any(rates):
                ranges.append((0.0, 0.0))
                continue
            value, least, most = self.distances.priced((min(source, target), max(source, target)), rates)
            ranges.append((least, most))
            if is_settled(taken) or is_settled(value):
                terms.append(value * taken)
                continue
            extra = self.milp.real(f"{kind}_{step}_{source}_{target}", 0, most - least)
            self.milp.at_most(value - least - (most - least) * (1 - taken), extra)
            terms.append(least * taken + extra)
        return total(terms), min(least for least, _ in ranges), max(most for _, most in ranges)

    def _ways_to(self, step: int) -> dict[tuple[int, int], Term]:
        sources, targets = self.runs_on[step - 1], self.runs_on[step]
        if min(len(sources), len(targets)) == 1:
            return {(source, target): sources[source] * targets[target] for source, target in product(sources, targets)}
        ways = {way: self.milp.real("moves_{}_{}_{}".format(step, *way), 0, 1) for way in product(sources, targets)}
        for end, choices in enumerate((sources, targets)):
            for machine, runs in choices.items():
                self.milp.equal(total(taken for way, taken in ways.items() if way[end] == machine), runs)
        return ways
