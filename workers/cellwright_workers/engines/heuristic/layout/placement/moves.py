"""Random moves of a placement. Each lists the new states of some machines, for the annealer to apply and judge."""

import math

from cellwright_workers.engines.heuristic.arrays import NONE, STANDARD, Layout, RandomState, Site
from cellwright_workers.engines.heuristic.basics import below, coin, is_home, uniform
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.layout.geometry import BOTTOM, LEFT, RIGHT, TOP
from cellwright_workers.engines.heuristic.layout.placement.penalty import cell_gap, gap_between
from cellwright_workers.engines.heuristic.layout.placement.space import (
    CELL,
    HALF_DEPTH,
    HALF_WIDTH,
    Placement,
    Space,
    X,
    Y,
)

SETTLING_STEPS = 3
INDEX_BITS, RESOLUTION = 20, 1e9


@inlined
def _put(state: Placement, machine: int, x: float, y: float, rotated: bool, cell: int) -> None:
    entry = state.moved[state.listed[0]]
    entry.machine, entry.x, entry.y, entry.rotated, entry.cell = machine, x, y, rotated, cell
    state.listed[0] += 1


@inlined
def _is_listed(state: Placement, machine: int, among: int) -> bool:
    listed = False
    for index in range(among):
        listed |= state.moved[index].machine == machine
    return listed


@inlined
def _half(site: Site, machine: int, rotated: bool) -> tuple[float, float]:
    width, depth = site.width[machine] / 2, site.depth[machine] / 2
    return (depth, width) if rotated else (width, depth)


@inlined
def _orientation(site: Site, layout: Layout, machine: int, turn: bool) -> bool:
    """One that may not be turned is upright anywhere but, perhaps, where it stands today."""
    return bool(site.rotatable[machine] and layout.rotated[machine] != turn)


@inlined
def _may_join(site: Site, state: Placement, machine: int, home: int, cell: int) -> bool:
    is_free = site.pinned_cell[machine] == NONE
    return bool(
        home == cell or (is_free and state.sizes[home] > site.min_machines and state.sizes[cell] < site.max_machines)
    )


@inlined
def _may_trade(site: Site, layout: Layout, one: int, other: int) -> bool:
    return bool(layout.cell[one] == layout.cell[other] or max(site.pinned_cell[one], site.pinned_cell[other]) == NONE)


@inlined
def _keyed(value: float, scale: float, index: int) -> int:
    """A rounded value with an index in its low bits. The least of these is found by a loop that can be vectorised."""
    return (int(min(max(value * scale, -1e12), 1e12)) << INDEX_BITS) + index


@inlined
def _nearest(space: Space, state: Placement, x: float, y: float, besides: int) -> int:
    least, scale = _keyed(1e12, 1.0, besides), RESOLUTION / space.spacing
    for other in range(len(space.homes)):
        length = abs(state.boxes[X, other] - x) + abs(state.boxes[Y, other] - y)
        least = min(least, _keyed(length + (1e100 if other == besides else 0.0), scale, other))
    return least & ((1 << INDEX_BITS) - 1)


@inlined
def _partner(state: Placement, machine: int, rng: RandomState) -> int:
    """Mostly a machine that it exchanges parts with."""
    first, end, machines = state.first_link[machine], state.first_link[machine + 1], state.boxes.shape[1]
    other = state.links[first + below(rng, end - first)].other if end > first and uniform(rng) < 0.85 else machines
    return int(other) if other < machines else below(rng, machines)


