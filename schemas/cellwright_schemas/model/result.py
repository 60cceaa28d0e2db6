"""What an engine returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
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
