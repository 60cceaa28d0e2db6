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
        return all(self.of(name) <= bound + noise(bound) for name, bound in bounds.items())


OBJECTIVES: tuple[str, ...] = Objectives._fields


def slack(value: float) -> float:
    """How far a time or a cost may be off: the tolerance, or more where floats are coarser than that."""
    return max(TOLERANCE, abs(value) * 1e-12)


def noise(value: float) -> float:
    """How far two values of an objective may differ and be the same. Small units make it smaller than `slack`."""
    return min(slack(value), max(TOLERANCE * abs(value), 2e-9))


def tidy(value: float) -> float:
    """Drop the last digits, where float sums leave their noise."""
    return float(f"{round(value, 9 if abs(value) >= 1 else 12):.13g}") + 0.0


def objectives_of(plan: Plan) -> Objectives:
    completion = fsum(product.weight * plan.finishes[product.id] for product in plan.plant.products)
    transport = fsum(move.cost for move in plan.moves)
    idle = fsum(idle_time(plan, machine) for machine in plan.queues)
    return Objectives(tidy(completion), tidy(transport), tidy(idle))


def busy_time(plan: Plan, machine: str) -> float:
    return fsum(run.end - run.start for run in plan.queues.get(machine, ()))


def idle_time(plan: Plan, machine: str) -> float:
    """Summed gap by gap, so that work done back to back leaves no rounding behind, however large the times are."""
    free, gaps = plan.plant.machine_by_id[machine].available_from, []
    for run in plan.queues.get(machine, ()):
        gaps.append(max(run.start - free, 0.0))
        free = max(free, run.end)
    return fsum(gaps)
