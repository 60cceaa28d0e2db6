"""Layout moves of one or two machines. Each sets target positions, and packing then makes them fit."""

from cellwright_workers.engines.heuristic.arrays import NONE, STAGGERED, STANDARD, Layout, RandomState, Site
from cellwright_workers.engines.heuristic.basics import below, coin, find, shift, uniform
from cellwright_workers.engines.heuristic.compiler import inlined
from cellwright_workers.engines.heuristic.layout.geometry import half_size
from cellwright_workers.engines.heuristic.layout.sequence_pair import Pair


@inlined
def set_target(site: Site, layout: Layout, machine: int, x: float, y: float) -> None:
    if not site.pinned[machine]:
        layout.x[machine], layout.y[machine] = x, y


@inlined
def turn(site: Site, layout: Layout, machine: int) -> bool:
    layout.rotated[machine] ^= site.rotatable[machine]
    return bool(site.rotatable[machine])


@inlined
def join(site: Site, layout: Layout, machine: int, cell: int) -> bool:
    """Put the machine in a cell, if its pin and both cells' sizes allow it."""
    home, leaving, entering = layout.cell[machine], 0, 0
    if home == cell:
        return True
    for other in layout.cell:
        leaving += other == home
        entering += other == cell
    if site.pinned_cell[machine] != NONE or leaving <= site.min_machines or entering >= site.max_machines:
        return False
    layout.cell[machine] = cell
    return True


@inlined
def trade_cells(site: Site, layout: Layout, one: int, other: int) -> bool:
    if layout.cell[one] != layout.cell[other] and max(site.pinned_cell[one], site.pinned_cell[other]) != NONE:
        return False
    layout.cell[one], layout.cell[other] = layout.cell[other], layout.cell[one]
    return True


@inlined
def swap(site: Site, layout: Layout, pair: Pair, one: int, other: int, rng: RandomState) -> bool:
    if (site.rules == STANDARD or coin(rng)) and not trade_cells(site, layout, one, other):
        return False
    for order in (pair.rising, pair.falling):
        first, second = find(order, one), find(order, other)
        order[first], order[second] = other, one
    x, y = layout.x[one], layout.y[one]
    set_target(site, layout, one, layout.x[other], layout.y[other])
    set_target(site, layout, other, x, y)
    for machine in (one, other):
        if uniform(rng) < 0.3:
            turn(site, layout, machine)
    return True


@inlined
def put_beside(site: Site, layout: Layout, pair: Pair, machine: int, host: int, rng: RandomState) -> bool:
    if not join(site, layout, machine, layout.cell[host]) and site.rules == STANDARD:
        return False
    if uniform(rng) < 0.3:
        turn(site, layout, machine)
    after_rising, after_falling = coin(rng), coin(rng)
    for order, after in ((pair.rising, after_rising), (pair.falling, after_falling)):
        source, target = find(order, machine), find(order, host) + int(after)
        shift(order, source, target - int(source < target))
    own, hosts = half_size(site, layout, machine), half_size(site, layout, host)
    x, y, sign = layout.x[host], layout.y[host], 1.0 if after_rising else -1.0
    reach_x, reach_y = own[0] + hosts[0] + site.clearance, own[1] + hosts[1] + site.clearance
    if site.rules == STAGGERED:
        set_target(site, layout, machine, x + sign * reach_x, y + (reach_y if after_falling else -reach_y))
    elif after_rising == after_falling:
        set_target(site, layout, machine, x + sign * reach_x, y)
    else:
        set_target(site, layout, machine, x, y + sign * reach_y)
    return True


@inlined
def reorder(site: Site, layout: Layout, pair: Pair, machine: int, other: int, rng: RandomState) -> bool:
    """Pass another machine in one order only, which turns 'beside' into 'above', and line up with it."""
    if site.rules == STANDARD and layout.cell[machine] != layout.cell[other]:
        return False
    order = pair.rising if coin(rng) else pair.falling
    first, second = find(order, machine), find(order, other)
    if coin(rng):
        order[first], order[second] = other, machine
    else:
        shift(order, first, second)
    if coin(rng):
        set_target(site, layout, machine, layout.x[other], layout.y[other])
    return True


@inlined
def offset_towards(site: Site, layout: Layout, machine: int, other: int, rng: RandomState) -> tuple[float, float]:
    """A step along one axis: into line with another machine, up against it, or by a random amount."""
    axis, kind = below(rng, 2), uniform(rng)
    step = layout.y[other] - layout.y[machine] if axis else layout.x[other] - layout.x[machine]
    reach = half_size(site, layout, machine)[axis] + half_size(site, layout, other)[axis]
    if kind < 0.35:
        apart = site.rules == STANDARD and layout.cell[machine] != layout.cell[other]
        reach += max(site.aisle, site.clearance) if apart else site.clearance
        step -= reach if step > 0 else -reach
    elif kind < 0.65:
        step = reach * (2 * uniform(rng) - 1) ** 3
    return (0.0, step) if axis else (step, 0.0)


@inlined
def slide(site: Site, layout: Layout, machine: int, other: int, rng: RandomState) -> bool:
    step_x, step_y = offset_towards(site, layout, machine, other, rng)
    set_target(site, layout, machine, layout.x[machine] + step_x, layout.y[machine] + step_y)
    return step_x != 0 or step_y != 0


@inlined
def jump(site: Site, layout: Layout, machine: int, rng: RandomState) -> None:
    """Go anywhere on the floor. The caller reads a new pair from the result."""
    set_target(site, layout, machine, uniform(rng) * site.floor_width, uniform(rng) * site.floor_depth)
