"""Time a schedule of which only the machines and the order are known."""

from collections.abc import Iterable, Sequence

from cellwright_schemas.model.design import Design, Placement, Run
from cellwright_schemas.model.plant import Plant


def earliest_runs(
    plant: Plant, placements: Iterable[Placement], route: Sequence[str], priority: Sequence[float]
) -> tuple[Run, ...]:
    """Start each operation as early as it can. `route` and `priority` follow the order of `plant.operations`."""
    at = {placement.id: placement for placement in placements}
    free = {machine.id: machine.available_from for machine in plant.machines}
    first = [operation is part.operations[0] for part, operation in plant.operations]
    ranks = list(priority)
    for step in range(len(ranks)):
        ranks[step] = ranks[step] if first[step] else max(ranks[step], ranks[step - 1])
    runs: dict[int, Run] = {}
    for step in sorted(range(len(ranks)), key=ranks.__getitem__):
        (part, operation), here = plant.operations[step], at[route[step]]
        ready = part.release
        if not first[step]:
            there = at[route[step - 1]]
            ready = runs[step - 1].end + plant.tariffs[part.id][here.cell == there.cell].time * here.distance(there)
        start = _rounded(max(ready, free[here.id]))
        free[here.id] = _rounded(start + part.duration(operation, here.id))
        runs[step] = Run(part.id, operation.id, here.id, start, free[here.id])
    return tuple(runs[step] for step in range(len(ranks)))


def retimed(plant: Plant, design: Design) -> Design:
    """The design's layout, routes and order of work, at the earliest times that this plant allows."""
    by_key = {run[:2]: run for run in design.operations}
    runs = [by_key[part.id, operation.id] for part, operation in plant.operations]
    middles = [(run.start + run.end) / 2 for run in runs]
    return Design(design.machines, earliest_runs(plant, design.machines, [run.machine for run in runs], middles))


def _rounded(time: float) -> float:
    return round(time, 10 if time >= 1 else 13)
