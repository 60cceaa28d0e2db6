"""The one rule of time: when an operation may start and end. Every kernel that times an operation calls this."""

from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import NONE, Floats, Layout, Schedule, Values, Work, floats
from cellwright_workers.engines.heuristic.compiler import inlined, kernel
from cellwright_workers.engines.heuristic.schedule.objectives import objective_values


class Times(NamedTuple):
    start: Floats
    end: Floats
    free: Floats
    """When each machine has finished its last operation."""


def blank_times(work: Work) -> Times:
    return Times(floats(len(work.part_of)), floats(len(work.part_of) + 1), floats(len(work.opens)))


@inlined
def travel(work: Work, layout: Layout, part: int, source: int, target: int) -> tuple[float, float]:
    """The time and the cost of taking a part from one machine to another."""
    distance = abs(layout.x[source] - layout.x[target]) + abs(layout.y[source] - layout.y[target])
    within = 1 if layout.cell[source] == layout.cell[target] else 0
    return work.travel_time[part, within] * distance, work.travel_cost[part, within] * distance


@inlined
def arrival_lag(work: Work, layout: Layout, operation: int, source: int, target: int) -> tuple[float, float]:
    """How long after the part's last operation this one can start, and the cost of the move.

    For a part's first operation it is the release, counted from time 0.
    """
    part = work.part_of[operation]
    return (work.release[part], 0.0) if work.before[operation] == NONE else travel(work, layout, part, source, target)


@inlined
def ready_time(work: Work, end: Floats, operation: int, lag: float) -> float:
    """When the lot is there. `end` has a 0 in its last place, which is where NONE points."""
    return float(end[work.before[operation]] + lag)


@inlined
def earliest_run(ready: float, free: float, duration: float) -> tuple[float, float]:
    """The start and the end on a machine that is free from `free`."""
    start = max(ready, free)
    return start, start + duration


@kernel
def decode(work: Work, layout: Layout, schedule: Schedule, times: Times) -> Values:
    """No objective gains from starting an operation late, so each starts as early as the order allows."""
    for machine in range(len(work.opens)):
        times.free[machine] = work.opens[machine]
    transport = idle = 0.0
    for operation in schedule.order:
        option = schedule.option[operation]
        machine, source = work.option_machine[option], work.option_machine[schedule.option[work.before[operation]]]
        lag, cost = arrival_lag(work, layout, operation, source, machine)
        ready = ready_time(work, times.end, operation, lag)
        start, end = earliest_run(ready, times.free[machine], work.option_duration[option])
        transport, idle = transport + cost, idle + start - times.free[machine]
        times.start[operation], times.end[operation], times.free[machine] = start, end, end
    return objective_values(work, times.end, transport, idle)
