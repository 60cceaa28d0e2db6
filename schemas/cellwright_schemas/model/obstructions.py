"""Simple bounds that prove a plant impossible, said in plain words."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import chain

from cellwright_schemas.model.floor_obstructions import budget_obstructions, floor_obstructions
from cellwright_schemas.model.plant import Part, Plant
from cellwright_schemas.model.precision import slack

MOST_REASONS = 20


def obstructions(plant: Plant, bounds: Mapping[str, float]) -> tuple[str, ...]:
    """Why no design can exist. An empty answer proves nothing."""
    found = list(
        chain(
            cell_obstructions(plant),
            floor_obstructions(plant),
            _unreachable_bounds(plant, bounds),
            budget_obstructions(plant, bounds["relocation"]) if "relocation" in bounds else (),
        )
    )
    surplus = len(found) - MOST_REASONS
    return (*found[:MOST_REASONS], *([f"And {surplus} more."] if surplus > 0 else []))


def soonest_finish(plant: Plant, part: Part) -> float:
    """The earliest that a part could finish, with no waiting and no travel."""
    if fixed := part.operations[-1].fixed:
        return fixed.start
    work = [part.quickest(operation) for operation in part.operations if not operation.fixed]
    overlaps = part.lead and any(tariff.overlap for tariff in plant.tariffs[part.id])
    return max(part.release, plant.now) + (max(work) if overlaps else sum(work))


def cell_obstructions(plant: Plant) -> Iterator[str]:
    cells, machines, most = plant.cells, len(plant.machines), plant.cell_capacity
    pinned = Counter(machine.cell for machine in plant.machines if machine.cell)
    wanting = sum(max(cells.min_machines - pinned[cell], 0) for cell in range(1, cells.count + 1))
    if cells.count * most < machines:
        yield f"{cells.count} cells of at most {most} machines hold {cells.count * most}, but there are {machines}."
    if cells.count * cells.min_machines > machines:
        yield (
            f"{cells.count} cells of at least {cells.min_machines} machines need "
            f"{cells.count * cells.min_machines}, but there are {machines}."
        )
    elif wanting > machines - pinned.total():
        yield (
            f"The cells need {wanting} more machines to reach {cells.min_machines} each, "
            f"but only {machines - pinned.total()} are not pinned to a cell."
        )
    for cell, count in sorted(pinned.items()):
        if count > most:
            yield f"{count} machines are pinned to cell {cell}, which holds at most {most}."


def _unreachable_bounds(plant: Plant, bounds: Mapping[str, float]) -> Iterator[str]:
    soonest = (
        [max(soonest_finish(plant, part) for part in product.parts) for product in plant.products] if bounds else [0.0]
    )
    weighted = sum(product.weight * finish for product, finish in zip(plant.products, soonest, strict=False))
    for name, least in (("completion", weighted), ("makespan", max(soonest))):
        if least > bounds.get(name, least) + slack(least):
            yield f"{name.capitalize()} is at least {least:g} even with no waiting, but its bound is {bounds[name]:g}."
