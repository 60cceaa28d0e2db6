"""How far a placement is from obeying the rules of space. All of it is 0 for a feasible layout."""

import math

from cellwright_workers.engines.heuristic.arrays import CHECKER_TOLERANCE, STAGGERED, STANDARD, Layout, Site
from cellwright_workers.engines.heuristic.basics import is_home
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.layout.geometry import BOTTOM, LEFT, RIGHT, TOP, half_size, intruders
from cellwright_workers.engines.heuristic.layout.placement.space import (
    CELL,
    EXCUSED,
    HALF_DEPTH,
    HALF_WIDTH,
    MISTURNED,
    Placement,
    Space,
    X,
    Y,
)

AS_TODAY = 4
MOST_WEIGHT, DECAY = 1000.0, 0.97
DEPTH_SHARE = 0.3
"""An overlap counts by its area, which spreads machines evenly, and by its depth, which clears the last slivers."""


@inlined
def _overlap(along_x: float, along_y: float, tolerance: float, per_length: float) -> float:
    depth = min(along_x, along_y)
    return depth * (DEPTH_SHARE + max(along_x, along_y) * per_length) if depth > tolerance else 0.0


@inlined
def set_box(site: Site, space: Space, layout: Layout, state: Placement, machine: int) -> None:
    boxes = state.boxes
    boxes[X, machine], boxes[Y, machine], boxes[CELL, machine] = (
        layout.x[machine],
        layout.y[machine],
        layout.cell[machine],
    )
    boxes[HALF_WIDTH, machine], boxes[HALF_DEPTH, machine] = half_size(site, layout, machine)
    boxes[EXCUSED, machine] = space.accept_current and is_home(space.homes, layout, machine)
    boxes[MISTURNED, machine] = layout.rotated[machine] and not space.machines[machine].may_turn


@inlined
def cell_gap(site: Site, space: Space) -> float:
    """Machines of two cells are at least an aisle apart, unless cells may stand as they do today."""
    return site.aisle if site.rules == STANDARD and not space.accept_current else -math.inf


@inlined
def gap_between(gap: float, share_cell: bool, between_cells: float) -> float:
    return gap if share_cell | (gap < 0) else max(gap, between_cells)


@inlined
def among_machines(site: Site, space: Space, state: Placement, machine: int) -> float:
    boxes, gaps, total = state.boxes, space.gaps[machine], 0.0
    x, y, half_width, half_depth = (
        boxes[X, machine],
        boxes[Y, machine],
        boxes[HALF_WIDTH, machine],
        boxes[HALF_DEPTH, machine],
    )
    cell, excused, apart = boxes[CELL, machine], boxes[EXCUSED, machine], cell_gap(site, space)
    tolerance, per_length, weights = site.tolerance[0], 1 / space.spacing, state.weights[machine]
    if site.rules == STAGGERED:
        for other in range(len(gaps)):
            along_x = half_width + boxes[HALF_WIDTH, other] + gaps[other] - abs(x - boxes[X, other])
            along_y = half_depth + boxes[HALF_DEPTH, other] + gaps[other] - abs(y - boxes[Y, other])
            if max(along_x, along_y) > tolerance and not excused * boxes[EXCUSED, other]:
                total += max(along_x, 0.0) + max(along_y, 0.0)
        return total
    for other in range(len(gaps)):
        gap = gap_between(gaps[other], boxes[CELL, other] == cell, apart)
        along_x = half_width + boxes[HALF_WIDTH, other] + gap - abs(x - boxes[X, other])
        along_y = half_depth + boxes[HALF_DEPTH, other] + gap - abs(y - boxes[Y, other])
        total += (
            weights[other] * _overlap(along_x, along_y, tolerance, per_length) * (1 - excused * boxes[EXCUSED, other])
        )
    return total


@inlined
def on_floor(site: Site, space: Space, state: Placement, machine: int) -> float:
    """Against the floor's edges, the machine's zone, obstacles and aisles, and for a forbidden turn."""
    boxes, room, blocks, tolerance = state.boxes, space.machines[machine], space.blocks, site.tolerance[0]
    if site.pinned[machine] or boxes[EXCUSED, machine]:
        return 0.0
    x, y, half_width, half_depth = (
        boxes[X, machine],
        boxes[Y, machine],
        boxes[HALF_WIDTH, machine],
        boxes[HALF_DEPTH, machine],
    )
    outside = max(room.left - x, x - room.right) + half_width, max(room.bottom - y, y - room.top) + half_depth
    total = 2 * (max(outside[0], 0.0) + max(outside[1], 0.0)) if max(outside) > tolerance else 0.0
    total += boxes[MISTURNED, machine] * space.spacing
    for block in range(len(blocks)):
        margin = room.margin * blocks[block, 4]
        along_x = half_width + margin + blocks[block, HALF_WIDTH] - abs(x - blocks[block, X])
        along_y = half_depth + margin + blocks[block, HALF_DEPTH] - abs(y - blocks[block, Y])
        total += 2 * min(along_x, along_y) if min(along_x, along_y) > tolerance else 0.0
    return float(total * state.weights[machine, machine])