@kernel
def _settle(site: Site, space: Space, state: Placement, index: int, steps: int, rng: RandomState) -> None:
    """Keep a listed machine in its rectangle, and push it out of what it overlaps most, to exact contact."""
    entry, boxes, blocks = state.moved[index], state.boxes, space.blocks
    machine, room, apart = entry.machine, space.machines[entry.machine], cell_gap(site, space)
    half_width, half_depth = _half(site, machine, entry.rotated)
    # In a swap, the other machine is about to leave.
    partner = state.moved[0 if index else state.listed[0] - 1].machine
    gaps, cell, scale = space.gaps[machine], entry.cell, RESOLUTION / space.spacing
    for step in range(steps + 1):
        entry.x = min(max(entry.x, room.left + half_width), room.right - half_width)
        entry.y = min(max(entry.y, room.bottom + half_depth), room.top - half_depth)
        if step == steps:
            return
        x, y, least = entry.x, entry.y, 0
        for other in range(len(gaps)):
            gap = gap_between(gaps[other], boxes[CELL, other] == cell, apart)
            along_x = half_width + boxes[HALF_WIDTH, other] + gap - abs(x - boxes[X, other])
            along_y = half_depth + boxes[HALF_DEPTH, other] + gap - abs(y - boxes[Y, other])
            least = min(least, _keyed(0.0 if other == partner else -min(along_x, along_y), scale, other))
        other, deepest = least & ((1 << INDEX_BITS) - 1), max(-(least >> INDEX_BITS) / scale, site.tolerance[0])
        gap = gap_between(gaps[other], boxes[CELL, other] == cell, apart)
        reach_x, reach_y = half_width + boxes[HALF_WIDTH, other] + gap, half_depth + boxes[HALF_DEPTH, other] + gap
        worst = (boxes[X, other], boxes[Y, other], reach_x if least < 0 else 0.0, reach_y)
        for block in range(len(blocks)):
            gap = room.margin * blocks[block, 4]
            reach_x, reach_y = (
                half_width + blocks[block, HALF_WIDTH] + gap,
                half_depth + blocks[block, HALF_DEPTH] + gap,
            )
            depth = min(reach_x - abs(x - blocks[block, X]), reach_y - abs(y - blocks[block, Y]))
            if depth > deepest:
                deepest, worst = depth, (blocks[block, X], blocks[block, Y], reach_x, reach_y)
        x, y, reach_x, reach_y = worst
        if not reach_x:
            return
        if (reach_x - abs(entry.x - x) < reach_y - abs(entry.y - y)) == (uniform(rng) < 0.85):
            entry.x = x + math.copysign(reach_x, entry.x - x + 1e-12 * (uniform(rng) - 0.5))
        else:
            entry.y = y + math.copysign(reach_y, entry.y - y + 1e-12 * (uniform(rng) - 0.5))


@kernel
def _shift_lane(
    site: Site, layout: Layout, state: Placement, host: int, axis: int, start: float, end: float, step: float
) -> None:
    """Shift along an axis the machines that are in line with the host, with centres between `start` and `end`."""
    boxes, listed = state.boxes, state.listed[0]
    across, half = boxes[1 - axis, host], boxes[HALF_DEPTH - axis, host]
    for machine in range(len(layout.x)):
        in_line = abs(boxes[1 - axis, machine] - across) < half + boxes[HALF_DEPTH - axis, machine]
        between = min(start, end) < boxes[axis, machine] < max(start, end)
        if in_line and between and not (site.pinned[machine] or _is_listed(state, machine, listed)):
            x, y = layout.x[machine] + (0.0 if axis else step), layout.y[machine] + (step if axis else 0.0)
            _put(state, machine, x, y, layout.rotated[machine], layout.cell[machine])


@inlined
def _lane_end(
    site: Site, layout: Layout, state: Placement, host: int, axis: int, sign: float, rng: RandomState
) -> float:
    """Where a push along a lane ends: at the edge of the host's cell, a few machines on, or nowhere."""
    if site.rules == STANDARD and coin(rng):
        return float(state.hulls[layout.cell[host], axis + (2 if sign > 0 else 0)])
    reach = 2 * state.boxes[HALF_WIDTH + axis, host] * (1 + 3 * uniform(rng)) if coin(rng) else 1e150
    return float(state.boxes[axis, host] + sign * reach)


@inlined
def _step(space: Space, rng: RandomState) -> float:
    draw = 2 * uniform(rng) - 1
    return draw * draw * draw * space.spacing


@inlined
def _free_way(site: Site, space: Space, state: Placement, machine: int, axis: int, sign: float) -> float:
    """How far the machine can slide before it touches another, an obstacle or an aisle."""
    boxes, blocks, apart, way, tolerance = state.boxes, space.blocks, cell_gap(site, space), 1e150, site.tolerance[0]
    along, across = boxes[axis, machine], boxes[1 - axis, machine]
    half, half_across = boxes[HALF_WIDTH + axis, machine], boxes[HALF_DEPTH - axis, machine]
    for other in range(len(space.homes)):
        gap = gap_between(space.gaps[machine, other], boxes[CELL, other] == boxes[CELL, machine], apart)
        in_line = abs(boxes[1 - axis, other] - across) < half_across + boxes[HALF_DEPTH - axis, other] + gap - tolerance
        ahead = sign * (boxes[axis, other] - along)
        way = min(way, ahead - half - boxes[HALF_WIDTH + axis, other] - gap if in_line & (ahead > 0) else 1e150)
    for block in range(len(blocks)):
        gap, ahead = space.machines[machine].margin * blocks[block, 4], sign * (blocks[block, axis] - along)
        if (
            ahead > 0
            and abs(blocks[block, 1 - axis] - across) < half_across + blocks[block, HALF_DEPTH - axis] + gap - tolerance
        ):
            way = min(way, ahead - half - blocks[block, HALF_WIDTH + axis] - gap)
    return way


