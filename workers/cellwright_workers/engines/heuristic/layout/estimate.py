"""What a layout move would cost if every machine got its target and no other had to give way.

It is a pass over a few rows of a matrix, where packing the floor visits every machine, and it rules out most moves.
Flows to docks are left out.
"""

import math
from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import Floats, Layout, floats
from cellwright_workers.engines.heuristic.compiler import inlined
from cellwright_workers.engines.heuristic.layout.flows import Flows

MOST_MOVED = 16
"""With more machines than this on the move, packing is as quick."""


class FlowMatrix(NamedTuple):
    """For every two machines, the price of a unit of distance in different cells and in one. All 0 when unused."""

    between: Floats
    within: Floats


def blank_matrix(machines: int) -> FlowMatrix:
    return FlowMatrix(floats(machines, machines), floats(machines, machines))


@inlined
def spread(flows: Flows, links: int, matrix: FlowMatrix, factor: float) -> None:
    for link in range(links):
        if flows.target[link] >= len(matrix.between):
            continue
        for one, other in ((flows.source[link], flows.target[link]), (flows.target[link], flows.source[link])):
            matrix.between[one, other] = factor * flows.price[link, 0]
            matrix.within[one, other] = factor * flows.price[link, 1]


@inlined
def _has_moved(new: Layout, old: Layout, machine: int) -> bool:
    shifted = (new.x[machine] != old.x[machine]) | (new.y[machine] != old.y[machine])
    return bool(shifted | (new.cell[machine] != old.cell[machine]))


@inlined
def _pair_cost(layout: Layout, matrix: FlowMatrix, one: int, other: int) -> float:
    within, between = matrix.within[one, other], matrix.between[one, other]
    length = abs(layout.x[one] - layout.x[other]) + abs(layout.y[one] - layout.y[other])
    return float((within if layout.cell[one] == layout.cell[other] else between) * length)


@inlined
def estimated_change(new: Layout, old: Layout, matrix: FlowMatrix) -> float:
    change, moved = 0.0, 0
    for machine in range(len(new.x)):
        moved += _has_moved(new, old, machine)
    if moved > MOST_MOVED:
        return -math.inf
    for machine in range(len(new.x) if moved else 0):
        if _has_moved(new, old, machine):
            for other in range(len(new.x)):
                # A pair in which both moved comes up twice.
                share = 0.5 if _has_moved(new, old, other) else 1.0
                change += share * (_pair_cost(new, matrix, machine, other) - _pair_cost(old, matrix, machine, other))
    return change
