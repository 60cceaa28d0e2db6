"""Swap machines between the places that they stand in, as in a quadratic assignment problem.

A swap is judged in one pass over two rows of a matrix, a hundred times faster than a move that packs the floor anew.
It does not see sizes, so a machine larger than its place is penalised, and the floor is packed once at the end.
"""

from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import NONE, Floats, Ints, Layout, RandomState, Site, floats, ints
from cellwright_workers.engines.heuristic.basics import below, tolerated_rise
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.layout.cell_moves import compact
from cellwright_workers.engines.heuristic.layout.estimate import FlowMatrix, blank_matrix, spread
from cellwright_workers.engines.heuristic.layout.flows import Flows
from cellwright_workers.engines.heuristic.layout.geometry import half_size
from cellwright_workers.engines.heuristic.layout.packing import pack
from cellwright_workers.engines.heuristic.layout.walk import Walk, begin


class Places(NamedTuple):
    matrix: FlowMatrix
    room: Floats
    """By machine, half the width and half the depth of the place that it is in."""
    first_occupant: Ints
    """By machine, the one that first stood in its place."""
    new_occupant: Ints


def blank_places(machines: int) -> Places:
    return Places(blank_matrix(machines), floats(machines, 2), ints(machines), ints(machines))


@inlined
def _misfit(site: Site, places: Places, machine: int, host: int) -> tuple[float, bool]:
    """By how much the machine is too large for the host's place, turned the better way, and whether that is turned."""
    width, depth = site.width[machine] / 2, site.depth[machine] / 2
    upright = max(width - places.room[host, 0], 0.0) + max(depth - places.room[host, 1], 0.0)
    turned = max(depth - places.room[host, 0], 0.0) + max(width - places.room[host, 1], 0.0)
    return (turned, True) if site.rotatable[machine] and turned < upright else (upright, False)


@inlined
def _change(layout: Layout, matrix: FlowMatrix, one: int, other: int) -> float:
    x, y, cell = layout.x, layout.y, layout.cell
    one_x, one_y, one_cell, other_x, other_y, other_cell = x[one], y[one], cell[one], x[other], y[other], cell[other]
    change = 0.0
    for third in range(len(x)):
        between = matrix.between[one, third] - matrix.between[other, third]
        within = matrix.within[one, third] - matrix.within[other, third]
        there = (within if cell[third] == other_cell else between) * (abs(x[third] - other_x) + abs(y[third] - other_y))
        here = (within if cell[third] == one_cell else between) * (abs(x[third] - one_x) + abs(y[third] - one_y))
        change += there - here
    mutual = matrix.within[one, other] if one_cell == other_cell else matrix.between[one, other]
    return float(change + 2 * mutual * (abs(one_x - other_x) + abs(one_y - other_y)))


@inlined
def _exchange(layout: Layout, places: Places, one: int, other: int) -> None:
    for column in (layout.x, layout.y):
        column[one], column[other] = column[other], column[one]
    for labels in (layout.cell, places.first_occupant):
        labels[one], labels[other] = labels[other], labels[one]
    for axis in range(2):
        places.room[one, axis], places.room[other, axis] = places.room[other, axis], places.room[one, axis]


@kernel
def swap_places(
    site: Site,
    layout: Layout,
    walk: Walk,
    places: Places,
    flows: Flows,
    links: int,
    steps: int,
    temperature: float,
    fit_price: float,
    corner: int,
    rng: RandomState,
) -> None:
    """Walk at one temperature. The layout may be infeasible afterwards."""
    machines = len(layout.x)
    begin(site, layout, walk, rng)
    spread(flows, links, places.matrix, 1.0)
    for machine in range(machines):
        places.first_occupant[machine] = machine
        places.room[machine, 0], places.room[machine, 1] = half_size(site, layout, machine)
    for _ in range(steps):
        one, other = below(rng, machines), below(rng, machines)
        bound = layout.cell[one] != layout.cell[other] and max(site.pinned_cell[one], site.pinned_cell[other]) != NONE
        if one == other or bound or site.pinned[one] or site.pinned[other]:
            continue
        there, back = _misfit(site, places, one, other), _misfit(site, places, other, one)
        misfit = there[0] + back[0] - _misfit(site, places, one, one)[0] - _misfit(site, places, other, other)[0]
        if fit_price * misfit + _change(layout, places.matrix, one, other) < tolerated_rise(rng, temperature):
            _exchange(layout, places, one, other)
            layout.rotated[one], layout.rotated[other] = there[1], back[1]
    spread(flows, links, places.matrix, 0.0)
    for machine in range(machines):
        places.new_occupant[places.first_occupant[machine]] = machine
    for order in (walk.pair.rising, walk.pair.falling):
        for place in range(machines):
            order[place] = places.new_occupant[order[place]]
    if not site.pin_count:
        compact(site, layout, NONE, (0.0, 0.0, site.floor_width, site.floor_depth), corner)
    pack(site, layout, walk.pair, walk.packing, corner)
