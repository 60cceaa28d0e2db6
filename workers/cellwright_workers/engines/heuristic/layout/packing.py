"""Put each machine as near to its target position as the sequence pair, the pins and the obstacles allow.

A backward pass finds how far each machine may go and still leave room for those after it; a forward pass places
them. Earlier machines thus push later ones. `corner` mirrors the floor, so that pushing can go any of four ways.
"""

import math
from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import STAGGERED, STANDARD, Floats, Ints, Layout, Site, floats, ints
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.layout.geometry import BOTTOM, LEFT, RIGHT, TOP, half_size
from cellwright_workers.engines.heuristic.layout.sequence_pair import Pair

X, Y = range(2)
ESCAPES = 4


class Packing(NamedTuple):
    """Scratch space. A slot is a machine's place in packing order; a block is a run of slots that is one cell."""

    machine: Ints
    rank_of: Ints
    rank: Ints
    """The place in the other order: of two slots, the earlier is left if its rank is lower, else below."""
    size: Floats
    near: Floats
    """By axis and slot, the edge nearer to the corner: first as wanted, then as placed."""
    far: Floats
    latest: Floats
    block_first: Ints
    block_edge: Floats


def blank_packing(machines: int) -> Packing:
    size, near, far, latest, edge = (floats(2, machines) for _ in range(5))
    return Packing(ints(machines), ints(machines), ints(machines), size, near, far, latest, ints(machines + 1), edge)


@inlined
def _mirrored(value: float, extent: float, flip: int) -> float:
    return extent - value if flip else value


@inlined
def _load(site: Site, layout: Layout, pair: Pair, packing: Packing, corner: int) -> int:
    machines, flip_x, flip_y, blocks = len(layout.x), corner & 1, corner >> 1, 0
    order, other = (pair.rising, pair.falling) if flip_x == flip_y else (pair.falling, pair.rising)
    for place in range(machines):
        packing.rank_of[other[place]] = -place if flip_x else place
    for slot in range(machines):
        machine = packing.machine[slot] = order[machines - 1 - slot if flip_x else slot]
        half_width, half_depth = half_size(site, layout, machine)
        packing.rank[slot] = packing.rank_of[machine]
        packing.size[X, slot], packing.size[Y, slot] = 2 * half_width, 2 * half_depth
        packing.near[X, slot] = _mirrored(layout.x[machine], site.floor_width, flip_x) - half_width
        packing.near[Y, slot] = _mirrored(layout.y[machine], site.floor_depth, flip_y) - half_depth
        if slot == 0 or (site.rules == STANDARD and layout.cell[machine] != layout.cell[packing.machine[slot - 1]]):
            packing.block_first[blocks] = slot
            blocks += 1
    packing.block_first[blocks] = machines
    return blocks


@inlined
def _leave_room(site: Site, packing: Packing, blocks: int) -> None:
    aisle, rank, latest = max(site.aisle, site.clearance), packing.rank, packing.latest
    for block in range(blocks - 1, -1, -1):
        first, end = packing.block_first[block], packing.block_first[block + 1]
        block_x, block_y = site.floor_width + site.clearance, site.floor_depth + site.clearance
        for later in range(block + 1, blocks):
            beside = rank[packing.block_first[later]] > rank[first]
            block_x = min(block_x, packing.block_edge[X, later] if beside else math.inf)
            block_y = min(block_y, math.inf if beside else packing.block_edge[Y, later])
        edge_x = edge_y = math.inf
        for slot in range(end - 1, first - 1, -1):
            x, y = block_x, block_y
            for later in range(slot + 1, end):
                beside = rank[later] > rank[slot]
                x = min(x, latest[X, later] if beside else math.inf)
                y = min(y, math.inf if beside else latest[Y, later])
            x, y = x - site.clearance - packing.size[X, slot], y - site.clearance - packing.size[Y, slot]
            if site.pinned[packing.machine[slot]]:
                x, y = packing.near[X, slot], packing.near[Y, slot]
            latest[X, slot], latest[Y, slot] = x, y
            edge_x, edge_y = min(edge_x, x), min(edge_y, y)
        packing.block_edge[X, block] = edge_x - aisle + site.clearance
        packing.block_edge[Y, block] = edge_y - aisle + site.clearance


@inlined
def _obstacle(site: Site, index: int, corner: int) -> tuple[float, float, float, float]:
    left, bottom = site.obstacles[index, LEFT], site.obstacles[index, BOTTOM]
    right, top = site.obstacles[index, RIGHT], site.obstacles[index, TOP]
    if corner & 1:
        left, right = site.floor_width - right, site.floor_width - left
    if corner >> 1:
        bottom, top = site.floor_depth - top, site.floor_depth - bottom
    return left, bottom, right, top


