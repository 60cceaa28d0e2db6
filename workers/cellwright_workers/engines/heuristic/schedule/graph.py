"""A schedule as a graph that can be changed and re-timed a piece at a time.

Nodes are the operations, then one head for each machine, then a last node that stands for 'none' and ends at 0.
A machine's queue is a ring through its head, which ends when the machine opens.
"""

from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import (
    IDLE,
    NONE,
    Floats,
    Ints,
    Layout,
    Schedule,
    Values,
    Work,
    floats,
    ints,
)
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.schedule.objectives import add_delay_costs
from cellwright_workers.engines.heuristic.schedule.timing import arrival_lag, earliest_run, ready_time

MOST_RELOCATIONS = 24
RELOCATIONS, TOUCHED = range(2)
TRAVEL_COST, BUSY = range(2)


class Graph(NamedTuple):
    place: Ints
    """Where each operation is in the schedule's order."""
    machine: Ints
    previous: Ints
    following: Ints
    duration: Floats
    lag: Floats
    """Travel time before an operation; for a part's first, its release."""
    travel_cost: Floats
    end: Floats
    settled: Floats
    """The ends as they were before the move on trial."""
    cause: Ints
    """The node that each one waits for."""
    delay_cost: Floats
    """What the objective loses for each unit of time that a node is delayed."""
    journal: Ints
    touched: Ints
    counts: Ints
    changes: Floats
    pending: Ints
    retimed: Ints


def blank_graph(work: Work) -> Graph:
    operations = len(work.part_of)
    nodes = operations + len(work.opens) + 1
    return Graph(
        place=ints(nodes),
        machine=ints(nodes),
        previous=ints(nodes),
        following=ints(nodes),
        duration=floats(nodes),
        lag=floats(nodes),
        travel_cost=floats(nodes),
        end=floats(nodes),
        settled=floats(nodes),
        cause=ints(nodes),
        delay_cost=floats(nodes),
        journal=ints(MOST_RELOCATIONS, 3),
        touched=ints(4 * MOST_RELOCATIONS),
        counts=ints(2),
        changes=floats(2),
        pending=ints(operations // 64 + 2),
        retimed=ints(operations),
    )


@inlined
def earliest_end(work: Work, graph: Graph, operation: int) -> float:
    ready = ready_time(work, graph.end, operation, graph.lag[operation])
    return earliest_run(ready, graph.end[graph.previous[operation]], graph.duration[operation])[1]


@inlined
def cause_of(work: Work, graph: Graph, operation: int) -> int:
    """The node that the operation waits for: the one before it in its part, or on its machine."""
    ready, previous = ready_time(work, graph.end, operation, graph.lag[operation]), graph.previous[operation]
    return int(work.before[operation] if ready > graph.end[previous] else previous)


@inlined
def start_of(graph: Graph, operation: int) -> float:
    return float(graph.settled[operation] - graph.duration[operation])


@inlined
def link_after(graph: Graph, operation: int, previous: int) -> None:
    following = graph.following[previous]
    graph.previous[operation], graph.following[operation] = previous, following
    graph.following[previous] = graph.previous[following] = operation


@inlined
def unlink(graph: Graph, operation: int) -> None:
    previous, following = graph.previous[operation], graph.following[operation]
    graph.following[previous], graph.previous[following] = following, previous


@inlined
def _update_arrival(work: Work, layout: Layout, graph: Graph, operation: int) -> None:
    if operation != NONE:
        source, target = graph.machine[work.before[operation]], graph.machine[operation]
        graph.lag[operation], travel_cost = arrival_lag(work, layout, operation, source, target)
        graph.changes[TRAVEL_COST] += travel_cost - graph.travel_cost[operation]
        graph.travel_cost[operation] = travel_cost


@inlined
def assign(work: Work, layout: Layout, schedule: Schedule, graph: Graph, operation: int, option: int) -> None:
    graph.changes[BUSY] += work.option_duration[option] - graph.duration[operation]
    schedule.option[operation] = option
    graph.machine[operation], graph.duration[operation] = work.option_machine[option], work.option_duration[option]
    _update_arrival(work, layout, graph, operation)
    _update_arrival(work, layout, graph, work.after[operation])


@kernel
def build_graph(work: Work, layout: Layout, schedule: Schedule, graph: Graph) -> None:
    operations = len(work.part_of)
    for machine in range(len(work.opens)):
        head = operations + machine
        graph.previous[head] = graph.following[head] = head
        graph.end[head] = graph.settled[head] = work.opens[machine]
    for place, operation in enumerate(schedule.order):
        option = schedule.option[operation]
        graph.place[operation] = place
        graph.machine[operation], graph.duration[operation] = work.option_machine[option], work.option_duration[option]
        _update_arrival(work, layout, graph, operation)
        link_after(graph, operation, graph.previous[operations + graph.machine[operation]])
        graph.end[operation] = graph.settled[operation] = earliest_end(work, graph, operation)


@inlined
def sort_by_start(work: Work, schedule: Schedule, graph: Graph) -> None:
    """An insertion sort, as the order is nearly right. No operation passes one that it waits for."""
    order = schedule.order
    for place in range(1, len(order)):
        operation = order[place]
        start = start_of(graph, operation)
        while place and start_of(graph, order[place - 1]) > start:
            passed = order[place - 1]
            if passed == work.before[operation] or passed == graph.previous[operation]:
                break
            order[place], graph.place[passed] = passed, place
            place -= 1
        order[place], graph.place[operation] = operation, place


@kernel
def update_delay_costs(work: Work, schedule: Schedule, graph: Graph, weights: Values) -> None:
    """Pass each product's and each machine's weight back along the chain of waits that decides its end."""
    operations = len(work.part_of)
    for node in range(len(graph.delay_cost)):
        graph.delay_cost[node] = 0.0
    for head in range(operations, operations + len(work.opens)):
        graph.cause[head] = graph.previous[head]
        graph.delay_cost[graph.previous[head]] += weights[IDLE]
    add_delay_costs(work, graph.end, weights, graph.delay_cost)
    for place in range(operations - 1, -1, -1):
        operation = schedule.order[place]
        cause = graph.cause[operation] = cause_of(work, graph, operation)
        graph.delay_cost[cause] += graph.delay_cost[operation]