@inlined
def update_hull(space: Space, state: Placement, cell: int) -> None:
    """An empty cell's hull is inside out."""
    boxes, as_today = state.boxes, space.accept_current
    left = bottom = 1e150
    right = top = -1e150
    for machine in range(len(space.homes)):
        away = 0.0 if boxes[CELL, machine] == cell else 1e150
        left, right = (
            min(left, boxes[X, machine] - boxes[HALF_WIDTH, machine] + away),
            max(right, boxes[X, machine] + boxes[HALF_WIDTH, machine] - away),
        )
        bottom, top = (
            min(bottom, boxes[Y, machine] - boxes[HALF_DEPTH, machine] + away),
            max(top, boxes[Y, machine] + boxes[HALF_DEPTH, machine] - away),
        )
    for machine in range(len(space.homes) if as_today else 0):
        as_today &= boxes[CELL, machine] != cell or (boxes[EXCUSED, machine] > 0 and space.homes[machine].cell == cell)
    hull = state.hulls[cell]
    hull[LEFT], hull[BOTTOM], hull[RIGHT], hull[TOP], hull[AS_TODAY] = left, bottom, right, top, as_today


@inlined
def of_cell(site: Site, space: Space, state: Placement, cell: int) -> tuple[float, float]:
    """A cell's rectangle against those of the other cells, and against the aisles."""
    hulls, own, blocks, tolerance = state.hulls, state.hulls[cell], space.blocks, site.tolerance[0]
    tolerance, per_length = CHECKER_TOLERANCE if site.pin_count == len(space.homes) else tolerance, 0.5 / space.spacing
    among = across = 0.0
    for other in range(len(hulls)):
        along_x = site.aisle + min(own[RIGHT] - hulls[other, LEFT], hulls[other, RIGHT] - own[LEFT])
        along_y = site.aisle + min(own[TOP] - hulls[other, BOTTOM], hulls[other, TOP] - own[BOTTOM])
        if other != cell and not own[AS_TODAY] * hulls[other, AS_TODAY]:
            among += state.weights[len(space.homes) + cell, len(space.homes) + other] * _overlap(
                along_x, along_y, tolerance, per_length
            )
    for aisle in range(space.first_aisle, 0 if own[AS_TODAY] else len(blocks)):
        along_x = blocks[aisle, HALF_WIDTH] + min(own[RIGHT] - blocks[aisle, X], blocks[aisle, X] - own[LEFT])
        along_y = blocks[aisle, HALF_DEPTH] + min(own[TOP] - blocks[aisle, Y], blocks[aisle, Y] - own[BOTTOM])
        across += 2 * min(along_x, along_y) if min(along_x, along_y) > tolerance else 0.0
    return among, across


@kernel
def total_penalty(site: Site, space: Space, layout: Layout, state: Placement) -> float:
    """Also brings `boxes` and `hulls` up to date with the layout."""
    total = 0.0
    for machine in range(len(layout.x)):
        set_box(site, space, layout, state, machine)
    for machine in range(len(layout.x)):
        total += among_machines(site, space, state, machine) / 2 + on_floor(site, space, state, machine)
    for cell in range(site.cell_count):
        update_hull(space, state, cell)
    for cell in range(site.cell_count if site.rules == STANDARD else 0):
        among, across = of_cell(site, space, state, cell)
        total += among / 2 + across
    return total + (intruders(site, layout) * space.spacing if site.rules == STAGGERED else 0.0)


@inlined
def _reweighted(weight: float, overlaps: bool, growth: float) -> float:
    return min(weight * growth, MOST_WEIGHT) if overlaps else 1 + (weight - 1) * DECAY


@kernel
def reweight(site: Site, space: Space, state: Placement, growth: float) -> None:
    """Guided local search: an overlap that lasts weighs more and more, until the machines find another arrangement."""
    boxes, hulls, weights, machines = state.boxes, state.hulls, state.weights, len(space.homes)
    apart, tolerance = cell_gap(site, space), site.tolerance[0]
    for one in range(machines):
        for other in range(one):
            gap = gap_between(space.gaps[one, other], boxes[CELL, other] == boxes[CELL, one], apart)
            along_x = boxes[HALF_WIDTH, one] + boxes[HALF_WIDTH, other] + gap - abs(boxes[X, one] - boxes[X, other])
            along_y = boxes[HALF_DEPTH, one] + boxes[HALF_DEPTH, other] + gap - abs(boxes[Y, one] - boxes[Y, other])
            weights[one, other] = weights[other, one] = _reweighted(
                weights[one, other], min(along_x, along_y) > tolerance, growth
            )
        weights[one, one] = _reweighted(weights[one, one], on_floor(site, space, state, one) > 0, growth)
    for one in range(len(hulls)):
        for other in range(one):
            along_x = min(hulls[one, RIGHT] - hulls[other, LEFT], hulls[other, RIGHT] - hulls[one, LEFT])
            along_y = min(hulls[one, TOP] - hulls[other, BOTTOM], hulls[other, TOP] - hulls[one, BOTTOM])
            weight = _reweighted(
                weights[machines + one, machines + other], site.aisle + min(along_x, along_y) > tolerance, growth
            )
            weights[machines + one, machines + other] = weights[machines + other, machines + one] = weight