@inlined
def _step_aside(site: Site, packing: Packing, slot: int, least_x: float, least_y: float, corner: int) -> bool:
    """Take the shortest ways off the obstacles that keep within the slot's range; False if there is none."""
    width, depth = packing.size[X, slot], packing.size[Y, slot]
    for _ in range(ESCAPES):
        clear = True
        for index in range(len(site.obstacles)):
            x, y = packing.near[X, slot], packing.near[Y, slot]
            left, bottom, right, top = _obstacle(site, index, corner)
            if min(right - x, x + width - left, top - y, y + depth - bottom) <= site.tolerance[0] / 2:
                continue
            clear, shortest = False, math.inf
            for to_x, to_y in ((right, y), (x, top), (left - width, y), (x, bottom - depth)):
                fits_x = to_x == x or least_x <= to_x <= packing.latest[X, slot] + site.tolerance[0] / 2
                fits_y = to_y == y or least_y <= to_y <= packing.latest[Y, slot] + site.tolerance[0] / 2
                if fits_x and fits_y and abs(to_x - x) + abs(to_y - y) < shortest:
                    shortest = abs(to_x - x) + abs(to_y - y)
                    packing.near[X, slot], packing.near[Y, slot] = to_x, to_y
            if shortest == math.inf:
                return False
        if clear:
            return True
    return False


@inlined
def _place(site: Site, packing: Packing, blocks: int, corner: int) -> bool:
    aisle, rank, near, far, fits = max(site.aisle, site.clearance), packing.rank, packing.near, packing.far, True
    for block in range(blocks):
        first, end = packing.block_first[block], packing.block_first[block + 1]
        block_x = block_y = edge_x = edge_y = 0.0
        for earlier in range(block):
            beside = rank[packing.block_first[earlier]] < rank[first]
            block_x = max(block_x, packing.block_edge[X, earlier] if beside else 0.0)
            block_y = max(block_y, 0.0 if beside else packing.block_edge[Y, earlier])
        for slot in range(first, end):
            x, y = block_x, block_y
            for earlier in range(first, slot):
                beside = rank[earlier] < rank[slot]
                x = max(x, far[X, earlier] if beside else 0.0)
                y = max(y, 0.0 if beside else far[Y, earlier])
            fits &= max(x - packing.latest[X, slot], y - packing.latest[Y, slot]) <= site.tolerance[0] / 4
            if not site.pinned[packing.machine[slot]]:
                near[X, slot] = max(x, min(near[X, slot], packing.latest[X, slot]))
                near[Y, slot] = max(y, min(near[Y, slot], packing.latest[Y, slot]))
                if len(site.obstacles):
                    fits &= _step_aside(site, packing, slot, x, y, corner)
            far[X, slot] = near[X, slot] + packing.size[X, slot] + site.clearance
            far[Y, slot] = near[Y, slot] + packing.size[Y, slot] + site.clearance
            edge_x, edge_y = max(edge_x, far[X, slot]), max(edge_y, far[Y, slot])
        packing.block_edge[X, block] = edge_x + aisle - site.clearance
        packing.block_edge[Y, block] = edge_y + aisle - site.clearance
    return fits


@inlined
def _line_up(site: Site, layout: Layout, order: Ints, axis: int, flip: int, latest: Floats) -> None:
    """The two passes along one axis, for the staggered rules, where every machine has a column and a row."""
    centre, extent = (layout.y, site.floor_depth) if axis else (layout.x, site.floor_width)
    machines, edge = len(order), extent
    for slot in range(machines - 1, -1, -1):
        machine = order[machines - 1 - slot if flip else slot]
        half = half_size(site, layout, machine)[axis]
        latest[slot] = _mirrored(centre[machine], extent, flip) if site.pinned[machine] else edge - half
        edge = latest[slot] - half - site.clearance
    edge = 0.0
    for slot in range(machines):
        machine = order[machines - 1 - slot if flip else slot]
        half, at = half_size(site, layout, machine)[axis], _mirrored(centre[machine], extent, flip)
        if not site.pinned[machine]:
            at = max(edge + half, min(at, latest[slot]))
            centre[machine] = _mirrored(at, extent, flip)
        edge = at + half + site.clearance


@kernel
def pack(site: Site, layout: Layout, pair: Pair, packing: Packing, corner: int) -> bool:
    """Move the machines from their targets to the nearest places allowed. True means that the layout is feasible."""
    if site.pin_count == len(layout.x):
        return False
    if site.rules == STAGGERED:
        _line_up(site, layout, pair.rising, X, corner & 1, packing.latest[X])
        _line_up(site, layout, pair.falling, Y, corner >> 1, packing.latest[Y])
        return False
    blocks = _load(site, layout, pair, packing, corner)
    _leave_room(site, packing, blocks)
    fits = _place(site, packing, blocks, corner)
    for slot in range(len(layout.x)):
        machine = packing.machine[slot]
        x = _mirrored(packing.near[X, slot] + packing.size[X, slot] / 2, site.floor_width, corner & 1)
        y = _mirrored(packing.near[Y, slot] + packing.size[Y, slot] / 2, site.floor_depth, corner >> 1)
        # Mirroring there and back leaves rounding behind, which must not count as a move.
        if abs(x - layout.x[machine]) + abs(y - layout.y[machine]) > site.tolerance[0] / 8 and not site.pinned[machine]:
            layout.x[machine], layout.y[machine] = x, y
    return fits
