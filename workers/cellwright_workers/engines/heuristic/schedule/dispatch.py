"""Schedule part by part, each operation into the first gap that holds it, and anneal the order of the parts.

One move here shifts a whole part or product, which moves of single operations would take very long to do.
"""

import math
from typing import NamedTuple

import numpy as np

from cellwright_workers.engines.heuristic.arrays import (
    NONE,
    DispatchWeights,
    Flags,
    Floats,
    Ints,
    Layout,
    RandomState,
    Schedule,
    Values,
    Work,
    ints,
)
from cellwright_workers.engines.heuristic.basics import below, coin, copy, move_block, tolerated_rise, uniform
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.schedule.calendar import open_time_before
from cellwright_workers.engines.heuristic.schedule.objectives import objective_values, weighted_sum
from cellwright_workers.engines.heuristic.schedule.times import Times, has_changeovers, is_fixed, needs_of
from cellwright_workers.engines.heuristic.schedule.timing import (
    changed_over,
    changeover,
    earliest_run,
    fixed_idle,
    ready_time,
    set_option,
    travel,
    update_lags,
)

KEEP_MACHINES = DispatchWeights(0.0, 0.0, 0.0)


class Timelines(NamedTuple):
    """Each machine's busy spans, in order of time. They begin with its head, which ends when the machine opens."""

    first: Ints
    last: Ints
    node: Ints
    start: Floats
    """By operation."""
    sequence: Ints
    """The parts in the order in which they were dispatched."""
    listed: Flags
    stack: Ints
    kept_parts: Ints
    best_parts: Ints


def blank_timelines(work: Work, start: Floats) -> Timelines:
    room = np.bincount(work.option_machine, minlength=len(work.opens) - 1) + 1
    first, node, parts = np.cumsum(room) - room, ints(int(room.sum())), len(work.release)
    node[first] = len(work.part_of) + np.arange(len(room))
    return Timelines(first, first.copy(), node, start, ints(parts), np.zeros(parts, np.bool_), *ints(3, parts))


@inlined
def _best_gap(
    work: Work, timelines: Timelines, times: Times, operation: int, weights: DispatchWeights
) -> tuple[float, int, float, float]:
    """The cost of the best gap on the operation's machine, the span before it, and the start and the end there."""
    rules, machine, ready = work.rules, times.machine[operation], ready_time(work, work.rules, times, operation)[0]
    duration, span = times.duration[operation], timelines.last[machine]
    best, following = (math.inf, span, 0.0, 0.0), NONE
    while True:
        previous = timelines.node[span]
        if following == NONE or times.end[previous] + duration <= timelines.start[following]:
            moment = max(ready, changed_over(rules, times, previous, operation, times.end[previous]))
            start, end = earliest_run(rules, times, operation, moment)
            added = changeover(rules, times, previous, operation)
            fits = (
                following == NONE or changed_over(rules, times, operation, following, end) <= timelines.start[following]
            )
            if following != NONE and has_changeovers(rules, machine):
                added += changeover(rules, times, operation, following) - changeover(rules, times, previous, following)
            cost = (weights.end or 1.0) * end + weights.duration * (duration + added)
            if fits and cost <= best[0]:
                best = (cost, span, start, end)
        if span == timelines.first[machine] or timelines.start[previous] < ready + duration:
            return best
        span, following = span - 1, previous


@inlined
def _book(timelines: Timelines, machine: int, after: int, operation: int) -> None:
    timelines.last[machine] += 1
    for span in range(timelines.last[machine], after + 1, -1):
        timelines.node[span] = timelines.node[span - 1]
    timelines.node[after + 1] = operation


@inlined
def _cheapest_way_on(work: Work, layout: Layout, operation: int, machine: int) -> float:
    after, cheapest = work.after[operation], math.inf
    if after == NONE:
        return 0.0
    for option in range(work.first_option[after], work.first_option[after + 1]):
        cost = travel(work, work.rules, layout, work.part_of[after], machine, work.option_machine[option])[1]
        cheapest = min(cheapest, cost)
    return cheapest


@inlined
def _list_needs_first(work: Work, parts: Ints, timelines: Timelines) -> None:
    """Fill `sequence` with the parts in their order, but with each one's needs brought forward to just before it."""
    count = 0
    for part in parts:
        timelines.listed[part] = False
    for part in parts:
        timelines.stack[0], depth = part, int(not timelines.listed[part])
        while depth:
            top, waiting = timelines.stack[depth - 1], NONE
            for need in needs_of(work.rules, work.first_operation[top]):
                needed = work.part_of[work.needs[need].source]
                waiting = waiting if timelines.listed[needed] else needed
            if waiting == NONE:
                timelines.sequence[count], timelines.listed[top] = top, True
                count, depth = count + 1, depth - 1
            else:
                timelines.stack[depth] = waiting
                depth += 1


