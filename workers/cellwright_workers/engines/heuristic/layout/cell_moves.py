"""Layout moves of whole cells. A group is a cell under the standard rules, and the whole floor under the others."""

import math

from cellwright_workers.engines.heuristic.arrays import NONE, STANDARD, Ints, Layout, RandomState, Site
from cellwright_workers.engines.heuristic.basics import below, coin, find, move_block, reverse, shift
from cellwright_workers.engines.heuristic.compiler import inlined
from cellwright_workers.engines.heuristic.layout.geometry import half_size
from cellwright_workers.engines.heuristic.layout.machine_moves import join, offset_towards, set_target, turn
from cellwright_workers.engines.heuristic.layout.sequence_pair import Pair

Edges = tuple[float, float, float, float]


@inlined
def _in_group(site: Site, layout: Layout, machine: int, cell: int) -> bool:
    return bool(cell == NONE or site.rules != STANDARD or layout.cell[machine] == cell)


@inlined
def hull(site: Site, layout: Layout, cell: int) -> Edges:
    left = bottom = math.inf
    right = top = -math.inf
    for machine in range(len(layout.x)):
        if _in_group(site, layout, machine, cell):
            half_width, half_depth = half_size(site, layout, machine)
            left, right = min(left, layout.x[machine] - half_width), max(right, layout.x[machine] + half_width)
            bottom, top = min(bottom, layout.y[machine] - half_depth), max(top, layout.y[machine] + half_depth)
    return left, bottom, right, top


@inlined
def _block(site: Site, layout: Layout, order: Ints, cell: int) -> tuple[int, int]:
    first = 0
    while not _in_group(site, layout, order[first], cell):
        first += 1
    end = first
    while end < len(order) and _in_group(site, layout, order[end], cell):
        end += 1
    return first, end


@inlined
def _translate(site: Site, layout: Layout, cell: int, step_x: float, step_y: float) -> None:
    for machine in range(len(layout.x)):
        if cell == NONE or layout.cell[machine] == cell:
            set_target(site, layout, machine, layout.x[machine] + step_x, layout.y[machine] + step_y)


@inlined
def compact(site: Site, layout: Layout, cell: int, edges: Edges, corner: int) -> None:
    """Send a group's machines, or with NONE all machines, into one corner of a rectangle."""
    for machine in range(len(layout.x)):
        if _in_group(site, layout, machine, cell):
            half_width, half_depth = half_size(site, layout, machine)
            x = edges[2] - half_width if corner & 1 else edges[0] + half_width
            set_target(site, layout, machine, x, edges[3] - half_depth if corner >> 1 else edges[1] + half_depth)


@inlined
def slide_cell(site: Site, layout: Layout, machine: int, other: int, rng: RandomState) -> bool:
    step_x, step_y = offset_towards(site, layout, machine, other, rng)
    _translate(site, layout, layout.cell[machine], step_x, step_y)
    return True


@inlined
def slide_side(site: Site, layout: Layout, machine: int, other: int, rng: RandomState) -> bool:
    """Slide a machine together with all that are level with it or behind it, in its group or on the whole floor."""
    step_x, step_y = offset_towards(site, layout, machine, other, rng)
    cell, x, y = layout.cell[machine] if coin(rng) else NONE, layout.x[machine], layout.y[machine]
    level_only = coin(rng)
    for follower in range(len(layout.x)):
        ahead = (layout.x[follower] - x) * step_x + (layout.y[follower] - y) * step_y
        if (abs(ahead) if level_only else ahead) <= 1e-9 and _in_group(site, layout, follower, cell):
            set_target(site, layout, follower, layout.x[follower] + step_x, layout.y[follower] + step_y)
    return True


@inlined
def reflect(site: Site, layout: Layout, pair: Pair, cell: int, rng: RandomState) -> bool:
    """Mirror a group along x, along y or along its diagonal, or by several of these."""
    left, bottom, right, top = hull(site, layout, cell)
    x, y, kind = (left + right) / 2, (bottom + top) / 2, 1 + below(rng, 7)
    flip_x, flip_y, transpose = kind & 1, kind >> 1 & 1, kind >> 2
    first, end = _block(site, layout, pair.rising, cell)
    start, stop = _block(site, layout, pair.falling, cell)
    for index in range(end - first):
        machine = pair.rising[first + index]
        from_x, from_y = layout.x[machine] - x, layout.y[machine] - y
        from_x, from_y = -from_x if flip_x else from_x, -from_y if flip_y else from_y
        set_target(site, layout, machine, x + (from_y if transpose else from_x), y + (from_x if transpose else from_y))
        if transpose:
            turn(site, layout, machine)
        if flip_x != flip_y:
            pair.rising[first + index], pair.falling[start + index] = pair.falling[start + index], machine
    if flip_x:
        reverse(pair.rising, first, end)
    if flip_x != transpose:
        reverse(pair.falling, start, stop)
    return True


@inlined
def swap_cells(site: Site, layout: Layout, pair: Pair, one: int, other: int) -> bool:
    for order in (pair.rising, pair.falling):
        (first, end), (start, stop) = _block(site, layout, order, one), _block(site, layout, order, other)
        if start < first:
            first, end, start, stop = start, stop, first, end
        move_block(order, first, end, stop)
        move_block(order, start - end + first, stop - end + first, first)
    here, there = hull(site, layout, one), hull(site, layout, other)
    step_x, step_y = (there[0] + there[2] - here[0] - here[2]) / 2, (there[1] + there[3] - here[1] - here[3]) / 2
    _translate(site, layout, one, step_x, step_y)
    _translate(site, layout, other, -step_x, -step_y)
    return True


@inlined
def put_cell_beside(site: Site, layout: Layout, pair: Pair, cell: int, host: int, rng: RandomState) -> bool:
    kept = below(rng, 4)
    for side in range(2):
        if side != kept:
            order = pair.falling if side else pair.rising
            (first, end), (start, stop) = _block(site, layout, order, cell), _block(site, layout, order, host)
            move_block(order, first, end, start if coin(rng) else stop)
    here, there = hull(site, layout, cell), hull(site, layout, host)
    _translate(site, layout, cell, there[0] - here[0], there[1] - here[1])
    return True


@inlined
def change_cell(site: Site, layout: Layout, pair: Pair, machine: int, rng: RandomState) -> bool:
    """Join any cell, even an empty one, and keep the machine's position as its target."""
    home, cell = layout.cell[machine], below(rng, site.cell_count)
    if cell == home or not join(site, layout, machine, cell):
        return False
    if site.rules == STANDARD:
        for order in (pair.rising, pair.falling):
            source, target = find(order, machine), 0 if coin(rng) else len(order) - 1
            for place in range(len(order)):
                if place != source and layout.cell[order[place]] == cell:
                    target = place - int(source < place) + below(rng, 2)
            shift(order, source, target)
    return True
