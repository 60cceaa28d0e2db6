"""Tabu search on the critical path, for the makespan.

Moves take one critical operation to another place in its block or on another machine, and are judged by the longest
path through the operations that they shift, as Mastrolilli and Gambardella and as Balas and Vazacopoulos do.
That needs ends to be longest paths, so it is not for plants with closed time, overlap or fixed operations.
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
from cellwright_workers.engines.heuristic.schedule.times import has_changeovers, needs_of, tail_of, user, uses_of
from cellwright_workers.engines.heuristic.schedule.timing import (
    changed_over,
    changeover,
    earliest_run,
    ready_time,
)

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
    """The longest path from the operation's end that begins along its lot's way."""
    after, times = work.after[operation], graph.times
    if after != NONE:
        return float(times.lag[after] + tabu.tail[after])
    tail = tail_of(work.rules, times, operation)
    for use in uses_of(work.rules, operation):
        tail = max(tail, times.need_lag[work.needs[use].by_source] + tabu.tail[user(work, use)])
    return tail


@inlined
def _machine_tail(work: Work, graph: Graph, tabu: Tabu, operation: int, following: int) -> float:
    """The same along its machine, if that node came next."""
    if following >= len(work.part_of):
        return 0.0
    return float(changeover(work.rules, graph.times, operation, following) + tabu.tail[following])


@inlined
def _release(tabu: Tabu, order: Ints, count: int, operation: int) -> int:
    """One thing that the operation waits for is done. If it was the last, the operation joins the order."""
    tabu.waits[operation] -= 1
    if tabu.waits[operation]:
        return count
    order[count] = operation
    return count + 1


@inlined
def _retime(work: Work, schedule: Schedule, graph: Graph, tabu: Tabu) -> float:
    """Sort the operations topologically, and find their ends, their tails and the makespan."""
    order, operations, count, makespan = schedule.order, len(schedule.order), 0, 0.0
    for operation in range(operations):
        waits = int(work.before[operation] != NONE) + int(graph.previous[operation] < operations)
        tabu.waits[operation] = waits + len(needs_of(work.rules, operation))
        if not tabu.waits[operation]:
            order[count] = operation
            count += 1
    for place in range(operations):
        operation = order[place]
        graph.times.end[operation] = earliest_end(work, graph, operation)[0]
        makespan = max(makespan, graph.times.end[operation] + tail_of(work.rules, graph.times, operation))
        for successor in (work.after[operation], graph.following[operation]):
            if 0 <= successor < operations:
                count = _release(tabu, order, count, successor)
        for use in uses_of(work.rules, operation):
            count = _release(tabu, order, count, user(work, use))
    for place in range(operations - 1, -1, -1):
        operation = order[place]
        on_machine = _machine_tail(work, graph, tabu, operation, graph.following[operation])
        tabu.tail[operation] = graph.times.duration[operation] + max(
            _part_tail(work, graph, tabu, operation), on_machine
        )
    return makespan


@inlined
def _critical_path(work: Work, graph: Graph, tabu: Tabu, makespan: float, rng: RandomState) -> int:
    """Fill `tabu.path` with a random critical path, from its end back to its start, and return its length."""
    operations, times, node, ties, length = len(work.part_of), graph.times, NONE, 0, 0
    for part in range(len(work.release)):
        last = work.first_operation[part + 1] - 1
        if times.end[last] + tail_of(work.rules, times, last) >= makespan * (1 - 1e-14):
            ties += 1
            node = last if below(rng, ties) == 0 else node
    while 0 <= node < operations:
        tabu.path[length] = node
        length += 1
        (ready, source), previous = ready_time(work, work.rules, times, node), graph.previous[node]
        free = changed_over(work.rules, times, previous, node, times.end[previous])
        node = source if ready > free or (ready == free and coin(rng)) else previous
    return length


@inlined
def _cannot_reach(graph: Graph, tabu: Tabu, source: int, target: int) -> bool:
    """True only if no path leads from the one operation to the other."""
    end, duration = graph.times.end, graph.times.duration
    return source != target and bool(
        end[target] - duration[target] < end[source] * (1 - NOISE)
        or tabu.tail[source] - duration[source] < tabu.tail[target] - tabu.tail[source] * NOISE
    )


@inlined
def _may_follow(work: Work, graph: Graph, tabu: Tabu, operation: int, node: int) -> bool:
    """True only if no cycle can form when the operation is put after `node`."""
    if node >= len(work.part_of):
        return True
    allowed = work.after[operation] == NONE or _cannot_reach(graph, tabu, work.after[operation], node)
    for use in uses_of(work.rules, operation):
        allowed &= _cannot_reach(graph, tabu, user(work, use), node)
    return allowed


@inlined
def _may_precede(work: Work, graph: Graph, tabu: Tabu, operation: int, node: int) -> bool:
    if node >= len(work.part_of):
        return True
    allowed = work.before[operation] == NONE or _cannot_reach(graph, tabu, node, work.before[operation])
    for need in needs_of(work.rules, operation):
        allowed &= _cannot_reach(graph, tabu, node, work.needs[need].source)
    return allowed


@inlined
def _score(estimate: float, banned: bool, record: float, rng: RandomState) -> float:
    """Ties fall at random; a banned move that promises no record is taken only if all are banned."""
    if banned and estimate >= record:
        return record * 1e3 * (1 + uniform(rng))
    return estimate * (1 + NOISE * uniform(rng))


@inlined
def _end_after(work: Work, graph: Graph, operation: int, ready: float, previous: int, free: float) -> float:
    moment = max(ready, changed_over(work.rules, graph.times, previous, operation, free))
    return earliest_run(work.rules, graph.times, operation, moment)[1]


@inlined
def _best_insertion(work: Work, graph: Graph, tabu: Tabu, operation: int, machine: int) -> tuple[float, int]:
    """The longest path through the operation at its best place on another machine, and the node before that place."""
    operations, times = len(work.part_of), graph.times
    ready, rest = ready_time(work, work.rules, times, operation)[0], _part_tail(work, graph, tabu, operation)
    shortest, best, node = math.inf, NONE, operations + machine
    while _may_follow(work, graph, tabu, operation, node):
        following = graph.following[node]
        length = _end_after(work, graph, operation, ready, node, times.end[node])
        length += max(rest, _machine_tail(work, graph, tabu, operation, following))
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
    previous, following, longest = graph.previous[first], graph.following[last], 0.0
    end = graph.times.end[previous]
    for index in range(count):
        operation = tabu.segment[index]
        end = _end_after(work, graph, operation, ready_time(work, work.rules, graph.times, operation)[0], previous, end)
        tabu.segment_end[index], previous = end, operation
    tail = _machine_tail(work, graph, tabu, previous, following)
    for index in range(count - 1, -1, -1):
        operation = tabu.segment[index]
        tail = max(tail, _part_tail(work, graph, tabu, operation))
        longest = max(longest, tabu.segment_end[index] + tail)
        tail += graph.times.duration[operation]
        if index:
            tail += changeover(work.rules, graph.times, tabu.segment[index - 1], operation)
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
    """Only a move that changes the first or the last operation of a block can shorten the path, but for changeovers."""
    best, anywhere = (math.inf, NONE, NONE, NONE), has_changeovers(work.rules, graph.times.machine[tabu.path[low]])
    for source in range(low, high + 1):
        operation = tabu.path[source]
        for target in range(low, high + 1, 1 if anywhere or source in (low, high) else high - low):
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
        present, first, end = schedule.option[operation], work.first_option[operation], work.first_option[operation + 1]
        # Each other option is tried on, and the present one last, which puts all back as it was.
        for turn in range(1, end - first + 1 if end - first > 1 else 0):
            option = present + turn - (end - first) * (present + turn >= end)
            assign(work, layout, schedule, graph, operation, option)
            if option != present:
                estimate, node = _best_insertion(work, graph, tabu, operation, work.option_machine[option])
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
