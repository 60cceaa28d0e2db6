"""Decoding: the earliest times of a schedule on a layout, and the three objectives."""

from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import NONE, Floats, Layout, Schedule, Triple, Work, floats
from cellwright_workers.engines.heuristic.compiler import inlined, kernel


class Times(NamedTuple):
    start: Floats
    end: Floats
    free: Floats
    """When each machine has finished its last operation."""


def blank_times(work: Work) -> Times:
    return Times(floats(len(work.part_of)), floats(len(work.part_of)), floats(len(work.opens)))


@inlined
def travel(work: Work, layout: Layout, part: int, source: int, target: int) -> tuple[float, float]:
    """The time and the cost of taking a part from one machine to another."""
    distance = abs(layout.x[source] - layout.x[target]) + abs(layout.y[source] - layout.y[target])
    within = 1 if layout.cell[source] == layout.cell[target] else 0
    return work.travel_time[part, within] * distance, work.travel_cost[part, within] * distance


@inlined
def weighted_completion(work: Work, end: Floats) -> float:
    total = 0.0
    for product in range(len(work.weight)):
        finish = 0.0
        for part in range(work.first_part[product], work.first_part[product + 1]):
            finish = max(finish, end[work.first_operation[part + 1] - 1])
        total += work.weight[product] * finish
    return total


@kernel
def decode(work: Work, layout: Layout, schedule: Schedule, times: Times) -> Triple:
    """No objective gains from starting an operation late, so each starts as early as the order allows."""
    for machine in range(len(work.opens)):
        times.free[machine] = work.opens[machine]
    transport = idle = 0.0
    for operation in schedule.order:
        part, option, before = work.part_of[operation], schedule.option[operation], work.before[operation]
        machine, ready = work.option_machine[option], work.release[part]
        if before != NONE:
            time, cost = travel(work, layout, part, work.option_machine[schedule.option[before]], machine)
            ready = times.end[before] + time
            transport += cost
        start = max(ready, times.free[machine])
        idle += start - times.free[machine]
        times.start[operation] = start
        times.end[operation] = times.free[machine] = start + work.option_duration[option]
    return weighted_completion(work, times.end), transport, idle
