"""The traffic between stops, which judges a layout far more cheaply than timing a schedule does."""

from typing import NamedTuple

from numpy import uint64

from cellwright_workers.engines.heuristic.arrays import (
    NONE,
    Floats,
    Ints,
    Layout,
    Rules,
    Schedule,
    Ways,
    Work,
    floats,
    ints,
)
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.ways import distance, share_cell


class Flows(NamedTuple):
    """The pairs of stops that parts travel between, and the price of one unit of distance for each."""

    source: Ints
    target: Ints
    """The higher number of the two, so only a target can be a dock."""
    price: Floats
    """Column 0 if the two are in different cells, column 1 if they share one."""
    link_of: Ints
    ways: Ways


def blank_flows(work: Work, ways: Ways) -> Flows:
    links, stops = len(work.part_of) + len(work.needs) + len(work.release), len(ways.stops)
    return Flows(ints(links), ints(links), floats(links, 2), ints(stops, stops) + NONE, ways)


@inlined
def _add(work: Work, flows: Flows, links: int, part: int, one: int, other: int, weights: tuple[float, float]) -> int:
    """`weights` are those of a move's cost and of its time. Returns the new number of links."""
    source, target = min(one, other), max(one, other)
    if source in (target, NONE):
        return links
    if flows.link_of[source, target] == NONE:
        flows.link_of[source, target] = links
        flows.source[links], flows.target[links] = source, target
        flows.price[links, 0] = flows.price[links, 1] = 0.0
        links += 1
    for within in range(2):
        rate = within if target < len(work.opens) - 1 else 0
        price = weights[0] * work.travel_cost[part, rate] + weights[1] * work.travel_time[part, rate]
        flows.price[flows.link_of[source, target], within] += price
    return links


@kernel
def gather_flows(
    work: Work, rules: Rules | None, schedule: Schedule, cost_weight: float, arrival_cost: Floats, flows: Flows
) -> int:
    """Fill `flows` and count them. `arrival_cost` is the price of delaying the arrival at each operation."""
    links, machine, option = 0, work.option_machine, schedule.option
    for operation in range(len(work.part_of)):
        part, here, weights = (
            work.part_of[operation],
            machine[option[operation]],
            (cost_weight, arrival_cost[operation]),
        )
        if work.before[operation] != NONE:
            links = _add(work, flows, links, part, machine[option[work.before[operation]]], here, weights)
        if rules is not None:
            if work.before[operation] == NONE:
                links = _add(work, flows, links, part, rules.parts[part].receiving, here, weights)
            if work.after[operation] == NONE:
                links = _add(work, flows, links, part, here, rules.parts[part].shipping, weights)
    for need in work.needs:
        one, other = machine[option[need.source]], machine[option[need.target]]
        links = _add(
            work, flows, links, work.part_of[need.source], one, other, (cost_weight, arrival_cost[need.target])
        )
    for link in range(links):
        flows.link_of[flows.source[link], flows.target[link]] = NONE
    return links


@inlined
def flow_cost(layout: Layout, flows: Flows, links: int, limit: float) -> float:
    """Counting may stop past `limit`."""
    total, ways = 0.0, flows.ways
    if len(ways.aisles) or len(ways.stops) > len(layout.x):
        for link in range(links):
            source, target = flows.source[link], flows.target[link]
            within = share_cell(layout, source, target)
            total += flows.price[link, int(within)] * distance(ways, layout, source, target, within)
        return total
    for link in range(links):
        source, target = uint64(flows.source[link]), uint64(flows.target[link])
        price = flows.price[link, uint64(layout.cell[source] == layout.cell[target])]
        total += price * (abs(layout.x[source] - layout.x[target]) + abs(layout.y[source] - layout.y[target]))
        # This also keeps the loop scalar, which is faster than gathering.
        if total > limit:
            break
    return total
