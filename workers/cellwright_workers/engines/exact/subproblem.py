"""One box of the sweep, and what a solver can say about it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from cellwright_schemas.model.rules import Scored
from cellwright_schemas.wire.design import dump_scored, restore_scored
from cellwright_schemas.wire.faults import Document


def margin(value: float) -> float:
    """How far above a known design's value the cutoff is set, so that the solver has to find that design again."""
    return 2e-6 * abs(value) + 4e-9


def tie(value: float) -> float:
    """How far above a value another may be and count as equal to it."""
    return 1e-9 * abs(value) + 2e-9


def is_as_good(one: Scored, other: Scored, names: Sequence[str]) -> bool:
    pairs = zip(one.objectives.pick(names), other.objectives.pick(names), strict=True)
    return all(value <= others + tie(others) for value, others in pairs)


@dataclass(frozen=True)
class Subproblem:
    """A lexicographic minimum: the least first objective, among those designs the least second, and so on."""

    objectives: Sequence[str]
    """The minimum in all of these has to be proven."""
    bounds: Mapping[str, float]
    tie_breakers: Sequence[str] = ()
    """Objectives that are not optimised. They come last, get little time, and need no proof."""

    @property
    def minimised(self) -> str:
        return self.objectives[0]

    @cached_property
    def name(self) -> str:
        levels = ", ".join(f"{name} <= {bound:.12g}" for name, bound in sorted(self.bounds.items()))
        return f"least {self.minimised}" + (f" with {levels}" if levels else "")

    def holds(self, other: "Subproblem") -> bool:
        """Whether the other is the same question in a box inside this one."""
        return self.minimised == other.minimised and all(
            other.bounds.get(name, math.inf) <= bound for name, bound in self.bounds.items()
        )

    def best(self, designs: Iterable[Scored]) -> Scored | None:
        """Of equals, the first."""
        left = [scored for scored in designs if scored.objectives.within(self.bounds)]
        for name in (*self.objectives, *self.tie_breakers) if left else ():
            least = min(scored.objectives.of(name) for scored in left)
            left = [scored for scored in left if scored.objectives.of(name) <= least + tie(least)]
        return left[0] if left else None

    def clearly_prefers(self, one: Scored, other: Scored) -> bool:
        """Whether the first is better by more than the solver's and the checker's tolerances can explain."""
        for name in self.objectives:
            value, others = one.objectives.of(name), other.objectives.of(name)
            if value > others + tie(others):
                return False
            if value < others - margin(others) / 2:
                return True
        return False


@dataclass(frozen=True)
class Finding:
    """What one shard of one subproblem gave."""

    state: str
    """closed, timeout, crashed or imprecise."""
    lower_bound: float = 0.0
    """No design of the shard is lower in the first objective."""
    design: Scored | None = None
    seconds: float = 0.0

    def dump(self) -> Document:
        lower_bound = self.lower_bound if math.isfinite(self.lower_bound) else None
        return {
            "state": self.state,
            "floor": lower_bound,
            "design": self.design and dump_scored(self.design),
            "seconds": self.seconds,
        }

    @classmethod
    def restore(cls, answer: Document) -> "Finding":
        if "lost" in answer:
            return cls(answer["lost"], seconds=answer.get("seconds", 0.0))
        lower_bound = math.inf if answer["floor"] is None else answer["floor"]
        return cls(
            answer["state"], lower_bound, answer["design"] and restore_scored(answer["design"]), answer["seconds"]
        )
