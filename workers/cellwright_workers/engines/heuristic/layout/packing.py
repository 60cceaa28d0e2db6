"""Put each machine as near to its target position as the sequence pair, the pins and the obstacles allow.

A backward pass finds how far each machine may go and still leave room for those after it; a forward pass places
them. Earlier machines thus push later ones. `corner` mirrors the floor, so that pushing can go any of four ways.
"""

import math
from typing import NamedTuple

from numpy import uint64

from cellwright_workers.engines.heuristic.arrays import (
    NONE,
    STAGGERED,
    STANDARD,
    Floats,
    Ints,
    Layout,
    Site,
    floats,
    ints,
)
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
    block_rank: Ints
    block_edge: Floats
    obstacles: Floats
    """Their edges by side, as seen from the corner."""


def blank_packing(site: Site) -> Packing:
    machines = len(site.width)
    (machine, rank_of, rank, block_rank), (size, near, far, latest, edge) = ints(4, machines), floats(5, 2, machines)
    obstacles = floats(4, len(site.obstacles))
    return Packing(machine, rank_of, rank, size, near, far, latest, ints(machines + 1), block_rank, edge, obstacles)


@inlined
def _mirrored(value: float, extent: float, flip: int) -> float:
    return extent - value if flip else value


@inlined
def _load(site: Site, layout: Layout, pair: Pair, packing: Packing, corner: int) -> int:
    machines, flip_x, flip_y, blocks, cell = len(layout.x), corner & 1, corner >> 1, 0, NONE
    order, other = (pair.rising, pair.falling) if flip_x == flip_y else (pair.falling, pair.rising)
    for place in range(machines):
        packing.rank_of[uint64(other[place])] = -place if flip_x else place
    for slot in range(machines):
        machine = uint64(order[uint64(machines - 1 - slot if flip_x else slot)])
        half_width, half_depth = half_size(site, layout, machine)
        packing.machine[slot], packing.rank[slot] = machine, packing.rank_of[machine]
        packing.size[X, slot], packing.size[Y, slot] = 2 * half_width, 2 * half_depth
        packing.near[X, slot] = _mirrored(layout.x[machine], site.floor_width, flip_x) - half_width
        packing.near[Y, slot] = _mirrored(layout.y[machine], site.floor_depth, flip_y) - half_depth
        packing.block_first[uint64(blocks)] = slot
        blocks += (slot == 0) | ((site.rules == STANDARD) & (layout.cell[machine] != cell))
        cell = layout.cell[machine]
    packing.block_first[blocks] = machines
    return blocks


@inlined
def _nearest_later(edges: Floats, ranks: Ints, own: int, end: int, x: float, y: float) -> tuple[float, float]:
    """Lower the limits to the near edges of those beside it and above it. Unsigned indices spare a test on each."""
    rank = ranks[uint64(own)]
    for later in range(uint64(own + 1), uint64(end)):
        beside, its_x, its_y = ranks[later] > rank, edges[X, later], edges[Y, later]
        x, y = min(x, its_x if beside else math.inf), min(y, math.inf if beside else its_y)
    return x, y


@inlined
def _farthest_earlier(edges: Floats, ranks: Ints, first: int, own: int, x: float, y: float) -> tuple[float, float]:
    """Raise the limits to the far edges of those beside it and below it."""
    rank = ranks[uint64(own)]
    for earlier in range(uint64(first), uint64(own)):
        beside, its_x, its_y = ranks[earlier] < rank, edges[X, earlier], edges[Y, earlier]
        x, y = max(x, its_x if beside else 0.0), max(y, 0.0 if beside else its_y)
    return x, y


@inlined
def _leave_room(site: Site, packing: Packing, blocks: int) -> None:
    aisle, latest = max(site.aisle, site.clearance), packing.latest
    walls = site.floor_width + site.clearance, site.floor_depth + site.clearance
    for block in range(blocks - 1, -1, -1):
        first, end = packing.block_first[block], packing.block_first[block + 1]
        packing.block_rank[block] = packing.rank[first]
        block_x, block_y = _nearest_later(packing.block_edge, packing.block_rank, block, blocks, walls[X], walls[Y])
        edge_x = edge_y = math.inf
        for own in range(end - 1, first - 1, -1):
            slot, (x, y) = uint64(own), _nearest_later(latest, packing.rank, own, end, block_x, block_y)
            x, y = x - site.clearance - packing.size[X, slot], y - site.clearance - packing.size[Y, slot]
            if site.pin_count and site.pinned[packing.machine[slot]]:
                x, y = packing.near[X, slot], packing.near[Y, slot]
            latest[X, slot], latest[Y, slot] = x, y
            edge_x, edge_y = min(edge_x, x), min(edge_y, y)
        packing.block_edge[X, block] = edge_x - aisle + site.clearance
        packing.block_edge[Y, block] = edge_y - aisle + site.clearance


