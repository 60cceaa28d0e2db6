"""Tabu search on the critical path, for the makespan.

Moves take one critical operation to another place in its block or on another machine, and are judged by the longest
path through the operations that they shift, as Mastrolilli and Gambardella and as Balas and Vazacopoulos do.
"""

import math
from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import (
    NONE,
    Floats,
    Ints,
    Layout,
    RandomState,
    Schedule,
    Work,
    floats,
    ints,
)
from cellwright_workers.engines.heuristic.basics import below, coin, copy_schedule, uniform
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.schedule.graph import (
    Graph,
    assign,
    build_graph,
    earliest_end,
    link_after,
    unlink,
)
from cellwright_workers.engines.heuristic.schedule.timing import arrival_lag, earliest_run, ready_time

TABLE_SIZE = 1 << 16
NOISE = 1e-9
Choice = tuple[float, int, int, int]
"""A move's score, its operation, the option that it takes, and the node that it goes after."""


class Tabu(NamedTuple):
    tail: Floats
    """The longest path from each operation's start to the end of the schedule."""
    path: Ints
    segment: Ints
    segment_end: Floats
    waits: Ints
    order_ban: Ints
    """By a hash of two operations: until when the first may not be put before the second."""
    option_ban: Ints


def blank_tabu(work: Work) -> Tabu:
    count = len(work.part_of)
    nodes, options = count + len(work.opens) + 1, len(work.option_machine)
    return Tabu(floats(nodes), ints(count), ints(count), floats(count), ints(nodes), ints(TABLE_SIZE), ints(options))


@inlined
def _key(first: int, second: int) -> int:
    return (first * 257 + second) & (TABLE_SIZE - 1)


@inlined
def _part_tail(work: Work, graph: Graph, tabu: Tabu, operation: int) -> float:
    return float(graph.lag[work.after[operation]] + tabu.tail[work.after[operation]])


@inlined
def _retime(work: Work, schedule: Schedule, graph: Graph, tabu: Tabu) -> float:
    """Sort the operations topologically, and find their ends, their tails and the makespan."""
    order, operations, count, makespan = schedule.order, len(schedule.order), 0, 0.0
    for operation in range(operations):
        tabu.waits[operation] = int(work.before[operation] != NONE) + int(graph.previous[operation] < operations)
        if not tabu.waits[operation]:
            order[count] = operation
            count += 1
    for place in range(operations):
        operation = order[place]
        graph.end[operation] = earliest_end(work, graph, operation)
        makespan = max(makespan, graph.end[operation])
        for successor in (work.after[operation], graph.following[operation]):
            if 0 <= successor < operations:
                tabu.waits[successor] -= 1
                if not tabu.waits[successor]:
                    order[count] = successor
                    count += 1
    for place in range(operations - 1, -1, -1):
        operation = order[place]
        rest = max(_part_tail(work, graph, tabu, operation), tabu.tail[graph.following[operation]])
        tabu.tail[operation] = graph.duration[operation] + rest
    return makespan


@inlined
def _critical_path(work: Work, graph: Graph, tabu: Tabu, makespan: float, rng: RandomState) -> int:
    """Fill `tabu.path` with a random critical path, from its end back to its start, and return its length."""
    operations, node, ties, length = len(work.part_of), NONE, 0, 0
    for part in range(len(work.release)):
        last = work.first_operation[part + 1] - 1
        if graph.end[last] == makespan:
            ties += 1
            node = last if below(rng, ties) == 0 else node
    while 0 <= node < operations:
        tabu.path[length] = node
        length += 1
        ready, free = ready_time(work, graph.end, node, graph.lag[node]), graph.end[graph.previous[node]]
        node = work.before[node] if ready > free or (ready == free and coin(rng)) else graph.previous[node]
    return length


@inlined
def _may_follow(work: Work, graph: Graph, tabu: Tabu, operation: int, node: int) -> bool:
    """True only if no path leads from the part's next operation to `node`, so that no cycle can form."""
    after = work.after[operation]
    if after == NONE or node >= len(work.part_of):
        return True
    return after != node and bool(
        graph.end[node] - graph.duration[node] < graph.end[after] * (1 - NOISE)
        or tabu.tail[after] - graph.duration[after] < tabu.tail[node] - tabu.tail[after] * NOISE
    )


@inlined
def _may_precede(work: Work, graph: Graph, tabu: Tabu, operation: int, node: int) -> bool:
    before = work.before[operation]
    if before == NONE or node >= len(work.part_of):
        return True
    return before != node and bool(
        graph.end[before] - graph.duration[before] < graph.end[node] - graph.end[before] * NOISE
        or tabu.tail[node] - graph.duration[node] < tabu.tail[before] - tabu.tail[node] * NOISE
    )


@inlined
def _score(estimate: float, banned: bool, record: float, rng: RandomState) -> float:
    """Ties fall at random; a banned move that promises no record is taken only if all are banned."""
    if banned and estimate >= record:
        return record * 1e3 * (1 + uniform(rng))
    return estimate * (1 + NOISE * uniform(rng))


