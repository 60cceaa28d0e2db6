"""Checks of a plant as a whole, once each of its fields is valid."""

from itertools import chain, islice, zip_longest

from cellwright_schemas.model.plant import Plant
from cellwright_schemas.wire.references import Problem
from cellwright_schemas.wire.space_checks import SPACE_CHECKS
from cellwright_schemas.wire.time_checks import TIME_CHECKS

MOST_PROBLEMS = 200


def plant_problems(plant: Plant) -> list[Problem]:
    """Those of the first stage that has any, since each stage relies on the ones before it."""
    for time, space in zip_longest(TIME_CHECKS, SPACE_CHECKS, fillvalue=()):
        found = chain.from_iterable(check(plant) for check in (*time, *space))
        if problems := list(islice(found, MOST_PROBLEMS)):
            return problems
    return []
