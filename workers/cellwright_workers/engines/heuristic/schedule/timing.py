"""The one rule of time: when an operation may start and end. Every kernel that times an operation calls this.

A function that takes `rules` beside `work` does so because numba then compiles only the branch that applies.
"""

from cellwright_schemas.model.timing import INSTANT
from cellwright_workers.engines.heuristic.arrays import NONE, Floats, Ints, Layout, Rules, Schedule, Values, Work
from cellwright_workers.engines.heuristic.basics import relocation_cost
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.schedule.calendar import (
    first_start,
    moment_after,
    moment_before,
    open_time_before,
    period_at,
)
from cellwright_workers.engines.heuristic.schedule.objectives import objective_values
from cellwright_workers.engines.heuristic.schedule.times import Times, needs_of, queue_of
from cellwright_workers.engines.heuristic.ways import distance, share_cell


@inlined
def travel(work: Work, rules: Rules | None, layout: Layout, part: int, source: int, target: int) -> tuple[float, float]:
    """The time and the cost of taking a part from one stop to another."""
    if rules is None:
        within = layout.cell[source] == layout.cell[target]
        length = abs(layout.x[source] - layout.x[target]) + abs(layout.y[source] - layout.y[target])
    else:
        within = share_cell(layout, source, target)
        length = distance(rules.ways, layout, source, target, within)
    return work.travel_time[part, int(within)] * length, work.travel_cost[part, int(within)] * length


@inlined
def set_option(work: Work, rules: Rules | None, times: Times, operation: int, option: int) -> None:
    times.machine[operation], times.duration[operation] = work.option_machine[option], work.option_duration[option]
    if rules is not None:
        times.extra[operation].setup = rules.options[option].setup
        times.extra[operation].lead_time = rules.options[option].lead_time


@kernel
def _update_lags(work: Work, rules: Rules, layout: Layout, times: Times, operation: int) -> float:
    """A call rather than inlined code, since distances along aisles are long to compile."""
    part, machine, before = work.part_of[operation], times.machine[operation], work.before[operation]
    lot, own, needs, total = rules.parts[part], times.extra[operation], needs_of(rules, operation), 0.0
    source = lot.receiving if before == NONE else times.machine[before]
    times.lag[operation] = work.release[part] if before == NONE else rules.operations[before].wait
    own.overlaps, own.tail = False, rules.operations[operation].wait
    if before != NONE and times.duration[operation]:
        own.overlaps = lot.overlap_within if share_cell(layout, source, machine) else lot.overlap_between
    if source != NONE:
        time, total = travel(work, rules, layout, part, source, machine)
        times.lag[operation] += time
    for need in needs:
        last = work.needs[need].source
        time, cost = travel(work, rules, layout, work.part_of[last], times.machine[last], machine)
        times.need_lag[need], total = rules.operations[last].wait + time, total + cost
    if work.after[operation] == NONE and lot.shipping != NONE:
        time, cost = travel(work, rules, layout, part, machine, lot.shipping)
        own.tail, total = own.tail + time, total + cost
    return total


@inlined
def update_lags(work: Work, rules: Rules | None, layout: Layout, times: Times, operation: int) -> float:
    """Set the lags of the moves to the operation, and of one from it to a dock. Returns what those moves cost."""
    if rules is not None:
        return _update_lags(work, rules, layout, times, operation)
    part, before = work.part_of[operation], work.before[operation]
    if before == NONE:
        times.lag[operation] = work.release[part]
        return 0.0
    times.lag[operation], cost = travel(work, rules, layout, part, times.machine[before], times.machine[operation])
    return cost


@inlined
def _overlapped(rules: Rules, times: Times, before: int, operation: int) -> float:
    """The first batch must have arrived, and the machine must not run out of pieces before the last one does."""
    end, lag = times.end[before], times.lag[operation]
    first_leaves = moment_before(rules, times.machine[before], end, times.extra[before].lead_time)
    if rules.operations[before].fixed:
        first_leaves = max(first_leaves, rules.operations[before].start)
    elif not times.duration[before]:
        first_leaves = end
    never_starved = moment_before(rules, times.machine[operation], end + lag, times.extra[operation].lead_time)
    return float(max(first_leaves + lag, never_starved))


