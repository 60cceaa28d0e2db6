"""The schemas that have a field for each objective, and the objectives' definitions as a document."""

from collections.abc import Callable
from typing import Any

from marshmallow import Schema, fields

from cellwright_schemas.model.objectives import DEFINITIONS, PAPER_OBJECTIVES, Objective
from cellwright_schemas.wire.faults import Document


def by_objective(name: str, base: type[Schema], field: Callable[[Objective], fields.Field[Any]]) -> type[Schema]:
    return type(name, (base,), {objective.name: field(objective) for objective in DEFINITIONS.values()})


def is_always_given(objective: Objective) -> bool:
    return objective.name in PAPER_OBJECTIVES


def dump_definitions() -> Document:
    """What a page needs to show any objective."""
    return {
        objective.name: {"label": objective.label, "unit": objective.unit, "meaning": objective.meaning}
        for objective in DEFINITIONS.values()
    }