@inlined
def _slide(site: Site, space: Space, layout: Layout, state: Placement, machine: int, rng: RandomState) -> None:
    """Along one axis, until it touches something or is in line with a partner; or it pushes its lane along."""
    axis, sign, kind = below(rng, 2), 1.0 if coin(rng) else -1.0, uniform(rng)
    here = state.boxes[axis, machine]
    if kind < 0.4:
        step = sign * _free_way(site, space, state, machine, axis, sign)
    else:
        step = state.boxes[axis, _partner(state, machine, rng)] - here
        sign = math.copysign(1.0, step)
        step = sign * min(abs(step), _free_way(site, space, state, machine, axis, sign))
    pushes = uniform(rng) < 0.25
    if pushes and coin(rng):
        step = _step(space, rng) / 2
    step = min(max(step, -site.floor_width - site.floor_depth), site.floor_width + site.floor_depth)
    x, y = layout.x[machine] + (0.0 if axis else step), layout.y[machine] + (step if axis else 0.0)
    _put(state, machine, x, y, _orientation(site, layout, machine, False), layout.cell[machine])
    _settle(site, space, state, 0, 0, rng)
    if pushes:
        step = state.moved[0].y - here if axis else state.moved[0].x - here
        _shift_lane(
            site, layout, state, machine, axis, here, _lane_end(site, layout, state, machine, axis, -sign, rng), step
        )


@inlined
def _put_beside(
    site: Site, space: Space, layout: Layout, state: Placement, machine: int, host: int, rng: RandomState
) -> None:
    """Next to the host. Sometimes the lane makes room there, and closes up where the machine was."""
    cell, boxes = layout.cell[host], state.boxes
    if not _may_join(site, state, machine, layout.cell[machine], cell):
        if site.rules == STANDARD:
            return
        cell = layout.cell[machine]
    rotated, axis, sign = (
        _orientation(site, layout, machine, uniform(rng) < 0.3),
        below(rng, 2),
        1.0 if coin(rng) else -1.0,
    )
    half, gap, here = _half(site, machine, rotated), space.gaps[machine, host], boxes[axis, machine]
    along = boxes[axis, host] + sign * (boxes[HALF_WIDTH + axis, host] + gap + half[axis])
    across = boxes[1 - axis, host] + (below(rng, 3) - 1) * (boxes[HALF_DEPTH - axis, host] - half[1 - axis])
    length, makes_room = 2 * half[axis] + gap, uniform(rng) < 0.3
    in_line = abs(boxes[1 - axis, host] - boxes[1 - axis, machine]) < boxes[HALF_DEPTH - axis, host]
    if makes_room and in_line:
        # All between the two places, the host too, move back by the machine's length.
        sign = math.copysign(1.0, boxes[axis, host] - here)
        along = boxes[axis, host] + sign * (boxes[HALF_WIDTH + axis, host] - half[axis])
    _put(state, machine, across if axis else along, along if axis else across, rotated, cell)
    if not makes_room:
        _settle(site, space, state, 0, SETTLING_STEPS * coin(rng), rng)
    elif in_line:
        _shift_lane(
            site, layout, state, machine, axis, here, boxes[axis, host] + sign * 1e-9 * space.spacing, -sign * length
        )
    else:
        end = _lane_end(site, layout, state, host, axis, sign, rng)
        _shift_lane(site, layout, state, host, axis, boxes[axis, host], end, sign * length)
        if coin(rng):
            length = 2 * boxes[HALF_WIDTH + axis, machine] + gap
            end = _lane_end(site, layout, state, machine, axis, sign, rng)
            _shift_lane(site, layout, state, machine, axis, here, end, -sign * length)


