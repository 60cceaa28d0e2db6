"""Blind moves on a whole genome: the mutation of every search, and an annealer that times each move in full.

That annealer is for small plants, where travel decides the schedule and a flow matrix is too rough a guide.
"""

import math

from cellwright_workers.engines.heuristic.arrays import (
    NONE,
    Floats,
    Ints,
    Layout,
    RandomState,
    Schedule,
    Site,
    Values,
    Work,
)
from cellwright_workers.engines.heuristic.basics import (
    below,
    coin,
    copy_layout,
    copy_schedule,
    find,
    shift,
    tolerated_rise,
    uniform,
)
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.layout.geometry import violation
from cellwright_workers.engines.heuristic.layout.walk import NO_MOVE, Walk, begin, keep, perturb, refit, undo
from cellwright_workers.engines.heuristic.schedule.relocation import other_option
from cellwright_workers.engines.heuristic.schedule.times import Times, needs_of, user, uses_of
from cellwright_workers.engines.heuristic.schedule.timing import decode

TRIES = 30


@inlined
def _move_operation(work: Work, schedule: Schedule, rng: RandomState) -> None:
    """Reroute an operation or move it in the order, dragging along those of its part that it would pass.

    It passes no part that its own needs or is needed by.
    """
    order, operation = schedule.order, below(rng, len(schedule.order))
    option = other_option(work, schedule, operation, rng) if coin(rng) else schedule.option[operation]
    rerouted, schedule.option[operation] = option != schedule.option[operation], option
    if rerouted and coin(rng):
        return
    source, target = find(order, operation), below(rng, len(order))
    part = work.part_of[operation]
    for need in needs_of(work.rules, work.first_operation[part]):
        target = max(target, find(order, work.needs[need].source) + 1)
    for use in uses_of(work.rules, work.first_operation[part + 1] - 1):
        target = min(target, find(order, user(work, use)) - 1)
    earlier = target < source
    while source != target and (target < source) == earlier:
        shift(order, source, target)
        operation = work.before[operation] if earlier else work.after[operation]
        source = target if operation == NONE else find(order, operation)


@inlined
def _move_machine(site: Site, layout: Layout, walk: Walk, rng: RandomState) -> bool:
    machine, other = below(rng, len(layout.x)), below(rng, len(layout.x))
    closing = uniform(rng) < 0.2
    move = perturb(site, layout, walk.pair, machine, other, closing, rng)
    if move == NO_MOVE:
        return False
    fits = refit(site, layout, walk, machine, other, move, closing, below(rng, 4), rng)
    return fits or not violation(site, layout, walk.boxes, 0.0, False)


@kernel
def mutate(
    site: Site,
    work: Work,
    layout: Layout,
    schedule: Schedule,
    walk: Walk,
    layout_moves: int,
    schedule_moves: int,
    rng: RandomState,
) -> None:
    """A feasible layout stays feasible."""
    if layout_moves:
        begin(site, layout, walk, rng)
    for _ in range(TRIES * layout_moves):
        if layout_moves and _move_machine(site, layout, walk, rng):
            keep(layout, walk)
            layout_moves -= 1
        elif layout_moves:
            undo(layout, walk)
    for _ in range(schedule_moves):
        _move_operation(work, schedule, rng)


@inlined
def _cost(values: Values, weights: Values, bounds: Values, penalties: Values) -> float:
    """The weighted sum, with a penalty for each unit by which a bound is passed."""
    total = 0.0
    for index in range(len(values)):
        total += weights[index] * values[index] + penalties[index] * max(values[index] - bounds[index], 0.0)
    return total


@kernel
def anneal_genome(
    site: Site,
    work: Work,
    current: tuple[Layout, Schedule],
    best: tuple[Layout, Schedule],
    kept: Schedule,
    walk: Walk,
    scratch: tuple[Times, Floats, Ints],
    evaluator: tuple[Values, Values, Values],
    layout_share: float,
    steps: int,
    temperature: float,
    rng: RandomState,
) -> None:
    """Walk at one temperature, and leave the best genome on the way in `best`."""
    (layout, schedule), (weights, bounds, penalties) = current, evaluator
    cost = lowest = math.inf
    for step in range(steps):
        if step % 256 == 0:
            begin(site, layout, walk, rng)
        kind = uniform(rng)
        moves_machine, moves_operation = step > 0 and kind < layout_share, step > 0 and kind > 0.9 * layout_share
        if moves_machine and not _move_machine(site, layout, walk, rng):
            undo(layout, walk)
            continue
        while moves_operation:
            _move_operation(work, schedule, rng)
            moves_operation = uniform(rng) < 0.3
        new_cost = _cost(decode(work, layout, schedule, *scratch), weights, bounds, penalties)
        if new_cost > cost + tolerated_rise(rng, temperature):
            undo(layout, walk)
            copy_schedule(kept, schedule)
            continue
        cost = new_cost
        keep(layout, walk)
        copy_schedule(schedule, kept)
        if cost < lowest:
            lowest = cost
            copy_layout(layout, best[0])
            copy_schedule(schedule, best[1])
