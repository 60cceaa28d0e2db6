"""How far a layout is from obeying the layout rules."""

import math

from numpy import uint64

from cellwright_workers.engines.heuristic.arrays import STAGGERED, STANDARD, Floats, Layout, Site
from cellwright_workers.engines.heuristic.compiler import inlined, kernel

LEFT, BOTTOM, RIGHT, TOP = range(4)


@inlined
def half_size(site: Site, layout: Layout, machine: int | uint64) -> tuple[float, float]:
    width, depth = site.width[machine] / 2, site.depth[machine] / 2
    return (depth, width) if layout.rotated[machine] else (width, depth)


@inlined
def gaps(boxes: Floats, one: int, others: Floats, other: int) -> tuple[float, float]:
    return (
        max(boxes[one, LEFT] - others[other, RIGHT], others[other, LEFT] - boxes[one, RIGHT]),
        max(boxes[one, BOTTOM] - others[other, TOP], others[other, BOTTOM] - boxes[one, TOP]),
    )


@inlined
def fill_boxes(site: Site, layout: Layout, boxes: Floats) -> None:
    """A row for each machine's footprint, then one for each cell's hull; an empty cell's hull is inside out."""
    machines = len(layout.x)
    for hull in range(machines, machines + site.cell_count):
        boxes[hull, LEFT] = boxes[hull, BOTTOM] = math.inf
        boxes[hull, RIGHT] = boxes[hull, TOP] = -math.inf
    for machine in range(machines):
        half_width, half_depth = half_size(site, layout, machine)
        boxes[machine, LEFT], boxes[machine, RIGHT] = layout.x[machine] - half_width, layout.x[machine] + half_width
        boxes[machine, BOTTOM], boxes[machine, TOP] = layout.y[machine] - half_depth, layout.y[machine] + half_depth
        hull = machines + layout.cell[machine]
        for side in (LEFT, BOTTOM):
            boxes[hull, side] = min(boxes[hull, side], boxes[machine, side])
            boxes[hull, side + 2] = max(boxes[hull, side + 2], boxes[machine, side + 2])


@inlined
def _excess(site: Site, depth: float) -> float:
    return depth if depth > site.tolerance[0] else 0.0


@inlined
def _overlap(site: Site, boxes: Floats, one: int, other: int) -> float:
    apart = gaps(boxes, one, boxes, other)
    return _excess(site, site.clearance - (min(apart) if site.rules == STAGGERED else max(apart)))


@inlined
def intruders(site: Site, layout: Layout) -> int:
    """Under the staggered rules: how often a machine has two machines of another cell at opposite corners."""
    count = 0
    for machine in range(len(layout.x)):
        for cell in range(site.cell_count):
            corners = 0
            for other in range(len(layout.x)):
                if layout.cell[other] == cell != layout.cell[machine]:
                    east, north = layout.x[other] > layout.x[machine], layout.y[other] > layout.y[machine]
                    corners |= 1 << (2 * int(east) + int(north))
            if corners & 0b1001 == 0b1001 or corners & 0b0110 == 0b0110:
                count += 1
    return count


@kernel
def violation(site: Site, layout: Layout, boxes: Floats, limit: float, is_packed: bool) -> float:
    """The summed depth of all overlaps, which is 0 for a feasible layout. Counting may stop past `limit`.

    Packing leaves no two machines too near each other unless one is pinned, so those pairs are then passed over.
    """
    fill_boxes(site, layout, boxes)
    machines, total = len(layout.x), 0.0
    if site.rules == STANDARD:
        for hull in range(machines, machines + site.cell_count):
            for other in range(machines, hull):
                total += _excess(site, site.aisle - max(gaps(boxes, hull, boxes, other)))
    elif site.rules == STAGGERED:
        total += intruders(site, layout) * site.width[0]
    for machine in range(machines):
        if total > limit:
            break
        # Pinned machines were checked against the floor, the obstacles and each other before the search began.
        if site.pinned[machine]:
            for other in range(machines):
                total += 0.0 if site.pinned[other] else _overlap(site, boxes, machine, other)
            continue
        total += _excess(site, max(-boxes[machine, LEFT], boxes[machine, RIGHT] - site.floor_width))
        total += _excess(site, max(-boxes[machine, BOTTOM], boxes[machine, TOP] - site.floor_depth))
        for obstacle in range(len(site.obstacles)):
            total += _excess(site, -max(gaps(boxes, machine, site.obstacles, obstacle)))
        for other in range(0 if is_packed else machine):
            total += 0.0 if site.pinned[other] else _overlap(site, boxes, machine, other)
    return total