@inlined
def ready_time(work: Work, rules: Rules | None, times: Times, operation: int) -> tuple[float, int]:
    """When the lot allows the operation to start, and the operation that decides this, if one does."""
    cause = work.before[operation]
    ready = times.end[cause] + times.lag[operation]
    if rules is not None:
        if times.extra[operation].overlaps:
            ready = _overlapped(rules, times, cause, operation)
        if cause == NONE:
            for need in needs_of(rules, operation):
                arrival = times.end[work.needs[need].source] + times.need_lag[need]
                if arrival > ready:
                    ready, cause = arrival, work.needs[need].source
        elif rules.operations[cause].fixed:
            ready = max(ready, work.release[work.part_of[operation]])
    return ready, cause


@inlined
def changeover(rules: Rules | None, times: Times, previous: int, operation: int) -> float:
    """The open time that the operation's machine needs between the two."""
    if rules is None:
        return 0.0
    machine, source = rules.machines[times.machine[operation]], times.extra[previous].setup
    return float(rules.changeovers[machine.first_changeover + source * machine.setups + times.extra[operation].setup])


@inlined
def changed_over(rules: Rules | None, times: Times, previous: int, operation: int, free: float) -> float:
    """When the machine is set up for the operation, if it finished `previous` at `free`."""
    if rules is None:
        return free
    time = changeover(rules, times, previous, operation)
    if time:
        return moment_after(rules, period_at(rules, times.machine[operation], free), free, time)
    instants = not (times.duration[operation] or times.duration[previous]) and previous < len(rules.operations) - 1
    return free + INSTANT if instants and times.extra[previous].setup != times.extra[operation].setup else free


@inlined
def earliest_run(rules: Rules | None, times: Times, operation: int, moment: float) -> tuple[float, float]:
    """The operation's start and end, if both its lot and its machine are ready at this moment."""
    duration = times.duration[operation]
    if rules is None:
        return moment, moment + duration
    own = rules.operations[operation]
    if own.fixed:
        return own.start, own.end
    period, start = first_start(rules, times.machine[operation], moment, duration, own.unbroken)
    return start, moment_after(rules, period, start, duration)


@inlined
def fixed_idle(rules: Rules | None) -> float:
    if rules is None:
        return 0.0
    return rules.fixed_idle


@kernel
def decode(work: Work, layout: Layout, schedule: Schedule, times: Times, start: Floats, last: Ints) -> Values:
    """No objective gains from starting an operation late, so each starts as early as the order allows.

    `start` is filled too. `last` is scratch space with a place for each queue.
    """
    rules, machines = work.rules, len(last) - 1
    for queue in range(len(last)):
        last[queue] = len(start) + queue
    transport, idle = 0.0, fixed_idle(rules)
    for operation in schedule.order:
        set_option(work, rules, times, operation, schedule.option[operation])
        transport += update_lags(work, rules, layout, times, operation)
        queue = queue_of(work, rules, schedule.option[operation])
        free = moment = times.end[last[queue]]
        if queue < machines:
            moment = changed_over(rules, times, last[queue], operation, free)
        moment = max(moment, ready_time(work, rules, times, operation)[0])
        start[operation], times.end[operation] = earliest_run(rules, times, operation, moment)
        if queue < machines:
            idle += open_time_before(rules, queue, start[operation]) - open_time_before(rules, queue, free)
        last[queue] = operation
    return objective_values(work, times, transport, idle, relocation_cost(work.homes, layout))


@kernel
def follow_routes(work: Work, topological: Ints, keys: Floats) -> None:
    """Raise each operation's key to the keys of those that its lot waits for."""
    for operation in topological:
        if work.before[operation] != NONE:
            keys[operation] = max(keys[operation], keys[work.before[operation]])
        for need in needs_of(work.rules, operation):
            keys[operation] = max(keys[operation], keys[work.needs[need].source])
