"""The sequence pair: two orders of the machines that say, for every two, which side of each other they keep to.

A machine that comes first in both orders is to the left; one that comes first in `rising` alone is below.
Under the standard rules each cell's machines are adjacent in both orders, which keeps cells apart as rectangles.
Under the staggered rules `rising` is simply the order along x, and `falling` the order along y.
"""

from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import (
    CHECKER_TOLERANCE,
    STAGGERED,
    STANDARD,
    Floats,
    Ints,
    Layout,
    RandomState,
    Site,
    ints,
)
from cellwright_workers.engines.heuristic.basics import copy, uniform
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.layout.geometry import BOTTOM, LEFT, RIGHT, TOP, fill_boxes


class Pair(NamedTuple):
    rising: Ints
    """From the lower left to the upper right."""
    falling: Ints
    """From the upper left to the lower right."""


def blank_pair(machines: int) -> Pair:
    return Pair(ints(machines), ints(machines))


@inlined
def copy_pair(source: Pair, target: Pair) -> None:
    copy(source.rising, target.rising)
    copy(source.falling, target.falling)


@inlined
def _must_precede(boxes: Floats, one: int, other: int, gap: float, rising: bool) -> bool:
    left, right = boxes[other, LEFT] - boxes[one, RIGHT], boxes[one, LEFT] - boxes[other, RIGHT]
    under, over = boxes[other, BOTTOM] - boxes[one, TOP], boxes[one, BOTTOM] - boxes[other, TOP]
    ahead, behind = (max(left, under), max(right, over)) if rising else (max(left, over), max(right, under))
    return bool(behind < gap - CHECKER_TOLERANCE and ahead > behind)


@kernel
def _sort(boxes: Floats, items: Ints, gap: float, rising: bool, waiting: Ints, rng: RandomState) -> None:
    """A random topological sort that breaks the cycles of overlapping boxes where they are weakest."""
    for item in items:
        waiting[item] = 0
        for other in items:
            waiting[item] += other != item and _must_precede(boxes, other, item, gap, rising)
    for place in range(len(items)):
        best, fewest = place, len(items) + 1.0
        for index in range(place, len(items)):
            score = waiting[items[index]] + uniform(rng)
            if score < fewest:
                best, fewest = index, score
        items[place], items[best] = items[best], items[place]
        for index in range(place + 1, len(items)):
            waiting[items[index]] -= _must_precede(boxes, items[place], items[index], gap, rising)


@inlined
def _sort_along(order: Ints, coordinate: Floats) -> None:
    for machine in range(len(order)):
        place = machine
        while place and coordinate[order[place - 1]] > coordinate[machine]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = machine


@kernel
def read_pair(site: Site, layout: Layout, pair: Pair, boxes: Floats, scratch: Ints, rng: RandomState) -> None:
    """Find a pair that the layout obeys. `scratch` has two rows as long as `boxes`."""
    if site.rules == STAGGERED:
        _sort_along(pair.rising, layout.x)
        _sort_along(pair.falling, layout.y)
        return
    fill_boxes(site, layout, boxes)
    machines, hulls, count = len(layout.x), scratch[1], 0
    for hull in range(machines, machines + site.cell_count):
        if boxes[hull, LEFT] < boxes[hull, RIGHT] and (site.rules == STANDARD or not count):
            hulls[count] = hull
            count += 1
    for side in range(2):
        order, place = pair.falling if side else pair.rising, 0
        _sort(boxes, hulls[:count], site.aisle, side == 0, scratch[0], rng)
        for hull in hulls[:count]:
            first = place
            for machine in range(machines):
                if site.rules != STANDARD or machines + layout.cell[machine] == hull:
                    order[place] = machine
                    place += 1
            _sort(boxes, order[first:place], site.clearance, side == 0, scratch[0], rng)
