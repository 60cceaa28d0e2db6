"""Anneal a layout against the flows between its machines."""

import math

from cellwright_workers.engines.heuristic.arrays import (
    Layout,
    RandomState,
    Site,
)
from cellwright_workers.engines.heuristic.basics import below, copy_layout, tolerated_rise, uniform
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.layout.flows import Flows, flow_cost
from cellwright_workers.engines.heuristic.layout.geometry import violation
from cellwright_workers.engines.heuristic.layout.packing import pack
from cellwright_workers.engines.heuristic.layout.walk import NO_MOVE, Walk, begin, keep, propose, undo


@inlined
def _two_machines(flows: Flows, links: int, machines: int, rng: RandomState) -> tuple[int, int]:
    """Mostly two that exchange parts, since bringing those together is what pays."""
    kind = uniform(rng)
    if links == 0 or kind < 0.18:
        return below(rng, machines), below(rng, machines)
    link = below(rng, links)
    if flows.target[link] >= machines:
        return flows.source[link], below(rng, machines)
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
    broken, cost = violation(site, layout, walk.boxes, math.inf), flow_cost(layout, flows, links)
    lowest = math.inf if broken else cost
    copy_layout(layout, best)
    for _ in range(steps):
        machine, other = _two_machines(flows, links, len(layout.x), rng)
        ceiling = cost + penalty * broken + tolerated_rise(rng, temperature)
        new_broken = propose(site, layout, walk, machine, other, packed, corner, ceiling / penalty, rng)
        new_cost = math.inf if new_broken == NO_MOVE else flow_cost(layout, flows, links)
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