@inlined
def _best_reroute(
    work: Work, layout: Layout, graph: Graph, tabu: Tabu, operation: int, option: int
) -> tuple[float, int]:
    operations, machine = len(work.part_of), work.option_machine[option]
    after, rest = work.after[operation], 0.0
    lag = arrival_lag(work, layout, operation, graph.machine[work.before[operation]], machine)[0]
    ready = ready_time(work, graph.end, operation, lag)
    if after != NONE:
        rest = tabu.tail[after] + arrival_lag(work, layout, after, machine, graph.machine[after])[0]
    shortest, best, node = math.inf, NONE, operations + machine
    while _may_follow(work, graph, tabu, operation, node):
        following = graph.following[node]
        length = earliest_run(ready, graph.end[node], work.option_duration[option])[1] + max(rest, tabu.tail[following])
        if length < shortest and _may_precede(work, graph, tabu, operation, following):
            shortest, best = length, node
        if following >= operations or (tabu.tail[following] < rest and best != NONE):
            break
        node = following
    return shortest, best


@inlined
def _shift_estimate(work: Work, graph: Graph, tabu: Tabu, source: int, target: int, now: int) -> tuple[float, bool]:
    """The longest path through the block if path[source] goes just past path[target], and whether that is banned."""
    path, count, later, banned = tabu.path, abs(source - target) + 1, target < source, False
    first, last = (path[source], path[target]) if later else (path[target], path[source])
    for index in range(count - 1):
        passed = path[source - 1 - index] if later else path[target - index]
        tabu.segment[index if later else index + 1] = passed
        banned |= tabu.order_ban[_key(passed, path[source]) if later else _key(path[source], passed)] > now
    tabu.segment[count - 1 if later else 0] = path[source]
    end, tail, longest = graph.end[graph.previous[first]], tabu.tail[graph.following[last]], 0.0
    for index in range(count):
        operation = tabu.segment[index]
        ready = ready_time(work, graph.end, operation, graph.lag[operation])
        end = earliest_run(ready, end, graph.duration[operation])[1]
        tabu.segment_end[index] = end
    for index in range(count - 1, -1, -1):
        operation = tabu.segment[index]
        tail = max(tail, _part_tail(work, graph, tabu, operation))
        longest = max(longest, tabu.segment_end[index] + tail)
        tail += graph.duration[operation]
    return longest, banned


@inlined
def _best_in_block(
    work: Work,
    schedule: Schedule,
    graph: Graph,
    tabu: Tabu,
    low: int,
    high: int,
    now: int,
    record: float,
    rng: RandomState,
) -> Choice:
    """Only a move that changes the first or the last operation of a block can shorten the path."""
    best = (math.inf, NONE, NONE, NONE)
    for source in range(low, high + 1):
        operation = tabu.path[source]
        for target in range(low, high + 1, 1 if source in (low, high) else high - low):
            node, later = tabu.path[target], target < source
            if target in (source, source + 1):
                continue
            if not (
                _may_follow(work, graph, tabu, operation, node)
                if later
                else _may_precede(work, graph, tabu, operation, node)
            ):
                continue
            estimate, banned = _shift_estimate(work, graph, tabu, source, target, now)
            score = _score(estimate, banned, record, rng)
            if score < best[0]:
                best = (score, operation, schedule.option[operation], node if later else graph.previous[node])
    return best


@inlined
def _best_move(
    work: Work,
    layout: Layout,
    schedule: Schedule,
    graph: Graph,
    tabu: Tabu,
    length: int,
    now: int,
    record: float,
    rng: RandomState,
) -> Choice:
    best, low = (math.inf, NONE, NONE, NONE), 0
    for index in range(length):
        operation = tabu.path[index]
        for option in range(work.first_option[operation], work.first_option[operation + 1]):
            if option != schedule.option[operation]:
                estimate, node = _best_reroute(work, layout, graph, tabu, operation, option)
                score = _score(estimate, tabu.option_ban[option] > now, record, rng)
                if node != NONE and score < best[0]:
                    best = (score, operation, option, node)
        if index + 1 == length or tabu.path[index + 1] != graph.previous[operation]:
            if index > low:
                shifted = _best_in_block(work, schedule, graph, tabu, low, index, now, record, rng)
                best = shifted if shifted[0] < best[0] else best
            low = index + 1
    return best


@inlined
def _ban_return(
    schedule: Schedule, graph: Graph, tabu: Tabu, operation: int, option: int, node: int, until: int
) -> None:
    if option != schedule.option[operation]:
        tabu.option_ban[schedule.option[operation]] = until
        return
    passed = graph.following[operation]
    while passed != node and passed < len(schedule.order):
        passed = graph.following[passed]
    later = passed == node and node < len(schedule.order)
    passed = node if later else graph.following[node]
    while passed != operation:
        tabu.order_ban[_key(operation, passed) if later else _key(passed, operation)] = until
        passed = graph.previous[passed] if later else graph.following[passed]


@kernel
def search_makespan(
    work: Work,
    layout: Layout,
    schedule: Schedule,
    best: Schedule,
    graph: Graph,
    tabu: Tabu,
    first_step: int,
    steps: int,
    record: float,
    tenure: int,
    rng: RandomState,
) -> float:
    """Go on from `first_step`, copying each schedule that beats `record` into `best`. Returns the new record."""
    build_graph(work, layout, schedule, graph)
    for now in range(first_step, first_step + steps + 1):
        makespan = _retime(work, schedule, graph, tabu)
        if makespan < record:
            record = makespan
            copy_schedule(schedule, best)
        if now == first_step + steps:
            break
        length = _critical_path(work, graph, tabu, makespan, rng)
        _, operation, option, node = _best_move(work, layout, schedule, graph, tabu, length, now, record, rng)
        if operation != NONE:
            _ban_return(schedule, graph, tabu, operation, option, node, now + 1 + tenure + below(rng, tenure + 1))
            unlink(graph, operation)
            assign(work, layout, schedule, graph, operation, option)
            link_after(graph, operation, node)
    return record