@kernel
def dispatch(
    work: Work,
    layout: Layout,
    parts: Ints,
    schedule: Schedule,
    timelines: Timelines,
    times: Times,
    weights: DispatchWeights,
) -> Values:
    """Fill `times` and return the objectives; the caller sorts the schedule's order by them.

    Each operation takes the machine that is best by `weights`. With KEEP_MACHINES it keeps the one that it has.
    """
    rules, transport, idle = work.rules, 0.0, fixed_idle(work.rules)
    copy(timelines.first, timelines.last)
    _list_needs_first(work, parts, timelines)
    for part in timelines.sequence:
        for operation in range(work.first_operation[part], work.first_operation[part + 1]):
            first, end = schedule.option[operation], schedule.option[operation] + 1
            if weights.end:
                first, end = work.first_option[operation], work.first_option[operation + 1]
            lowest, chosen = math.inf, (first, 0, 0.0, 0.0, 0.0)
            for option in range(first, end):
                set_option(work, rules, times, operation, option)
                travel_cost = update_lags(work, rules, layout, times, operation)
                if is_fixed(rules, operation):
                    start, done = earliest_run(rules, times, operation, 0.0)
                    cost, span = 0.0, NONE
                else:
                    cost, span, start, done = _best_gap(work, timelines, times, operation, weights)
                if end - first > 1 and weights.transport:
                    onward = _cheapest_way_on(work, layout, operation, work.option_machine[option])
                    cost += weights.transport * (travel_cost + onward)
                if cost < lowest:
                    lowest, chosen = cost, (option, span, start, done, travel_cost)
            option, span, start, done, travel_cost = chosen
            if option != end - 1:
                set_option(work, rules, times, operation, option)
                update_lags(work, rules, layout, times, operation)
            schedule.option[operation], timelines.start[operation], times.end[operation] = option, start, done
            transport += travel_cost
            if span != NONE:
                _book(timelines, work.option_machine[option], span, operation)
                idle -= work.option_duration[option]
    for machine in range(len(timelines.last)):
        closes = times.end[timelines.node[timelines.last[machine]]]
        idle += open_time_before(rules, machine, closes) - open_time_before(rules, machine, work.opens[machine])
    return objective_values(work, times, transport, idle, 0.0)


@inlined
def _reorder(work: Work, parts: Ints, rng: RandomState) -> None:
    first, kind = below(rng, len(parts)), uniform(rng)
    reach = 1 + int(len(parts) * uniform(rng) ** 3)
    target = min(max(first + (reach if coin(rng) else -reach), 0), len(parts) - 1)
    if kind < 0.3:
        parts[first], parts[target] = parts[target], parts[first]
        return
    end, product = first + 1, work.product_of[parts[first]]
    if kind < 0.75 and len(work.weight) > 1:
        while first and work.product_of[parts[first - 1]] == product:
            first -= 1
        while end < len(parts) and work.product_of[parts[end]] == product:
            end += 1
        step = -1 if target < first else 1
        while (
            0 <= target + step < len(parts) and work.product_of[parts[target + step]] == work.product_of[parts[target]]
        ):
            target += step
    move_block(parts, first, end, target + int(target >= first))


@kernel
def anneal_parts(
    work: Work,
    layout: Layout,
    parts: Ints,
    schedule: Schedule,
    timelines: Timelines,
    times: Times,
    dispatch_weights: DispatchWeights,
    weights: Values,
    steps: int,
    temperature: float,
    rng: RandomState,
) -> None:
    """Walk at one temperature, and leave the best order on the way in `timelines.best_parts`."""
    cost = lowest = math.inf
    for step in range(steps + 1):
        if step:
            _reorder(work, parts, rng)
        new_cost = weighted_sum(dispatch(work, layout, parts, schedule, timelines, times, dispatch_weights), weights)
        if new_cost > cost + tolerated_rise(rng, temperature):
            copy(timelines.kept_parts, parts)
            continue
        cost = new_cost
        copy(parts, timelines.kept_parts)
        if cost < lowest:
            lowest = cost
            copy(parts, timelines.best_parts)
