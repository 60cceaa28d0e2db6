"""Anneal the sequence of a lone machine that never waits for a lot, such as a paint line with its orders at hand.

A move exchanges two blocks of the sequence, so each block, and what lies between and after them, shifts as a whole.
Costs are convex in time, so each shift times its block's slope bounds the change, and refuses most moves at once.
"""

import math
from typing import NamedTuple

import numpy as np

from cellwright_workers.engines.heuristic.arrays import (
    COMPLETION,
    IDLE,
    MAKESPAN,
    TARDINESS,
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
from cellwright_workers.engines.heuristic.basics import below, copy, move_block, tolerated_rise, uniform
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.schedule.times import Times, tail_of
from cellwright_workers.engines.heuristic.schedule.timing import changeover, set_option, update_lags

CANDIDATES, CANDIDATE_SHARE = 10, 0.7


class Sequence(NamedTuple):
    """By place. Place 0 is the machine's head, so the operations are at 1 and after."""

    node: Ints
    place: Ints
    """By operation."""
    end: Floats
    due: Floats
    """When the operation must end for its product to be on time."""
    lateness_weight: Floats
    slope: Floats
    """The cost of delaying all up to this place by one unit."""
    cheap: Ints
    """By node, the operations that it changes over to most quickly. It has no columns without changeovers."""


def blank_sequence(work: Work) -> Sequence:
    count, cheap = len(work.part_of), ints(1, 0)
    if (rules := work.rules) and (machine := rules.machines[work.option_machine[0]])["setups"] > 1:
        matrix = rules.changeovers[machine["first_changeover"] :][: (machine["setups"] + 1) * machine["setups"]]
        setups = rules.options["setup"]
        times = matrix.reshape(-1, machine["setups"])[np.append(setups, machine["first_setup"])][:, setups]
        np.fill_diagonal(times, np.inf)
        cheap = np.ascontiguousarray(np.argsort(times, axis=1, kind="stable")[:, :CANDIDATES])
    end, due, weight, slope = floats(4, count + 1)
    return Sequence(ints(count + 1), ints(count), end, due, weight, slope, cheap)


@inlined
def _retime(work: Work, times: Times, sequence: Sequence, weights: Values, first: int) -> None:
    for place in range(first, len(sequence.node)):
        node = sequence.node[place]
        sequence.place[node] = place
        end = (
            sequence.end[place - 1]
            + changeover(work.rules, times, sequence.node[place - 1], node)
            + times.duration[node]
        )
        due, weight = work.due[node] - tail_of(work.rules, times, node), work.weight[node]
        sequence.end[place], sequence.due[place], sequence.lateness_weight[place] = (
            end,
            due,
            weights[TARDINESS] * weight,
        )
        sequence.slope[place] = sequence.slope[place - 1] + weight * (
            weights[COMPLETION] + weights[TARDINESS] * (end > due)
        )


@inlined
def _beyond_slope(sequence: Sequence, first: int, end: int, shift: float) -> float:
    """What shifting these places costs beyond their slope, for the operations that cross their due dates."""
    total = 0.0
    for place in range(first, end):
        late = sequence.end[place] - sequence.due[place]
        total += sequence.lateness_weight[place] * max(-late - shift if late > 0 else late + shift, 0.0)
    return total


@inlined
def _shift_after(work: Work, times: Times, sequence: Sequence, previous: int, shift: float, first: int) -> float:
    """How far the block that begins at `first` shifts if it follows the place `previous`, which shifts by `shift`."""
    node = sequence.node[first]
    start = sequence.end[previous] + shift + changeover(work.rules, times, sequence.node[previous], node)
    return float(start + times.duration[node] - sequence.end[first])


@inlined
def _length(rng: RandomState, most: int) -> int:
    draw = uniform(rng)
    return 1 + int(most * draw * draw * draw)


@inlined
def _cheap_successor(sequence: Sequence, place: int, rng: RandomState) -> int:
    """The place of an operation that would follow this place with a short changeover."""
    draw, node = uniform(rng), min(sequence.node[place], len(sequence.place))
    return int(sequence.place[sequence.cheap[node, int(draw * draw * sequence.cheap.shape[1])]])


@inlined
def _blocks(sequence: Sequence, rng: RandomState) -> tuple[int, int, int, int]:
    """Two blocks to exchange: where each begins, and where it ends. They may not be in order, which is no move."""
    count = len(sequence.place)
    if sequence.cheap.shape[1] and uniform(rng) < CANDIDATE_SHARE:
        # Or-opt with candidate lists, as for the asymmetric TSP: two of the three new changeovers are short.
        one = 1 + below(rng, count + 1)
        two = _cheap_successor(sequence, one - 1, rng)
        three = _cheap_successor(sequence, two - 1, rng) if uniform(rng) < 0.9 else count + 1
        first, middle, end = (two, three, one) if two < min(one, three) else (one, two, three)
        first, middle, end = (three, one, two) if three < min(one, two) else (first, middle, end)
        return first, middle, middle, end
    short, long = _length(rng, min(count, 12)), _length(rng, min(count, 12))
    gap = below(rng, count) if uniform(rng) < 0.25 else 0
    long = long if gap else 1 + below(rng, count)
    first = 1 + below(rng, max(count - short - gap - long + 1, 1))
    middle = first + (short if uniform(rng) < 0.5 else long)
    return first, middle, middle + gap, first + short + gap + long


@kernel
def anneal_sequence(
    work: Work,
    layout: Layout,
    schedule: Schedule,
    best: Schedule,
    times: Times,
    sequence: Sequence,
    weights: Values,
    steps: int,
    temperature: float,
    rng: RandomState,
) -> float:
    """Walk at one temperature, and leave the best order on the way in `best`. Returns the mean cost of a unit of delay.

    Each product is one operation, so that their numbers are the same.
    """
    count, slope, last_weight = len(schedule.order), sequence.slope, weights[MAKESPAN] + weights[IDLE]
    sequence.node[0] = count + work.option_machine[0]
    sequence.end[0] = work.opens[work.option_machine[0]]
    for place, operation in enumerate(schedule.order):
        set_option(work, work.rules, times, operation, operation)
        update_lags(work, work.rules, layout, times, operation)
        sequence.node[place + 1] = best.order[place] = best.option[operation] = operation
    _retime(work, times, sequence, weights, 1)
    cost = lowest = 0.0
    for _ in range(steps):
        first, middle, second, end = _blocks(sequence, rng)
        if not first < middle <= second < end <= count + 1:
            continue
        gap = second - middle
        forward = between = _shift_after(work, times, sequence, first - 1, 0.0, second)
        if gap:
            between = _shift_after(work, times, sequence, end - 1, forward, middle)
        back = _shift_after(work, times, sequence, second - 1 if gap else end - 1, between, first)
        rest = sequence.end[middle - 1] + back - sequence.end[end - 1]
        if end <= count:
            rest = _shift_after(work, times, sequence, middle - 1, back, end)
        change = back * (slope[middle - 1] - slope[first - 1]) + between * (slope[second - 1] - slope[middle - 1])
        change += forward * (slope[end - 1] - slope[second - 1]) + rest * (slope[count] - slope[end - 1] + last_weight)
        if change > 12 * temperature:
            continue
        allowance = tolerated_rise(rng, temperature)
        for low, high, shift in (
            (first, middle, back),
            (second, end, forward),
            (middle, second, between),
            (end, count + 1, rest),
        ):
            change = change + _beyond_slope(sequence, low, high, shift) if change <= allowance else math.inf
        if change <= allowance:
            move_block(sequence.node, first, middle, end)
            move_block(sequence.node, first, first + gap, first + gap + end - second)
            _retime(work, times, sequence, weights, first)
            cost += change
            if cost < lowest:
                lowest = cost
                copy(sequence.node[1:], best.order)
    copy(sequence.node[1:], schedule.order)
    total = 0.0
    for place in range(count):
        total += slope[count] - slope[place]
    return total / count + last_weight
