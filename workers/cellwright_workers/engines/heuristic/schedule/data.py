"""A plant's work and its rules of time as arrays."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from cellwright_schemas.model.calendars import ALWAYS_OPEN, OpenTime
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.timing import predecessors
from cellwright_workers.engines.heuristic.arrays import (
    NONE,
    Floats,
    Ints,
    Records,
    Rules,
    Ways,
    Work,
    floats,
    homes_of,
    ints,
    offsets,
    records,
)

FAR = 1e14
"""Later than any moment of a plant."""


def work_of(plant: Plant, machine_index: Mapping[str, int], ways: Ways) -> Work:
    first_operation = offsets(len(part.operations) for part in plant.parts)
    first_part = offsets(len(product.parts) for product in plant.products)
    index = np.arange(len(plant.operations))
    tariffs = [plant.tariffs[part.id] for part in plant.parts]
    work = Work(
        opens=_floats([*map(plant.opens, plant.machines), 0]),
        part_of=np.repeat(np.arange(len(plant.parts)), np.diff(first_operation)),
        before=np.where(np.isin(index, first_operation), NONE, index - 1),
        after=np.where(np.isin(index + 1, first_operation), NONE, index + 1),
        first_option=offsets(len(operation.times) for _, operation in plant.operations),
        option_machine=np.array([machine_index[name] for _, operation in plant.operations for name in operation.times]),
        option_duration=_floats(part.duration(step, name) for part, step in plant.operations for name in step.times),
        first_operation=first_operation,
        product_of=np.repeat(np.arange(len(plant.products)), np.diff(first_part)),
        release=_floats(part.release for part in plant.parts),
        travel_time=_floats([tariff.time for tariff in pair] for pair in tariffs),
        travel_cost=_floats([tariff.cost for tariff in pair] for pair in tariffs),
        first_part=first_part,
        weight=_floats(product.weight for product in plant.products),
        due=_floats(math.inf if product.due is None else product.due for product in plant.products),
        needs=_needs(plant, first_operation),
        homes=homes_of(plant.machines),
        rules=None,
    )
    return work._replace(rules=_rules(plant, work, machine_index, ways)) if uses_rules(plant) else work


def uses_rules(plant: Plant) -> bool:
    return bool(
        not is_longest_path(plant)
        or plant.changeovers
        or plant.floor.aisles
        or any(part.needs or any(plant.docks[part.id]) for part in plant.parts)
        or any(operation.wait for _, operation in plant.operations)
    )


def is_longest_path(plant: Plant) -> bool:
    """Whether each end is a plain sum of durations and lags along the chain of waits that leads to it."""
    overlaps = any(tariff.overlap and part.lead for part in plant.parts for tariff in plant.tariffs[part.id])
    return not (plant.has_closed_time or overlaps or any(operation.fixed for _, operation in plant.operations))


def _floats(values: Iterable[object]) -> Floats:
    return np.array(list(values), np.float64)


def _needs(plant: Plant, first_operation: Ints) -> Records:
    """In order of their targets. `by_source` lists their numbers in order of their sources."""
    before = predecessors(plant) if any(part.needs for part in plant.parts) else []
    arcs = [(source, first, 0) for first in first_operation[:-1].tolist() if before for source in before[first]]
    needs = records(len(arcs), source=int, target=int, by_source=int)
    needs[:] = arcs or (0, 0, 0)
    needs["by_source"] = np.argsort(needs["source"], kind="stable")
    return needs


def _rules(plant: Plant, work: Work, machine_index: Mapping[str, int], ways: Ways) -> Rules:
    operations, queues = _operations(plant, work), len(work.opens)
    fixed = np.repeat(operations["fixed"][:-1], np.diff(work.first_option))
    options = records(len(fixed), queue=int, setup=int, lead_time=float)
    options["queue"] = np.where(fixed, queues - 1, work.option_machine)
    options["lead_time"] = [part.lead * time for part, step in plant.operations for time in step.times.values()]
    docks = {dock.id: len(plant.machines) + index for index, dock in enumerate(plant.floor.docks)}
    parts = records(len(plant.parts), receiving=int, shipping=int, overlap_between=bool, overlap_within=bool)
    parts[:] = [
        (
            *(docks[dock.id] if dock else NONE for dock in plant.docks[part.id]),
            *(tariff.overlap and part.lead > 0 for tariff in plant.tariffs[part.id]),
        )
        for part in plant.parts
    ]
    calendar = {"first_bucket": int, "last_bucket": int, "first_moment": float, "buckets_per_time": float}
    machines = records(queues, first_changeover=int, setups=int, first_setup=int, **calendar)
    groups, fixed_idle = _after_fixed(plant, work, operations, machine_index)
    changeovers = _changeovers(plant, work, groups, machines, options)
    periods, buckets = _calendars(plant, machines)
    movable = np.flatnonzero(~operations["fixed"][:-1])
    movable = movable if len(movable) else ints(1)
    return Rules(operations, options, parts, machines, periods, buckets, changeovers, movable, fixed_idle, ways)


def _operations(plant: Plant, work: Work) -> Records:
    """One more row than there are operations, which closes the last one's ranges of needs and uses."""
    count = len(plant.operations)
    operations = records(
        count + 1, wait=float, unbroken=bool, fixed=bool, start=float, end=float, first_need=int, first_use=int
    )
    operations[:count] = [
        (
            step.wait,
            step.unbroken,
            bool(step.fixed),
            *(plant.fixed_span(part, step, step.fixed) if step.fixed else (0, 0)),
            0,
            0,
        )
        for part, step in plant.operations
    ]
    operations["first_need"] = offsets(np.bincount(work.needs["target"], minlength=count).tolist())
    operations["first_use"] = offsets(np.bincount(work.needs["source"], minlength=count).tolist())
    return operations


