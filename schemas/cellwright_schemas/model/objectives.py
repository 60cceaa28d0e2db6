"""The three objectives, all minimised."""

from collections.abc import Mapping
from math import fsum
from typing import NamedTuple

from cellwright_schemas.model.design import Plan
from cellwright_schemas.model.geometry import TOLERANCE


class Objectives(NamedTuple):
    completion: float
    transport: float
    idle: float

    def of(self, name: str) -> float:
        return self[OBJECTIVES.index(name)]

    def pick(self, names: tuple[str, ...]) -> tuple[float, ...]:
        return tuple(self.of(name) for name in names)

    def within(self, bounds: Mapping[str, float]) -> bool:
        return all(self.of(name) <= bound + slack(bound) for name, bound in bounds.items())


OBJECTIVES: tuple[str, ...] = Objectives._fields


def slack(value: float) -> float:
    """How far a time or a cost may be off: the tolerance, or more where floats are coarser than that."""
    return max(TOLERANCE, abs(value) * 1e-12)


def tidy(value: float) -> float:
    """Drop the last digits, where float sums leave their noise."""
    return float(f"{round(value, 9):.13g}") + 0.0


def objectives_of(plan: Plan) -> Objectives:
    completion = fsum(product.weight * plan.finishes[product.id] for product in plan.plant.products)
    transport = fsum(move.cost for move in plan.moves)
    idle = fsum(idle_time(plan, machine) for machine in plan.queues)
    return Objectives(tidy(completion), tidy(transport), tidy(idle))


def busy_time(plan: Plan, machine: str) -> float:
    return fsum(run.end - run.start for run in plan.queues.get(machine, ()))


def idle_time(plan: Plan, machine: str) -> float:
    if machine not in plan.queues:
        return 0.0
    last_end = max(run.end for run in plan.queues[machine])
    return last_end - plan.plant.machine_by_id[machine].available_from - busy_time(plan, machine)