@inlined
def _mirror_obstacles(site: Site, edges: Floats, corner: int) -> None:
    for index in range(len(site.obstacles)):
        left, bottom = site.obstacles[index, LEFT], site.obstacles[index, BOTTOM]
        right, top = site.obstacles[index, RIGHT], site.obstacles[index, TOP]
        if corner & 1:
            left, right = site.floor_width - right, site.floor_width - left
        if corner >> 1:
            bottom, top = site.floor_depth - top, site.floor_depth - bottom
        edges[LEFT, index], edges[BOTTOM, index], edges[RIGHT, index], edges[TOP, index] = left, bottom, right, top


@inlined
def _step_aside(site: Site, packing: Packing, slot: int, least_x: float, least_y: float) -> bool:
    """Take the shortest ways off the obstacles that keep within the slot's range; False if there is none."""
    width, depth, edges = packing.size[X, slot], packing.size[Y, slot], packing.obstacles
    for _ in range(ESCAPES):
        clear = True
        for index in range(len(site.obstacles)):
            x, y = packing.near[X, slot], packing.near[Y, slot]
            left, bottom, right, top = edges[LEFT, index], edges[BOTTOM, index], edges[RIGHT, index], edges[TOP, index]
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
def _is_blocked(site: Site, packing: Packing, x: float, y: float, width: float, depth: float) -> bool:
    deepest, edges = 0.0, packing.obstacles
    for index in range(len(site.obstacles)):
        across = min(edges[RIGHT, index] - x, x + width - edges[LEFT, index])
        deepest = max(deepest, min(across, edges[TOP, index] - y, y + depth - edges[BOTTOM, index]))
    return bool(deepest > site.tolerance[0] / 2)


@inlined
def _place(site: Site, packing: Packing, blocks: int) -> bool:
    aisle, near, far, latest = max(site.aisle, site.clearance), packing.near, packing.far, packing.latest
    lack, is_clear = 0.0, True
    for block in range(blocks):
        first, end = packing.block_first[block], packing.block_first[block + 1]
        block_x, block_y = _farthest_earlier(packing.block_edge, packing.block_rank, 0, block, 0.0, 0.0)
        edge_x = edge_y = 0.0
        for own in range(first, end):
            slot, (least_x, least_y) = uint64(own), _farthest_earlier(far, packing.rank, first, own, block_x, block_y)
            x, y, width, depth = near[X, slot], near[Y, slot], packing.size[X, slot], packing.size[Y, slot]
            lack = max(lack, least_x - latest[X, slot], least_y - latest[Y, slot])
            if not (site.pin_count and site.pinned[packing.machine[slot]]):
                near[X, slot] = x = max(least_x, min(x, latest[X, slot]))
                near[Y, slot] = y = max(least_y, min(y, latest[Y, slot]))
                if len(site.obstacles) and _is_blocked(site, packing, x, y, width, depth):
                    is_clear &= _step_aside(site, packing, own, least_x, least_y)
                    x, y = near[X, slot], near[Y, slot]
            far[X, slot], far[Y, slot] = x + width + site.clearance, y + depth + site.clearance
            edge_x, edge_y = max(edge_x, x + width), max(edge_y, y + depth)
        packing.block_edge[X, block], packing.block_edge[Y, block] = edge_x + aisle, edge_y + aisle
    return is_clear and lack <= site.tolerance[0] / 4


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
    _mirror_obstacles(site, packing.obstacles, corner)
    fits = _place(site, packing, blocks)
    for slot in range(len(layout.x)):
        machine = uint64(packing.machine[slot])
        x = _mirrored(packing.near[X, slot] + packing.size[X, slot] / 2, site.floor_width, corner & 1)
        y = _mirrored(packing.near[Y, slot] + packing.size[Y, slot] / 2, site.floor_depth, corner >> 1)
        old_x, old_y = layout.x[machine], layout.y[machine]
        # Mirroring there and back leaves rounding behind, which must not count as a move.
        moves = (abs(x - old_x) + abs(y - old_y) > site.tolerance[0] / 8) & (not site.pinned[machine])
        layout.x[machine], layout.y[machine] = x if moves else old_x, y if moves else old_y
    return fits
