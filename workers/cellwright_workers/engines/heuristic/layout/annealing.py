"""Anneal a layout against machine-to-machine flows, which is far cheaper than timing a schedule for each move."""

import math
from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import (
    NONE,
    Floats,
    Ints,
    Layout,
    RandomState,
    Schedule,
    Site,
    Work,
    floats,
    ints,
)
from cellwright_workers.engines.heuristic.basics import below, copy_layout, tolerated_rise, uniform
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.layout.geometry import violation
from cellwright_workers.engines.heuristic.layout.packing import pack
from cellwright_workers.engines.heuristic.layout.walk import NO_MOVE, Walk, begin, keep, propose, undo


class Flows(NamedTuple):
    """The machine pairs that parts travel between, and the price of one unit of distance for each."""

    source: Ints
    target: Ints
    price: Floats
    """Column 0 if the two are in different cells, column 1 if they share one."""
    link_of: Ints


def blank_flows(work: Work) -> Flows:
    links, machines = len(work.part_of), len(work.opens)
    return Flows(ints(links), ints(links), floats(links, 2), ints(machines, machines) + NONE)


@kernel
def gather_flows(work: Work, schedule: Schedule, cost_weight: float, arrival_cost: Floats, flows: Flows) -> int:
    """Fill `flows` and count them. `arrival_cost` is the price of delaying the arrival at each operation."""
    links = 0
    for operation in range(len(work.part_of)):
        if work.before[operation] == NONE:
            continue
        one = work.option_machine[schedule.option[operation]]
        other = work.option_machine[schedule.option[work.before[operation]]]
        source, target, part = min(one, other), max(one, other), work.part_of[operation]
        if source == target:
            continue
        if flows.link_of[source, target] == NONE:
            flows.link_of[source, target] = links
            flows.source[links], flows.target[links] = source, target
            flows.price[links, 0] = flows.price[links, 1] = 0.0
            links += 1
        for within in range(2):
            price = (
                cost_weight * work.travel_cost[part, within] + arrival_cost[operation] * work.travel_time[part, within]
            )
            flows.price[flows.link_of[source, target], within] += price
    for link in range(links):
        flows.link_of[flows.source[link], flows.target[link]] = NONE
    return links


@inlined
def _cost(layout: Layout, flows: Flows, links: int) -> float:
    total = 0.0
    for link in range(links):
        source, target = flows.source[link], flows.target[link]
        price = flows.price[link, 1 if layout.cell[source] == layout.cell[target] else 0]
        total += price * (abs(layout.x[source] - layout.x[target]) + abs(layout.y[source] - layout.y[target]))
    return total


@inlined
def _two_machines(flows: Flows, links: int, machines: int, rng: RandomState) -> tuple[int, int]:
    """Mostly two that exchange parts, since bringing those together is what pays."""
    kind = uniform(rng)
    if links == 0 or kind < 0.18:
        return below(rng, machines), below(rng, machines)
    link = below(rng, links)
    return (flows.source[link], flows.target[link]) if kind < 0.59 else (flows.target[link], flows.source[link])


@kernel
def anneal_layout(
    site: Site,
    layout: Layout,
    walk: Walk,
    best: Layout,
    flows: Flows,
    links: int,
    steps: int,
    temperature: float,
    penalty: float,
    packed: float,
    corner: int,
    rng: RandomState,
) -> tuple[float, float]:
    """Walk at one temperature, paying `penalty` for each unit of violation.

    Returns the last violation and the cost of `best`, the cheapest feasible layout on the way (infinite if none).
    """
    begin(site, layout, walk, rng)
    broken, cost = violation(site, layout, walk.boxes, math.inf), _cost(layout, flows, links)
    lowest = math.inf if broken else cost
    copy_layout(layout, best)
    for _ in range(steps):
        machine, other = _two_machines(flows, links, len(layout.x), rng)
        ceiling = cost + penalty * broken + tolerated_rise(rng, temperature)
        new_broken = propose(site, layout, walk, machine, other, packed, corner, ceiling / penalty, rng)
        new_cost = math.inf if new_broken == NO_MOVE else _cost(layout, flows, links)
        if new_cost + penalty * new_broken > ceiling:
            undo(layout, walk)
            continue
        keep(layout, walk)
        broken, cost = new_broken, new_cost
        if not broken and cost < lowest:
            lowest = cost
            copy_layout(layout, best)
            if links == 0:
                break
    return broken, lowest


@kernel
def separate(site: Site, layout: Layout, walk: Walk, corner: int, rng: RandomState) -> float:
    """Push overlapping machines apart, and return the violation that is left."""
    if violation(site, layout, walk.boxes, 0.0):
        begin(site, layout, walk, rng)
        pack(site, layout, walk.pair, walk.packing, corner)
    return violation(site, layout, walk.boxes, math.inf)
