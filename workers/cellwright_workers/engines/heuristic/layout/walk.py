"""A random walk over layouts: make a move, pack the floor, then keep it or take it back."""

from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import (
    NONE,
    STANDARD,
    Floats,
    Ints,
    Layout,
    RandomState,
    Site,
    blank_layout,
    floats,
    ints,
)
from cellwright_workers.engines.heuristic.basics import below, coin, copy_layout, find, uniform
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.layout.cell_moves import (
    change_cell,
    compact,
    hull,
    put_cell_beside,
    reflect,
    slide_cell,
    slide_side,
    swap_cells,
)
from cellwright_workers.engines.heuristic.layout.machine_moves import (
    join,
    jump,
    put_beside,
    reorder,
    slide,
    swap,
    trade_cells,
    turn,
)
from cellwright_workers.engines.heuristic.layout.packing import Packing, blank_packing, pack
from cellwright_workers.engines.heuristic.layout.sequence_pair import Pair, blank_pair, copy_pair, read_pair

NO_MOVE, REGROUPED, JUMPED, NUDGED, REARRANGED = range(5)
"""The kinds of move, by what it takes to make the layout fit again."""


class Walk(NamedTuple):
    pair: Pair
    kept: Layout
    kept_pair: Pair
    packing: Packing
    boxes: Floats
    scratch: Ints


def blank_walk(site: Site) -> Walk:
    machines = len(site.width)
    rows = machines + site.cell_count
    return Walk(
        blank_pair(machines),
        blank_layout(machines),
        blank_pair(machines),
        blank_packing(site),
        floats(rows, 4),
        ints(2, rows),
    )


@inlined
def keep(layout: Layout, walk: Walk) -> None:
    copy_layout(layout, walk.kept)
    copy_pair(walk.pair, walk.kept_pair)


@inlined
def undo(layout: Layout, walk: Walk) -> None:
    copy_layout(walk.kept, layout)
    copy_pair(walk.kept_pair, walk.pair)


@inlined
def begin(site: Site, layout: Layout, walk: Walk, rng: RandomState) -> None:
    read_pair(site, layout, walk.pair, walk.boxes, walk.scratch, rng)
    keep(layout, walk)


@inlined
def _neighbour(pair: Pair, machine: int, rng: RandomState) -> int:
    order = pair.rising if coin(rng) else pair.falling
    step = 1 + below(rng, 1 + below(rng, 4))
    return int(order[(find(order, machine) + (step if coin(rng) else -step)) % len(order)])


@inlined
def _regroup(site: Site, layout: Layout, machine: int, other: int, rng: RandomState) -> bool:
    """A change of cells alone, for which no machine moves."""
    kind = uniform(rng)
    if kind < 0.6:
        cell = layout.cell[other] if kind < 0.4 else below(rng, site.cell_count)
        return cell != layout.cell[machine] and join(site, layout, machine, cell)
    return layout.cell[machine] != layout.cell[other] and trade_cells(site, layout, machine, other)


@inlined
def _rearrange(site: Site, layout: Layout, pair: Pair, machine: int, other: int, rng: RandomState) -> bool:
    kind, cell, other_cell = uniform(rng), layout.cell[machine], layout.cell[other]
    if kind < 0.07:
        return turn(site, layout, machine)
    if kind < 0.12:
        return reflect(site, layout, pair, cell, rng)
    if kind < 0.13:
        return change_cell(site, layout, pair, machine, rng)
    if kind < 0.21 and site.rules != STANDARD:
        return _regroup(site, layout, machine, other, rng)
    if kind < 0.18 and cell != other_cell:
        if kind < 0.15:
            return swap_cells(site, layout, pair, cell, other_cell)
        return put_cell_beside(site, layout, pair, cell, other_cell, rng)
    if kind < 0.45:
        return other != machine and put_beside(site, layout, pair, machine, other, rng)
    if kind < 0.8:
        other = _neighbour(pair, other, rng) if coin(rng) else other
        return other != machine and swap(site, layout, pair, machine, other, rng)
    other = _neighbour(pair, machine, rng)
    return other != machine and reorder(site, layout, pair, machine, other, rng)


@inlined
def _nudge(site: Site, layout: Layout, machine: int, other: int, rng: RandomState) -> bool:
    kind = uniform(rng)
    if kind < 0.55:
        return slide(site, layout, machine, other, rng)
    if kind < 0.8:
        return slide_side(site, layout, machine, other, rng)
    return slide_cell(site, layout, machine, other, rng)


@kernel
def perturb(site: Site, layout: Layout, pair: Pair, machine: int, other: int, closing: bool, rng: RandomState) -> int:
    """Set the targets of a random move about two machines, and return its kind."""
    if site.pin_count == len(layout.x):
        return REGROUPED if _regroup(site, layout, machine, other, rng) else NO_MOVE
    kind = uniform(rng)
    if site.pin_count + len(site.obstacles) > 0 and kind < 0.03:
        jumps = coin(rng)
        if jumps:
            jump(site, layout, machine, rng)
        return JUMPED if _regroup(site, layout, machine, other, rng) or jumps else NO_MOVE
    if kind < (0.5 if not closing else 0.2 if site.pin_count else 0.0):
        return NUDGED if _nudge(site, layout, machine, other, rng) else NO_MOVE
    return REARRANGED if _rearrange(site, layout, pair, machine, other, rng) else NO_MOVE


@kernel
def refit(
    site: Site,
    layout: Layout,
    walk: Walk,
    machine: int,
    other: int,
    move: int,
    closing: bool,
    corner: int,
    rng: RandomState,
) -> bool:
    """Pack the floor after a move. True means that the layout is feasible; otherwise it still may be.

    `closing` also closes every gap towards `corner`: a quick way to judge an arrangement without first sliding each
    machine into place.
    """
    if move == JUMPED:
        read_pair(site, layout, walk.pair, walk.boxes, walk.scratch, rng)
    elif move != REARRANGED or not closing:
        corner = below(rng, 4)
    elif site.pin_count:
        for cell in (walk.kept.cell[machine], walk.kept.cell[other]):
            compact(site, layout, cell, hull(site, walk.kept, cell), corner)
    else:
        compact(site, layout, NONE, (0.0, 0.0, site.floor_width, site.floor_depth), corner)
    return pack(site, layout, walk.pair, walk.packing, corner)