@inlined
def _swap(site: Site, space: Space, layout: Layout, state: Placement, one: int, other: int, rng: RandomState) -> None:
    """Each takes the other's place, mostly turned to suit it. Their lanes may make up the difference in length."""
    trades = (site.rules == STANDARD or coin(rng)) and _may_trade(site, layout, one, other)
    if site.pinned[other] or (site.rules == STANDARD and not trades):
        return
    boxes, kind = state.boxes, uniform(rng)
    side_x, side_y = (below(rng, 3) - 1, below(rng, 3) - 1) if kind < 0.5 else (0, 0)
    for machine, host in ((one, other), (other, one)):
        crosswise = (site.width[machine] > site.depth[machine]) != (boxes[HALF_WIDTH, host] > boxes[HALF_DEPTH, host])
        rotated = site.rotatable[machine] and crosswise == (uniform(rng) < 0.85)
        half_width, half_depth = _half(site, machine, rotated)
        x = boxes[X, host] + side_x * (boxes[HALF_WIDTH, host] - half_width)
        y = boxes[Y, host] + side_y * (boxes[HALF_DEPTH, host] - half_depth)
        _put(state, machine, x, y, rotated, layout.cell[host if trades else machine])
    if kind < 0.8:
        steps = SETTLING_STEPS * (uniform(rng) < 0.3)
        _settle(site, space, state, 0, steps, rng)
        _settle(site, space, state, 1, steps, rng)
        return
    axis, sign = below(rng, 2), 1.0 if coin(rng) else -1.0
    in_line = abs(boxes[1 - axis, one] - boxes[1 - axis, other]) < boxes[HALF_DEPTH - axis, one]
    for index in range(2):
        entry, host, far = state.moved[index], other if index == 0 else one, one if index == 0 else other
        sign = math.copysign(1.0, boxes[axis, far] - boxes[axis, host]) if in_line else sign
        growth = sign * (_half(site, entry.machine, entry.rotated)[axis] - boxes[HALF_WIDTH + axis, host])
        entry.x, entry.y = entry.x + (0.0 if axis else growth), entry.y + (growth if axis else 0.0)
        if index == 0 or not in_line:
            end = boxes[axis, far] if in_line else _lane_end(site, layout, state, host, axis, sign, rng)
            _shift_lane(site, layout, state, host, axis, boxes[axis, host], end, 2 * growth)


@inlined
def _regroup(site: Site, layout: Layout, state: Placement, machine: int, other: int, rng: RandomState) -> None:
    """A change of cells alone, for which no machine moves."""
    home, cell = layout.cell[machine], layout.cell[other] if uniform(rng) < 0.8 else below(rng, site.cell_count)
    trades = cell == layout.cell[other] and (uniform(rng) < 0.3 or not _may_join(site, state, machine, home, cell))
    if home != cell and (
        _may_trade(site, layout, machine, other) if trades else _may_join(site, state, machine, home, cell)
    ):
        _put(state, machine, layout.x[machine], layout.y[machine], layout.rotated[machine], cell)
        if trades:
            _put(state, other, layout.x[other], layout.y[other], layout.rotated[other], home)


@inlined
def _go_home(site: Site, space: Space, layout: Layout, state: Placement, machine: int, rng: RandomState) -> None:
    """Exactly to today's place. A machine that stands there now takes this one's place, or goes home itself."""
    home, cell = space.homes[machine], layout.cell[machine]
    if home.x < -1e299 or is_home(space.homes, layout, machine):
        return
    other = _nearest(space, state, home.x, home.y, machine)
    half_width, half_depth = _half(site, machine, home.rotated)
    in_the_way = (
        abs(layout.x[other] - home.x) < half_width + state.boxes[HALF_WIDTH, other] + space.gaps[machine, other]
        and abs(layout.y[other] - home.y) < half_depth + state.boxes[HALF_DEPTH, other] + space.gaps[machine, other]
    )
    if in_the_way and not (site.pinned[other] or is_home(space.homes, layout, other)):
        trades = _may_trade(site, layout, machine, other) and (site.rules == STANDARD or coin(rng))
        _put(state, machine, home.x, home.y, home.rotated, layout.cell[other] if trades else cell)
        others, others_cell = space.homes[other], cell if trades else layout.cell[other]
        if others.x > -1e299 and coin(rng):
            _put(state, other, others.x, others.y, others.rotated, others_cell)
        else:
            _put(
                state,
                other,
                layout.x[machine],
                layout.y[machine],
                _orientation(site, layout, other, coin(rng)),
                others_cell,
            )
            _settle(site, space, state, 1, SETTLING_STEPS, rng)
        return
    wanted = home.cell if 0 <= home.cell < site.cell_count and coin(rng) else layout.cell[other]
    _put(
        state, machine, home.x, home.y, home.rotated, wanted if _may_join(site, state, machine, cell, wanted) else cell
    )


