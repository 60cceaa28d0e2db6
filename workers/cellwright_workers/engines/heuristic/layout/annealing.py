"""Anneal a layout against the flows between its machines."""

import math

from cellwright_workers.engines.heuristic.arrays import (
    STAGGERED,
    Layout,
    RandomState,
    Site,
)
from cellwright_workers.engines.heuristic.basics import below, copy_layout, tolerated_rise, uniform
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.layout.estimate import FlowMatrix, estimated_change, spread
from cellwright_workers.engines.heuristic.layout.flows import Flows, flow_cost
from cellwright_workers.engines.heuristic.layout.geometry import violation
from cellwright_workers.engines.heuristic.layout.packing import pack
from cellwright_workers.engines.heuristic.layout.walk import NO_MOVE, Walk, begin, keep, perturb, refit, undo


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


@inlined
def _is_promising(layout: Layout, walk: Walk, matrix: FlowMatrix, allowance: float) -> bool:
    return allowance == math.inf or estimated_change(layout, walk.kept, matrix) <= allowance


@kernel
def anneal_layout(
    site: Site,
    layout: Layout,
    walk: Walk,
    best: Layout,
    flows: Flows,
    matrix: FlowMatrix,
    links: int,
    steps: int,
    temperature: float,
    slack: float,
    penalty: float,
    packed: float,
    corner: int,
    rng: RandomState,
) -> tuple[float, float]:
    """Walk at one temperature, paying `penalty` for each unit of violation.

    A move is not packed if its estimate is too dear by more than `slack`.
    Returns the last violation and the cost of `best`, the cheapest feasible layout on the way (infinite if none).
    """
    begin(site, layout, walk, rng)
    broken, cost = violation(site, layout, walk.boxes, math.inf, False), flow_cost(layout, flows, links, math.inf)
    lowest, is_packed = math.inf if broken else cost, site.rules != STAGGERED
    copy_layout(layout, best)
    spread(flows, links, matrix, 1.0)
    for _ in range(steps):
        machine, other = _two_machines(flows, links, len(layout.x), rng)
        ceiling, closing = cost + penalty * broken + tolerated_rise(rng, temperature), uniform(rng) < packed
        move, new_cost, new_broken = perturb(site, layout, walk.pair, machine, other, closing, rng), math.inf, 0.0
        if move != NO_MOVE and _is_promising(layout, walk, matrix, ceiling - cost + slack):
            fits = refit(site, layout, walk, machine, other, move, closing, corner, rng)
            new_cost = flow_cost(layout, flows, links, ceiling)
            if not fits and new_cost <= ceiling:
                new_broken = violation(site, layout, walk.boxes, (ceiling - new_cost) / penalty, is_packed)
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
    spread(flows, links, matrix, 0.0)
    return broken, lowest


@kernel
def separate(site: Site, layout: Layout, walk: Walk, corner: int, rng: RandomState) -> float:
    """Push overlapping machines apart, and return the violation that is left."""
    if violation(site, layout, walk.boxes, 0.0, False):
        begin(site, layout, walk, rng)
        pack(site, layout, walk.pair, walk.packing, corner)
    return violation(site, layout, walk.boxes, math.inf, False)
