"""What the kernels know of each operation while they time a schedule.

Nodes are the operations, then a head for each queue, which ends when its machine opens, then a last node that stands
for 'none' and ends at 0. NONE, being -1, points at it.
"""

from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import Floats, Ints, Records, Rules, Work, floats, ints, records
from cellwright_workers.engines.heuristic.compiler import inlined


class Times(NamedTuple):
    end: Floats
    machine: Ints
    duration: Floats
    lag: Floats
    """From the end of the part's operation before to the lot's arrival. For a part's first, from time 0."""
    extra: Records
    """What only the shop-floor rules need. `tail` is from a part's last end to its finish."""
    need_lag: Floats


def blank_times(work: Work) -> Times:
    operations = len(work.part_of)
    nodes = operations + len(work.opens) + 1
    extra = records(nodes, setup=int, lead_time=float, tail=float, overlaps=bool)
    times = Times(floats(nodes), ints(nodes), floats(nodes), floats(nodes), extra, floats(len(work.needs)))
    times.end[operations:-1] = work.opens
    if work.rules:
        extra["setup"][operations:-1] = work.rules.machines["first_setup"]
    return times


@inlined
def queue_of(work: Work, rules: Rules | None, option: int) -> int:
    if rules is None:
        return int(work.option_machine[option])
    return int(rules.options[option].queue)


@inlined
def needs_of(rules: Rules | None, operation: int) -> range:
    """The arcs of `work.needs` that lead to the operation."""
    if rules is None:
        return range(0)
    return range(rules.operations[operation].first_need, rules.operations[operation + 1].first_need)


@inlined
def uses_of(rules: Rules | None, operation: int) -> range:
    """The places in the column `by_source` of the arcs that lead from the operation."""
    if rules is None:
        return range(0)
    return range(rules.operations[operation].first_use, rules.operations[operation + 1].first_use)


@inlined
def user(work: Work, use: int) -> int:
    return int(work.needs[work.needs[use].by_source].target)


@inlined
def tail_of(rules: Rules | None, times: Times, operation: int) -> float:
    if rules is None:
        return 0.0
    return float(times.extra[operation].tail)


@inlined
def has_changeovers(rules: Rules | None, queue: int) -> bool:
    if rules is None:
        return False
    return bool(rules.machines[queue].setups > 1)


@inlined
def is_fixed(rules: Rules | None, operation: int) -> bool:
    if rules is None:
        return False
    return bool(rules.operations[operation].fixed)