def _after_fixed(
    plant: Plant, work: Work, operations: Records, machine_index: Mapping[str, int]
) -> tuple[list[str | None], float]:
    """Open each machine after its fixed operations. Returns its setup group by then, and the idle time up to then."""
    groups, idle = [machine.setup_group for machine in plant.machines], 0.0
    fixed = np.flatnonzero(operations["fixed"]).tolist()
    for step in sorted(fixed, key=lambda step: round(float(operations["start"][step] + operations["end"][step]), 6)):
        part, operation = plant.operations[step]
        name = next(iter(operation.times))
        machine = machine_index[name]
        idle += plant.open_time[name].between(work.opens[machine], operations["start"][step])
        work.opens[machine], groups[machine] = max(work.opens[machine], operations["end"][step]), part.group(operation)
    return groups, float(idle)


def _changeovers(plant: Plant, work: Work, first: list[str | None], machines: Records, options: Records) -> Floats:
    """A matrix for each machine, over the setup groups that it can meet and one more, for being set up for nothing."""
    numbers: dict[str | None, int] = defaultdict(lambda: len(numbers))
    rows = defaultdict(list)
    for source, target, name, time in ((*case, row.time) for row in plant.changeovers for case in row.cases):
        rows[target is not None, source is not None, name].append((numbers[source], numbers[target], time))
    tables = {kind: tuple(map(np.array, zip(*table, strict=True))) for kind, table in rows.items()}
    groups = [numbers[part.group(step) if plant.changeovers else ""] for part, step in plant.operations]
    group_of = np.repeat(groups, np.diff(work.first_option))
    first_groups = [numbers[group] if group and plant.changeovers else NONE for group in first]
    by_machine = np.argsort(options["queue"], kind="stable")
    starts, matrices = np.searchsorted(options["queue"][by_machine], np.arange(len(machines) + 1)), []
    for index, (machine, first_group) in enumerate(zip(plant.machines, first_groups, strict=True)):
        own = by_machine[starts[index] : starts[index + 1]]
        met = np.unique([*group_of[own].tolist(), *[first_group] * (first_group != NONE)]).astype(np.int64)
        local = np.full(len(numbers), NONE)
        local[met] = np.arange(len(met))
        matrix = floats(len(met) + 1, len(met))
        # From the least specific rows to the most, so that those win.
        for kind in ((to, by, name) for to in (False, True) for by in (False, True) for name in (None, machine.id)):
            if kind in tables:
                sources, targets, times = local[tables[kind][0]], local[tables[kind][1]], tables[kind][2]
                known = ((sources != NONE) | (not kind[1])) & ((targets != NONE) | (not kind[0]))
                if kind[0] and kind[1]:
                    matrix[sources[known], targets[known]] = times[known]
                elif kind[0]:
                    matrix[:-1, targets[known]] = times[known]
                elif kind[1]:
                    matrix[sources[known]] = times[known, None]
                else:
                    matrix[:-1] = times[0]
        np.fill_diagonal(matrix, 0.0)
        options["setup"][own] = local[group_of[own]]
        machines["setups"][index] = len(met)
        machines["first_setup"][index] = len(met) if first_group == NONE else local[first_group]
        matrices.append(matrix.ravel())
    machines["first_changeover"] = offsets(map(len, matrices))
    return np.concatenate([*matrices, floats(1)])


def _calendars(plant: Plant, machines: Records) -> tuple[Records, Ints]:
    """Each distinct calendar's open periods, and buckets of equal length that point into them."""
    periods: list[Records] = []
    buckets: list[Ints] = []
    known: dict[OpenTime, tuple[int, int, float, float]] = {}
    period_count = bucket_count = 0
    for index, hours in enumerate([*plant.open_time.values(), ALWAYS_OPEN]):
        if hours not in known:
            own = _periods(hours, min(2 * plant.horizon + 1, 2 * FAR))
            ends = own["end"][1:-1] if len(own) > 2 else floats(1)
            count, length = 2 * len(ends), float(np.ptp(ends)) or 1.0
            moments = ends[0] + length * (np.arange(count) - 0.01) / count
            buckets.append(period_count + np.searchsorted(own["end"], np.where(np.arange(count), moments, -FAR)))
            periods.append(own)
            known[hours] = bucket_count, bucket_count + count - 1, ends[0], count / length
            period_count, bucket_count = period_count + len(own), bucket_count + count
        for name, value in zip(
            ("first_bucket", "last_bucket", "first_moment", "buckets_per_time"), known[hours], strict=True
        ):
            machines[name][index] = value
    return np.concatenate(periods, dtype=periods[0].dtype), np.concatenate(buckets)


def _periods(hours: OpenTime, beyond: float) -> Records:
    """With an endless period at each end, so that every search ends. No design that reaches the last one is kept."""
    starts, ends = [-math.inf, *hours.starts], [-2 * FAR, *hours.ends]
    if ends[-1] < math.inf:
        starts, ends = [*starts, max(beyond, ends[-1] + 1)], [*ends, math.inf]
    periods = records(len(starts), start=float, end=float, offset=float)
    periods["start"], periods["end"] = starts, ends
    # A moment in a period, plus the period's offset, is the open time before that moment.
    periods["offset"][2:] = -np.cumsum(periods["start"][2:] - periods["end"][1:-1])
    return periods
