"""What an engine returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from cellwright_schemas.model.objectives import Objectives
from cellwright_schemas.model.rules import Scored
from cellwright_schemas.model.violation import Violation

OUTCOMES = ("optimal", "feasible", "infeasible", "unknown")


@dataclass(frozen=True)
class Baseline:
    """Today's layout with an optimised schedule. Unlike a design of the front, it may break rules."""

    scored: Scored
    violations: tuple[Violation, ...] = ()
    others: tuple[Objectives, ...] = ()
    """The values of other schedules that were found for it."""
    leanest: Scored | None = None
    """Of them all, the one of least transport, which a saving is split against."""
    noise: Mapping[str, float] = field(default_factory=dict)
    """By objective, how far independent searches of it differed."""

    @property
    def least_transport(self) -> Scored:
        return self.leanest or self.scored

    @property
    def points(self) -> tuple[Objectives, ...]:
        return self.scored.objectives, self.least_transport.objectives, *self.others

    @cached_property
    def best(self) -> Objectives:
        return Objectives(map(min, zip(*self.points, strict=True)))


@dataclass(frozen=True)
class Result:
    outcome: str
    method: str
    designs: tuple[Scored, ...] = ()
    proven: frozenset[Objectives] = frozenset()
    """The values of the designs that are proven Pareto-optimal."""
    reasons: tuple[str, ...] = ()
    subproblems: tuple[Mapping[str, Any], ...] = ()
    statistics: Mapping[str, float] = field(default_factory=dict)
    baseline: Baseline | None = None
