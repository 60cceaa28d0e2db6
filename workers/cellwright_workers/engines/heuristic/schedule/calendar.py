"""Open time in the kernels. These mirror the methods of `OpenTime` in the model."""

from cellwright_schemas.model.calendars import ROUNDING
from cellwright_workers.engines.heuristic.arrays import Rules
from cellwright_workers.engines.heuristic.compiler import inlined


@inlined
def period_at(rules: Rules, queue: int, moment: float) -> int:
    """The first open period that does not end before the moment."""
    machine = rules.machines[queue]
    bucket = machine.first_bucket + max(moment - machine.first_moment, 0.0) * machine.buckets_per_time
    period = rules.buckets[int(min(bucket, machine.last_bucket))]
    while rules.periods[period].end < moment:
        period += 1
    return int(period)


@inlined
def open_time_before(rules: Rules | None, queue: int, moment: float) -> float:
    """Up to a constant: only differences mean anything."""
    if rules is None:
        return moment
    period = rules.periods[period_at(rules, queue, moment)]
    return float(max(moment, period.start) + period.offset)


@inlined
def moment_after(rules: Rules, period: int, start: float, work: float) -> float:
    """When work that is begun at `start`, in or before this period, is done."""
    start = max(start, rules.periods[period].start)
    while work > rules.periods[period].end - start + ROUNDING:
        work -= rules.periods[period].end - start
        period += 1
        start = rules.periods[period].start
    return start + work


@inlined
def moment_before(rules: Rules, queue: int, end: float, work: float) -> float:
    """The earliest moment that has no more than `work` of open time between it and `end`."""
    period = period_at(rules, queue, end)
    while work >= end - rules.periods[period].start - ROUNDING:
        work -= max(end - rules.periods[period].start, 0.0)
        period -= 1
        end = rules.periods[period].end
    return end - work


@inlined
def first_start(rules: Rules, queue: int, moment: float, work: float, unbroken: bool) -> tuple[int, float]:
    """The first moment from this one at which the work can begin, and its period."""
    period = period_at(rules, queue, moment)
    while True:
        start = max(moment, rules.periods[period].start)
        room = rules.periods[period].end - start
        if work <= room + ROUNDING or (room > ROUNDING and not unbroken):
            return period, start
        period += 1