@inlined
def _move_cell(
    site: Site, space: Space, layout: Layout, state: Placement, cell: int, other: int, rng: RandomState
) -> None:
    """Slide a cell, mirror it, or exchange it with another. Now and then all machines slide."""
    kind, own, others = uniform(rng), state.hulls[cell], state.hulls[other]
    step_x, step_y = (_step(space, rng) / 2, 0.0) if coin(rng) else (0.0, _step(space, rng) / 2)
    exchanges, flip_x, flip_y = kind < 0.25 and other != cell, kind < 0.5 and coin(rng), kind < 0.5 and coin(rng)
    if kind < 0.5:
        step_x = (others[LEFT] + others[RIGHT] - own[LEFT] - own[RIGHT]) / 2 if exchanges else 0.0
        step_y = (others[BOTTOM] + others[TOP] - own[BOTTOM] - own[TOP]) / 2 if exchanges else 0.0
    for machine in range(len(layout.x)):
        x, y, is_own = layout.x[machine], layout.y[machine], layout.cell[machine] == cell or kind > 0.93
        if is_own:
            x, y = own[LEFT] + own[RIGHT] - x if flip_x else x, own[BOTTOM] + own[TOP] - y if flip_y else y
        if (is_own or (exchanges and layout.cell[machine] == other)) and not site.pinned[machine]:
            sign = 1.0 if is_own else -1.0
            _put(
                state,
                machine,
                x + sign * step_x,
                y + sign * step_y,
                _orientation(site, layout, machine, False),
                layout.cell[machine],
            )
            _settle(site, space, state, state.listed[0] - 1, 0, rng)


@kernel
def propose_placement(
    site: Site, space: Space, layout: Layout, state: Placement, homing: float, rng: RandomState
) -> None:
    """`homing` is the share of moves that send a machine home. A move that lists no machine is none."""
    state.listed[0], kind, machine = 0, uniform(rng), space.movable[below(rng, len(space.movable))]
    x, y, cell, spacing = layout.x[machine], layout.y[machine], layout.cell[machine], space.spacing
    pinned_share = site.pin_count / len(layout.x)
    if kind < 0.05 + 0.4 * pinned_share or site.pinned[machine]:
        machine = below(rng, len(layout.x))
        x, y = (
            layout.x[machine] + 2 * spacing * (uniform(rng) - 0.5),
            layout.y[machine] + 2 * spacing * (uniform(rng) - 0.5),
        )
        other = _nearest(space, state, x, y, machine) if site.rules == STANDARD else _partner(state, machine, rng)
        _regroup(site, layout, state, machine, other, rng)
        return
    kind = uniform(rng)
    if uniform(rng) < homing:
        _go_home(site, space, layout, state, machine, rng)
    elif kind < 0.36:
        turns = kind < 0.04
        if kind < 0.28:
            x, y = x + _step(space, rng) * (kind < 0.2), y + _step(space, rng) * (kind > 0.12 or turns)
        _put(state, machine, x, y, _orientation(site, layout, machine, turns), cell)
        _settle(
            site, space, state, 0, 1 + below(rng, SETTLING_STEPS) if kind > 0.28 or (turns and coin(rng)) else 0, rng
        )
    elif kind < 0.39:
        x, y = uniform(rng) * site.floor_width, uniform(rng) * site.floor_depth
        wanted = (
            layout.cell[_nearest(space, state, x, y, machine)]
            if site.rules == STANDARD and uniform(rng) < 0.9
            else below(rng, site.cell_count)
        )
        cell = wanted if _may_join(site, state, machine, cell, wanted) else cell
        _put(state, machine, x, y, _orientation(site, layout, machine, coin(rng)), cell)
        _settle(site, space, state, 0, SETTLING_STEPS, rng)
    elif kind < 0.54:
        _slide(site, space, layout, state, machine, rng)
    elif kind < 0.995:
        host = _partner(state, machine, rng)
        if kind > 0.68 or coin(rng):
            # One that stands near a partner, or near the machine itself.
            near = host if uniform(rng) < 0.6 else machine
            x, y = (
                layout.x[near] + 3 * spacing * (uniform(rng) - 0.5),
                layout.y[near] + 3 * spacing * (uniform(rng) - 0.5),
            )
            host = _nearest(space, state, x, y, machine)
        if host != machine and kind < 0.68:
            _put_beside(site, space, layout, state, machine, host, rng)
        elif host != machine:
            _swap(site, space, layout, state, machine, host, rng)
    else:
        _move_cell(site, space, layout, state, cell, layout.cell[_partner(state, machine, rng)], rng)
