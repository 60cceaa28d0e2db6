"""Anneal a placement against flows, relocation and the penalty for broken rules."""

import math
from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import NONE, STAGGERED, STANDARD, Layout, RandomState, Site
from cellwright_workers.engines.heuristic.basics import copy_layout, is_home, relocation_cost, tolerated_rise
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.layout.flows import Flows, flow_cost
from cellwright_workers.engines.heuristic.layout.geometry import LEFT, intruders
from cellwright_workers.engines.heuristic.layout.placement.moves import propose_placement
from cellwright_workers.engines.heuristic.layout.placement.penalty import (
    among_machines,
    of_cell,
    on_floor,
    set_box,
    total_penalty,
    update_hull,
)
from cellwright_workers.engines.heuristic.layout.placement.space import Placement, Space
from cellwright_workers.engines.heuristic.ways import distance, only_entry, position

HOMING = 0.15
STEPS_PER_REWEIGHTING, GROWTH = 30, 1.1
"""Guided local search: the steps for each machine between two calls of `reweight`, and a weight's growth in one."""


class Prices(NamedTuple):
    overlap: float
    relocation: float
    budget: float
    overspending: float
    """For each unit of relocation past the budget."""


@inlined
def _list_links(flows: Flows, links: int, state: Placement) -> None:
    """Sort the flows by machine."""
    first, machines = state.first_link, state.boxes.shape[1]
    for machine in range(len(first)):
        first[machine] = 0
    for link in range(links):
        for stop in (flows.source[link], flows.target[link]):
            if stop < machines:
                first[stop + 2] += 1
    for machine in range(2, len(first)):
        first[machine] += first[machine - 1]
    for link in range(links):
        for stop, other in ((flows.source[link], flows.target[link]), (flows.target[link], flows.source[link])):
            if stop < machines:
                entry = state.links[first[stop + 1]]
                entry.other, entry.between, entry.within = other, flows.price[link, 0], flows.price[link, 1]
                first[stop + 1] += 1


@inlined
def _update_access(layout: Layout, flows: Flows, state: Placement, stop: int) -> None:
    if len(flows.ways.aisles):
        access = state.access[stop]
        access.aisle, access.along, access.spur = only_entry(flows.ways, layout, stop)


@inlined
def _flow_cost_of(layout: Layout, flows: Flows, state: Placement, machine: int) -> float:
    ways, own, total = flows.ways, state.access[machine], 0.0
    for link in range(state.first_link[machine], state.first_link[machine + 1]):
        flow = state.links[link]
        within = flow.other < len(layout.x) and layout.cell[flow.other] == layout.cell[machine]
        if not len(ways.aisles) or (within and ways.direct_within):
            x, y = position(ways, layout, flow.other)
            length = abs(x - layout.x[machine]) + abs(y - layout.y[machine])
        elif own.aisle == state.access[flow.other].aisle != NONE:
            length = own.spur + abs(own.along - state.access[flow.other].along) + state.access[flow.other].spur
        else:
            length = distance(ways, layout, machine, flow.other, within)
        total += (flow.within if within else flow.between) * length
    return total


@inlined
def _exchange(layout: Layout, state: Placement, index: int) -> None:
    """Swap a machine's state with its entry in the list, which applies a move or undoes it."""
    entry = state.moved[index]
    machine = entry.machine
    state.sizes[layout.cell[machine]] -= 1
    state.sizes[entry.cell] += 1
    layout.x[machine], entry.x = entry.x, layout.x[machine]
    layout.y[machine], entry.y = entry.y, layout.y[machine]
    layout.rotated[machine], entry.rotated = entry.rotated, layout.rotated[machine]
    layout.cell[machine], entry.cell = entry.cell, layout.cell[machine]


@inlined
def _overlap_change(site: Site, space: Space, layout: Layout, state: Placement, was_feasible: bool) -> float:
    """Bring the boxes up to the applied move one by one, so that each step is a change of one machine."""
    change = 0.0
    for index in range(state.listed[0]):
        machine = state.moved[index].machine
        if index or not was_feasible:
            change -= among_machines(site, space, state, machine) + on_floor(site, space, state, machine)
        set_box(site, space, layout, state, machine)
        change += among_machines(site, space, state, machine) + on_floor(site, space, state, machine)
    return change


