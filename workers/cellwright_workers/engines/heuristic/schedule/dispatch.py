"""Schedule part by part, each operation into the first gap that holds it, and anneal the order of the parts.

One move here shifts a whole part or product, which moves of single operations would take very long to do.
"""

import math
from typing import NamedTuple

import numpy as np

from cellwright_workers.engines.heuristic.arrays import (
    NONE,
    DispatchWeights,
    Floats,
    Ints,
    Layout,
    RandomState,
    Schedule,
    Values,
    Work,
    floats,
    ints,
)
from cellwright_workers.engines.heuristic.basics import below, coin, copy, move_block, tolerated_rise, uniform
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.schedule.objectives import objective_values, weighted_sum
from cellwright_workers.engines.heuristic.schedule.timing import (
    Times,
    arrival_lag,
    earliest_run,
    ready_time,
    travel,
)

KEEP_MACHINES = DispatchWeights(0.0, 0.0, 0.0)


class Timelines(NamedTuple):
    """Each machine's busy spans, in order of time. They begin with one that ends when the machine opens."""

    first: Ints
    last: Ints
    start: Floats
    end: Floats
    kept_parts: Ints
    best_parts: Ints


def blank_timelines(work: Work) -> Timelines:
    room = np.bincount(work.option_machine, minlength=len(work.opens)) + 1
    spans, parts = int(room.sum()), len(work.release)
    return Timelines(np.cumsum(room) - room, ints(len(room)), floats(spans), floats(spans), ints(parts), ints(parts))


@inlined
def _first_gap(timelines: Timelines, machine: int, ready: float, duration: float) -> int:
    """The span after which the operation fits earliest."""
    span = best = timelines.last[machine]
    while span > timelines.first[machine] and timelines.start[span] >= ready + duration:
        if earliest_run(ready, timelines.end[span - 1], duration)[1] <= timelines.start[span]:
            best = span - 1
        span -= 1
    return int(best)


@inlined
def _book(timelines: Timelines, machine: int, after: int, start: float, end: float) -> None:
    timelines.last[machine] += 1
    for span in range(timelines.last[machine], after + 1, -1):
        timelines.start[span], timelines.end[span] = timelines.start[span - 1], timelines.end[span - 1]
    timelines.start[after + 1], timelines.end[after + 1] = start, end


@inlined
def _cheapest_way_on(work: Work, layout: Layout, operation: int, machine: int) -> float:
    after, cheapest = work.after[operation], math.inf
    if after == NONE:
        return 0.0
    for option in range(work.first_option[after], work.first_option[after + 1]):
        cheapest = min(cheapest, travel(work, layout, work.part_of[after], machine, work.option_machine[option])[1])
    return cheapest


@kernel
def dispatch(
    work: Work,
    layout: Layout,
    parts: Ints,
    schedule: Schedule,
    timelines: Timelines,
    times: Times,
    dispatch_weights: DispatchWeights,
) -> Values:
    """Fill `times` and return the objectives; the caller sorts the schedule's order by them.

    Each operation takes the machine that is best by `dispatch_weights`. With KEEP_MACHINES it keeps the one it has.
    """
    for machine in range(len(work.opens)):
        timelines.last[machine] = timelines.first[machine]
        timelines.end[timelines.first[machine]] = work.opens[machine]
    transport = idle = 0.0
    for part in parts:
        source = NONE
        for operation in range(work.first_operation[part], work.first_operation[part + 1]):
            first, end = schedule.option[operation], schedule.option[operation] + 1
            if dispatch_weights.end:
                first, end = work.first_option[operation], work.first_option[operation + 1]
            lowest, chosen = math.inf, (first, 0, 0.0, 0.0, 0.0)
            for option in range(first, end):
                machine, duration = work.option_machine[option], work.option_duration[option]
                lag, travel_cost = arrival_lag(work, layout, operation, source, machine)
                ready = ready_time(work, times.end, operation, lag)
                span = _first_gap(timelines, machine, ready, duration)
                start, done = earliest_run(ready, timelines.end[span], duration)
                cost = dispatch_weights.end * done + dispatch_weights.duration * duration
                if end - first > 1 and dispatch_weights.transport:
                    onward = _cheapest_way_on(work, layout, operation, machine)
                    cost += dispatch_weights.transport * (travel_cost + onward)
                if cost < lowest:
                    lowest, chosen = cost, (option, span, start, done, travel_cost)
            option, span, start, done, travel_cost = chosen
            source = work.option_machine[option]
            _book(timelines, source, span, start, done)
            schedule.option[operation], times.start[operation], times.end[operation] = option, start, done
            transport += travel_cost
            idle -= work.option_duration[option]
    for machine in range(len(work.opens)):
        idle += timelines.end[timelines.last[machine]] - work.opens[machine]
    return objective_values(work, times.end, transport, idle)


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
