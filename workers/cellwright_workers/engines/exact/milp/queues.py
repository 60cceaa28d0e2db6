"""What each machine may still have to do, and the state in which its fixed operations leave it."""

from dataclasses import dataclass
from itertools import product

from cellwright_schemas.model.plant import Plant


@dataclass(frozen=True)
class Queue:
    steps: list[int]
    """The operations that are not fixed and may run on the machine."""
    opens: float
    """From when it is free for them."""
    idled: float
    """Its idle time up to its last fixed operation."""
    changeovers: dict[tuple[int | None, int], float]
    """By two operations, if they are neighbours; None is the machine's state at first. Empty if all are 0."""
    least_changeovers: dict[tuple[int | None, int], float]
    """The same if others may come between, which can be quicker."""

    def longest_changeover(self, step: int) -> float:
        return max(self.changeovers.get((other, step), 0.0) for other in (None, *self.steps))


def fixed_spans(plant: Plant) -> dict[int, tuple[float, float]]:
    return {
        step: plant.fixed_span(part, operation, operation.fixed)
        for step, (part, operation) in enumerate(plant.operations)
        if operation.fixed
    }


def queues(plant: Plant) -> list[Queue]:
    spans, operations = fixed_spans(plant), [operation for _, operation in plant.operations]
    groups = [part.group(operation) for part, operation in plant.operations]
    in_order, found = sorted(spans, key=lambda step: round(sum(spans[step]), 9)), []
    for machine in plant.machines:
        opens, idled, group = plant.opens(machine), 0.0, machine.setup_group
        for step in in_order:
            if (fixed := operations[step].fixed) and fixed.machine == machine.id:
                start, end = spans[step]
                opens, idled, group = max(opens, end), idled + max(start - opens, 0.0), groups[step]
        steps = [step for step, it in enumerate(operations) if machine.id in it.times and not it.fixed]
        tables = _changeovers(plant, machine.id, group, {step: groups[step] for step in steps})
        found.append(Queue(steps, opens, idled, *tables))
    return found


def _changeovers(
    plant: Plant, machine: str, first: str | None, groups: dict[int, str]
) -> list[dict[tuple[int | None, int], float]]:
    targets = set(groups.values()) if plant.changeovers else set()
    sources = {first, *targets}
    direct = {pair: plant.changeover_table.time(machine, *pair) for pair in product(sources, targets)}
    if not any(direct.values()):
        return [{}, {}]
    least = dict(direct)
    for via, source, target in product(sorted(targets), sources, targets):
        least[source, target] = min(least[source, target], least[source, via] + least[via, target])
    states: list[tuple[int | None, str | None]] = [(None, first), *groups.items()]
    pairs = [(state, step) for state, step in product(states, groups) if state[0] != step]
    return [{(other, step): times[group, groups[step]] for (other, group), step in pairs} for times in (direct, least)]
