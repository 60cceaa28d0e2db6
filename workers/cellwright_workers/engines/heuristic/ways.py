"""Distances between stops, directly or along the aisles."""

import math

import numpy as np

from cellwright_schemas.model.geometry import TOLERANCE
from cellwright_schemas.model.plant import Plant
from cellwright_workers.engines.heuristic.arrays import NONE, Layout, Ways, floats, offsets, records
from cellwright_workers.engines.heuristic.compiler import inlined, kernel

MOST_ENTRIES = 8
"""More equally near points than this are passed over, which can only overstate a distance."""


def ways_of(plant: Plant) -> Ways:
    network, machines = plant.floor.network, len(plant.machines)
    lines, along = (network.lines, network.along) if network else ([], [])
    aisles = records(len(lines), left=float, bottom=float, right=float, top=float, first=int, last=int)
    first = offsets(map(len, along))
    junctions, between = records(int(first[-1]), number=int, along=float), floats(0, 0)
    if network:
        aisles[:] = [(*line, first[index], first[index + 1] - 1) for index, line in enumerate(lines)]
        junctions[:] = [(number, sum(network.junctions[number])) for numbers in along for number in numbers]
        between = np.array([network.tree(root)[0] for root in range(len(network.junctions))])
    stops = records(machines + len(plant.floor.docks), x=float, y=float, entries=int)
    stops[:] = [(0.0, 0.0, NONE)] * machines + [(dock.x, dock.y, NONE) for dock in plant.floor.docks]
    columns = {"aisle": int, "along": float, "spur": float, "low": int, "high": int, "to_low": float, "to_high": float}
    entries = records((len(stops), MOST_ENTRIES), **columns)
    return Ways(plant.layout_rules != "virtual", aisles, junctions, between, stops, entries)


def own_copy(ways: Ways) -> Ways:
    return ways._replace(stops=ways.stops.copy(), entries=ways.entries.copy())


@inlined
def position(ways: Ways, layout: Layout, stop: int) -> tuple[float, float]:
    return (layout.x[stop], layout.y[stop]) if stop < len(layout.x) else (ways.stops[stop].x, ways.stops[stop].y)


@inlined
def _foot(ways: Ways, aisle: int, x: float, y: float) -> tuple[float, float]:
    """How far the aisle's nearest point is, and where it lies along the aisle, measured as x + y."""
    line = ways.aisles[aisle]
    foot_x, foot_y = min(max(x, line.left), line.right), min(max(y, line.bottom), line.top)
    return abs(x - foot_x) + abs(y - foot_y), foot_x + foot_y


@kernel
def _find_entries(ways: Ways, stop: int, x: float, y: float) -> None:
    least, count = math.inf, 0
    for aisle in range(len(ways.aisles)):
        least = min(least, _foot(ways, aisle, x, y)[0])
    for aisle in range(len(ways.aisles)):
        spur, along = _foot(ways, aisle, x, y)
        if spur <= least + TOLERANCE and count < MOST_ENTRIES:
            high = ways.aisles[aisle].first + 1
            while high < ways.aisles[aisle].last and ways.junctions[high].along < along:
                high += 1
            entry, one, other = ways.entries[stop, count], ways.junctions[high - 1], ways.junctions[high]
            entry.aisle, entry.along, entry.spur, entry.low, entry.high = aisle, along, spur, one.number, other.number
            entry.to_low, entry.to_high = spur + abs(along - one.along), spur + abs(other.along - along)
            count += 1
    ways.stops[stop].x, ways.stops[stop].y, ways.stops[stop].entries = x, y, count


@inlined
def _count_entries(ways: Ways, stop: int, x: float, y: float) -> int:
    known = ways.stops[stop]
    if known.x != x or known.y != y or known.entries == NONE:
        _find_entries(ways, stop, x, y)
    return int(known.entries)


@inlined
def share_cell(layout: Layout, one: int, other: int) -> bool:
    return bool(max(one, other) < len(layout.x) and layout.cell[one] == layout.cell[other])


@inlined
def distance(ways: Ways, layout: Layout, one: int, other: int, within: bool) -> float:
    (x, y), (other_x, other_y) = position(ways, layout, one), position(ways, layout, other)
    if not len(ways.aisles) or one == other or (within and ways.direct_within):
        return abs(x - other_x) + abs(y - other_y)
    shortest, between = math.inf, ways.between
    starts, ends = _count_entries(ways, one, x, y), _count_entries(ways, other, other_x, other_y)
    for first in range(starts):
        for second in range(ends):
            start, end = ways.entries[one, first], ways.entries[other, second]
            if start.aisle == end.aisle:
                shortest = min(shortest, start.spur + abs(start.along - end.along) + end.spur)
            else:
                by_low = min(between[start.low, end.low] + end.to_low, between[start.low, end.high] + end.to_high)
                by_high = min(between[start.high, end.low] + end.to_low, between[start.high, end.high] + end.to_high)
                shortest = min(shortest, start.to_low + by_low, start.to_high + by_high)
    return shortest


@inlined
def only_entry(ways: Ways, layout: Layout, stop: int) -> tuple[int, float, float]:
    """The stop's nearest aisle, or NONE if several are; its place along that; and how far it is from it."""
    x, y = position(ways, layout, stop)
    is_only, entry = _count_entries(ways, stop, x, y) == 1, ways.entries[stop, 0]
    return entry.aisle if is_only else NONE, entry.along, entry.spur
