"""Sentences about doubtful input, for a result's `warnings`."""

from cellwright_schemas.model.barred import barred_options
from cellwright_schemas.model.plant import Plant

MOST_NAMED = 5


def plant_warnings(plant: Plant) -> list[str]:
    barred = [f"{part.id}/{operation.id} on {machine}" for part, operation, machine in barred_options(plant)]
    if not barred:
        return []
    return [
        'A time over a thousand times as long as any operation needs is read as "never on this machine". '
        f"So no design uses, and no proof covers: {listed(barred)}."
    ]


def listed(names: list[str]) -> str:
    surplus = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {surplus} more" if surplus > 0 else "")
