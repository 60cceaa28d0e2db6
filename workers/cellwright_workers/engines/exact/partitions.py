"""Split a plant's designs by their grouping into cells. With the cells known, every rate is, and the MILP is tight."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from cellwright_schemas.model.plant import Machine, Plant
from cellwright_workers.engines.exact.homes import cells_are_excusable, named_cells, todays_cell

FEWEST, MOST = 12, 600
"""Fewer groupings than this are quicker left to the solver; more would cost too much to build."""
MOST_MACHINES = 10
SHARD_SIZE = 10


def shards(plant: Plant) -> list[list[Plant]]:
    """Groups of plants whose designs, all together, are this plant's, but for the numbering of the cells."""
    groupings = list(islice(_groupings(plant, ()), MOST + 1)) if len(plant.machines) <= MOST_MACHINES else []
    if not FEWEST <= len(groupings) <= MOST:
        return [[plant]]
    pieces = [
        replace(plant, machines=tuple(_in_cell(plant, *pair) for pair in zip(plant.machines, cells, strict=True)))
        for cells in groupings
    ]
    count = -(-len(pieces) // SHARD_SIZE)
    return [pieces[first::count] for first in range(count)]


def by_costliest_route(plant: Plant) -> list[Plant]:
    """A plant for each machine that the operation with the dearest moves can take; none if all are fixed."""
    costs = [
        (
            plant.tariffs[part.id][True].cost * (1 if operation in (part.operations[0], part.operations[-1]) else 2),
            part,
            operation,
        )
        for part, operation in plant.operations
        if len(operation.times) > 1
    ]
    if not costs:
        return []
    _, part, operation = max(costs, key=lambda entry: entry[0])

    def routed_to(machine: str) -> Plant:
        fixed = replace(operation, times={machine: operation.times[machine]})
        routed = replace(part, operations=tuple(fixed if step is operation else step for step in part.operations))
        return plant.with_parts(lambda other: routed if other is part else other)

    return list(map(routed_to, operation.times))


def _in_cell(plant: Plant, machine: Machine, cell: int) -> Machine:
    if cells_are_excusable(plant) and machine.today and not todays_cell(plant, machine):
        # The new pin would pass for today's cell. One that does not exist stands for none.
        machine = replace(machine, current=replace(machine.today, cell=plant.cells.count + 1))
    return replace(machine, cell=cell)


def _groupings(plant: Plant, begun: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    sizes, cells = Counter(begun), range(1, plant.cells.count + 1)
    wanting = sum(max(plant.cells.min_machines - sizes[cell], 0) for cell in cells)
    if wanting > len(plant.machines) - len(begun) or max(sizes.values(), default=0) > plant.cell_capacity:
        return
    if len(begun) == len(plant.machines):
        yield begun
        return
    known = named_cells(plant) | set(begun)
    pin, fresh = plant.machines[len(begun)].cell, [cell for cell in cells if cell not in known][:1]
    for cell in [pin] if pin else [*sorted(known), *fresh]:
        yield from _groupings(plant, (*begun, cell))
