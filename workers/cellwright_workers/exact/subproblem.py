"""One box of the sweep, and what a solver can say about it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from cellwright_schemas.model.objectives import Objectives
from cellwright_schemas.model.rules import Scored
from cellwright_schemas.wire.design import dump_scored, restore_scored
from cellwright_schemas.wire.faults import Document


def margin(value: float) -> float:
    """How far above a known design's value the cutoff is set, so that the solver has to find that design again."""
    return 2e-6 * abs(value) + 1e-9


@dataclass(frozen=True)
class Subproblem:
    weights: Mapping[str, float]
    """The objective to minimise comes first, with weight 1; any others only break ties."""
    bounds: Mapping[str, float]

    @property
    def minimised(self) -> str:
        return next(iter(self.weights))

    @cached_property
    def name(self) -> str:
        levels = ", ".join(f"{name} <= {bound:.12g}" for name, bound in sorted(self.bounds.items()))
        return f"least {self.minimised}" + (f" with {levels}" if levels else "")

    def value(self, objectives: Objectives) -> float:
        return math.fsum(weight * objectives.of(name) for name, weight in self.weights.items())

    def holds(self, other: "Subproblem") -> bool:
        """Whether the other is the same question in a box inside this one."""
        return self.minimised == other.minimised and all(
            other.bounds.get(name, math.inf) <= bound for name, bound in self.bounds.items()
        )

    def best(self, designs: Iterable[Scored]) -> Scored | None:
        """Of equals, the first."""
        inside = (scored for scored in designs if scored.objectives.within(self.bounds))
        return min(inside, key=lambda scored: float(f"{self.value(scored.objectives):.11g}"), default=None)


@dataclass(frozen=True)
class Finding:
    """What one shard of one subproblem gave."""

    state: str
    """closed, timeout or crashed."""
    floor: float = 0.0
    """No design of the shard has a lower value."""
    design: Scored | None = None
    seconds: float = 0.0

    def dump(self) -> Document:
        floor = self.floor if math.isfinite(self.floor) else None
        return {
            "state": self.state,
            "floor": floor,
            "design": self.design and dump_scored(self.design),
            "seconds": self.seconds,
        }

    @classmethod
    def restore(cls, answer: Document) -> "Finding":
        if "lost" in answer:
            return cls(answer["lost"], seconds=answer.get("seconds", 0.0))
        floor = math.inf if answer["floor"] is None else answer["floor"]
        return cls(answer["state"], floor, answer["design"] and restore_scored(answer["design"]), answer["seconds"])