@inlined
def _hull_change(site: Site, space: Space, layout: Layout, state: Placement) -> float:
    change = 0.0
    for index in range(state.listed[0]):
        for cell in (state.moved[index].cell, layout.cell[state.moved[index].machine]):
            if state.kept_hulls[cell, LEFT] == math.inf:
                for side in range(5):
                    state.kept_hulls[cell, side] = state.hulls[cell, side]
                among, across = of_cell(site, space, state, cell)
                update_hull(space, state, cell)
                new_among, new_across = of_cell(site, space, state, cell)
                change += new_among + new_across - among - across
    return change


@inlined
def _release_hulls(state: Placement, restore: bool) -> None:
    for cell in range(len(state.hulls)):
        if state.kept_hulls[cell, LEFT] != math.inf:
            for side in range(5 if restore else 0):
                state.hulls[cell, side] = state.kept_hulls[cell, side]
            state.kept_hulls[cell, LEFT] = math.inf


@inlined
def _spending(prices: Prices, relocation: float) -> float:
    return prices.relocation * relocation + prices.overspending * max(relocation - prices.budget, 0.0)


@kernel
def anneal_placement(
    site: Site,
    space: Space,
    layout: Layout,
    state: Placement,
    best: Layout,
    flows: Flows,
    links: int,
    prices: Prices,
    steps: int,
    most_moves: int,
    temperature: float,
    rng: RandomState,
) -> tuple[float, float]:
    """Walk at one temperature, for so many steps or, unless `most_moves` is NONE, until so many moves are made.

    Returns the last penalty and the cost of `best`, the cheapest feasible layout on the way (infinite if none).
    """
    machines, shaped = (
        len(layout.x),
        site.rules == STANDARD and (site.cell_count > 1 or len(space.blocks) > space.first_aisle),
    )
    _list_links(flows, links, state)
    for stop in range(len(state.access)):
        _update_access(layout, flows, state, stop)
    for cell in range(site.cell_count):
        state.sizes[cell], state.kept_hulls[cell, LEFT] = 0, math.inf
    for machine in range(machines):
        state.sizes[layout.cell[machine]] += 1
    broken, relocation = total_penalty(site, space, layout, state), relocation_cost(space.homes, layout)
    cost = flow_cost(layout, flows, links, math.inf) + _spending(prices, relocation)
    inside = intruders(site, layout) if site.rules == STAGGERED else 0
    lowest, rounding = math.inf if broken else cost, 1e-10 * space.spacing
    homing = HOMING if prices.relocation or prices.overspending or space.accept_current else 0.0
    copy_layout(layout, best)
    for _ in range(steps):
        propose_placement(site, space, layout, state, homing, rng)
        count, change, new_relocation = state.listed[0], 0.0, relocation
        for index in range(count):
            machine = state.moved[index].machine
            change -= _flow_cost_of(layout, flows, state, machine)
            new_relocation += space.homes[machine].cost * is_home(space.homes, layout, machine)
            _exchange(layout, state, index)
            _update_access(layout, flows, state, machine)
            new_relocation -= space.homes[machine].cost * is_home(space.homes, layout, machine)
            change += _flow_cost_of(layout, flows, state, machine)
        change += _spending(prices, new_relocation) - _spending(prices, relocation)
        allowance = (tolerated_rise(rng, temperature) - change) / prices.overlap
        # A move can gain no more in overlap than there is, and is unlikely to gain much by its cells' rectangles.
        judged, worse, new_inside = count > 0 and allowance >= -broken, 0.0, inside
        if judged:
            worse = _overlap_change(site, space, layout, state, not broken)
            if shaped and worse <= allowance + min(broken, 2 * count * space.spacing):
                worse += _hull_change(site, space, layout, state)
            elif site.rules == STAGGERED:
                new_inside = intruders(site, layout)
                worse += (new_inside - inside) * space.spacing
        accepted = judged and worse <= allowance + rounding
        for index in range(count - 1 if not accepted else -1, -1, -1):
            _exchange(layout, state, index)
            _update_access(layout, flows, state, state.moved[index].machine)
            if judged:
                set_box(site, space, layout, state, state.moved[index].machine)
        if judged and shaped:
            _release_hulls(state, not accepted)
        if accepted:
            cost, relocation, inside, most_moves = cost + change, new_relocation, new_inside, most_moves - 1
            broken = broken + worse if broken + worse > rounding else 0.0
            if not broken and cost < lowest:
                lowest = cost
                copy_layout(layout, best)
            if not most_moves or (most_moves < 0 and not (broken or links or homing)):
                break
    return broken, lowest
