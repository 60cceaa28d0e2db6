"""A rough random layout to start from: cut the floor into one room for each cell, and shelve the machines in it."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from cellwright_schemas.model.geometry import Box
from cellwright_schemas.model.plant import Plant
from cellwright_workers.engines.heuristic.arrays import NONE, STAGGERED, STANDARD, Ints, Layout, Site, blank_layout

FEW_CELLS = 8
"""With fewer, every way to share them between two sides of a cut is tried."""
SAMPLES = 200


def rough_layout(plant: Plant, site: Site, random: Generator) -> Layout:
    """Its cells have lawful sizes and keep their pins, but its machines may still overlap."""
    count = len(plant.machines)
    layout = blank_layout(count)
    layout.x[:] = random.random(count) * site.floor_width
    layout.y[:] = random.random(count) * site.floor_depth
    layout.rotated[:] = site.rotatable & ((site.depth > site.width) ^ (random.random() < 0.3))
    apply_pins(plant, layout)
    _gather_at_pins(site, layout, random)
    floor, everyone = Box(0, 0, site.floor_width, site.floor_depth), np.arange(count)
    # Half of the layouts have cells of even sizes, which a floor that is full of equal machines needs.
    unevenness = 0.2 * (random.random() < 0.5)
    rooms = list(_cut(site, layout, floor, everyone, min(site.cell_count, count), unevenness, random))
    _number_cells(site, layout, [members for _, members in rooms])
    balance_cells(site, layout)
    if site.rules == STAGGERED:
        _put_on_diagonal(site, layout, random)
    else:
        for room, members in rooms if site.rules == STANDARD else [(floor, everyone)]:
            _shelve(site, layout, _free_part(site, room), members[~site.pinned[members]], random)
    return layout


def apply_pins(plant: Plant, layout: Layout) -> None:
    for index, machine in enumerate(plant.machines):
        if pin := machine.position:
            layout.x[index], layout.y[index], layout.rotated[index] = pin.x, pin.y, pin.rotated


def balance_cells(site: Site, layout: Layout) -> None:
    """Obey the cell pins, then move the nearest free machines until every cell has a lawful size."""
    free = site.pinned_cell == NONE
    layout.cell[~free] = site.pinned_cell[~free]
    while True:
        sizes = np.bincount(layout.cell, minlength=site.cell_count)
        if sizes.min() >= site.min_machines and sizes.max() <= site.max_machines:
            return
        needy = int(sizes.argmin())
        spare = site.max_machines if sizes.max() > site.max_machines else site.min_machines
        givers = np.flatnonzero(free & (sizes[layout.cell] > spare))
        there = layout.cell == needy if sizes[needy] else givers[:1]
        distance = abs(layout.x[givers] - layout.x[there].mean()) + abs(layout.y[givers] - layout.y[there].mean())
        layout.cell[givers[distance.argmin()]] = needy


def _gather_at_pins(site: Site, layout: Layout, random: Generator) -> None:
    """Start the machines that are pinned to a cell near each other, so that they get one room."""
    for cell in np.unique(site.pinned_cell[site.pinned_cell != NONE]):
        members = np.flatnonzero(site.pinned_cell == cell)
        host, loose = members[site.pinned[members].argmax()], members[~site.pinned[members]]
        layout.x[loose] = layout.x[host] + random.normal(0, site.width[host] / 4, len(loose))
        layout.y[loose] = layout.y[host] + random.normal(0, site.depth[host] / 4, len(loose))


def _cut(
    site: Site, layout: Layout, room: Box, members: Ints, cells: int, unevenness: float, random: Generator
) -> Iterator[tuple[Box, Ints]]:
    if cells == 1:
        yield room, members
        return
    _, axis, ordered, count, first_cells = min(
        _cuts(site, layout, room, members, cells, unevenness, random), key=lambda cut: cut[0]
    )
    area = (site.width[ordered] + site.clearance) * (site.depth[ordered] + site.clearance)
    line = _line_at_share(site, room, axis, area[:count].sum() / area.sum())
    near, far = list(room), list(room)
    near[axis + 2], far[axis] = line - site.aisle / 2, line + site.aisle / 2
    yield from _cut(site, layout, Box(*near), ordered[:count], first_cells, unevenness, random)
    yield from _cut(site, layout, Box(*far), ordered[count:], cells - first_cells, unevenness, random)


def _line_at_share(site: Site, room: Box, axis: int, share: float) -> float:
    """Where a cut leaves this share of the room's free floor on its low side, and an aisle's width for each side."""
    edges = np.linspace(room[axis] - site.aisle / 2, room[axis + 2] + site.aisle / 2, SAMPLES + 1)
    middles, low, high = (edges[1:] + edges[:-1]) / 2, room[1 - axis], room[3 - axis]
    across = (np.minimum(site.obstacles[:, 3 - axis], high) - np.maximum(site.obstacles[:, 1 - axis], low)).clip(min=0)
    blocked = (site.obstacles[:, axis] < middles[:, None]) & (middles[:, None] < site.obstacles[:, axis + 2])
    free = np.cumsum([0.0, *(high - low - blocked @ across).clip(min=1e-9 * site.floor_width)])
    return float(np.interp(share * free[-1], free, edges))


def _cuts(
    site: Site, layout: Layout, room: Box, members: Ints, cells: int, unevenness: float, random: Generator
) -> Iterator[tuple[float, int, Ints, int, int]]:
    """Every straight cut that leaves lawful cell sizes, scored: even ones across the long side that spare the pins."""
    least = max(site.min_machines, 1)
    for axis, centre in enumerate((layout.x, layout.y)):
        ordered = members[np.argsort(centre[members])]
        half = np.where(layout.rotated[ordered] == bool(axis), site.width[ordered], site.depth[ordered]) / 2
        reach = np.maximum.accumulate(np.where(site.pinned[ordered], centre[ordered] + half, -np.inf))
        onset = np.minimum.accumulate(np.where(site.pinned[ordered], centre[ordered] - half, np.inf)[::-1])[::-1]
        crosswise = (room.depth > room.width) != bool(axis)
        for first in range(1, cells) if site.pin_count or cells < FEW_CELLS else (cells // 2, cells - cells // 2):
            low = max(first * least, len(members) - (cells - first) * site.max_machines)
            high = min(first * site.max_machines, len(members) - (cells - first) * least)
            counts = np.arange(low, high + 1)
            scores = 10.0 * (onset[counts] - reach[counts - 1] < site.aisle - 1e-6) + 0.3 * crosswise
            scores += 2 * abs(counts / len(members) - first / cells) + abs(first / cells - 0.5)
            scores += unevenness * random.random(len(counts)) + 0.7 * random.random()
            yield float(scores.min()), axis, ordered, int(counts[scores.argmin()]), first


def _number_cells(site: Site, layout: Layout, groups: list[Ints]) -> None:
    """Give each group the cell that most of its machines are pinned to, if that is still to be had."""
    votes = Counter(
        (group, int(cell)) for group, members in enumerate(groups) for cell in site.pinned_cell[members] if cell != NONE
    )
    numbers: dict[int, int] = {}
    for (group, cell), _ in votes.most_common():
        if group not in numbers and cell not in numbers.values():
            numbers[group] = cell
    unused = iter(sorted(set(range(site.cell_count)) - set(numbers.values())))
    for group, members in enumerate(groups):
        layout.cell[members] = numbers[group] if group in numbers else next(unused)


def _free_part(site: Site, room: Box) -> Box:
    """The room less what lies behind a large obstacle, as in the corner of an L-shaped floor."""
    for obstacle in map(Box._make, site.obstacles.tolist()):
        parts = (
            room._replace(right=obstacle.left),
            room._replace(left=obstacle.right),
            room._replace(top=obstacle.bottom),
            room._replace(bottom=obstacle.top),
        )
        if room.overlaps(obstacle) and obstacle.width * obstacle.depth > room.width * room.depth / 4:
            room = max(parts, key=lambda part: max(part.width, 0) * max(part.depth, 0))
    return room


def _shelve(site: Site, layout: Layout, room: Box, members: Ints, random: Generator) -> None:
    width = np.where(layout.rotated, site.depth, site.width)
    depth = np.where(layout.rotated, site.width, site.depth)
    left, bottom, top = room.left, room.bottom, room.bottom
    for machine in sorted(random.permutation(members), key=lambda machine: -depth[machine]):
        if left > room.left and left + width[machine] > room.right + 1e-9:
            left, bottom = room.left, top + site.clearance
        layout.x[machine], layout.y[machine] = left + width[machine] / 2, bottom + depth[machine] / 2
        left, top = left + width[machine] + site.clearance, max(top, bottom + depth[machine])


def _put_on_diagonal(site: Site, layout: Layout, random: Generator) -> None:
    along = (np.argsort(np.argsort(layout.cell + random.random(len(layout.cell)))) + 0.5) / len(layout.cell)
    layout.x[~site.pinned] = along[~site.pinned] * site.floor_width
    layout.y[~site.pinned] = along[~site.pinned] * site.floor_depth
