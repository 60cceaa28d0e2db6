"""Checks of a plant's calendars, changeovers and routes, once each of its fields is valid."""

import math
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError
from itertools import islice, pairwise

from cellwright_schemas.model.calendars import ALWAYS, HORIZON_DAYS, HORIZON_YEARS, open_time_of
from cellwright_schemas.model.clock import Moment
from cellwright_schemas.model.plant import Operation, Part, Plant
from cellwright_schemas.model.precision import slack
from cellwright_schemas.model.units import seconds_in
from cellwright_schemas.wire.faults import Path, pointer
from cellwright_schemas.wire.fields import shown
from cellwright_schemas.wire.references import Problem

MOST_SHIFTS_A_WEEK = 500
"""In all calendars together, counting a shift once for each of its days."""
MOST_LISTED_PERIODS = 20_000
"""Holidays, overtime and downtime together."""
MOST_OPEN_PERIODS = 2_000_000
"""Up to the horizon, counting a calendar again for each machine that has downtime of its own."""
MOST_SETUP_PAIRS = 20_000_000
"""The setup groups that each machine can meet, squared, added over the machines."""
LONGEST_RUN_DAYS = 200 * 366


def _parts(plant: Plant) -> Iterator[tuple[Path, Part]]:
    for number, product in enumerate(plant.products):
        yield from ((("products", number, "parts", index), part) for index, part in enumerate(product.parts))


def _operations(plant: Plant) -> Iterator[tuple[Path, Part, Operation]]:
    for path, part in _parts(plant):
        yield from (((*path, "operations", index), part, step) for index, step in enumerate(part.operations))


def _clock(plant: Plant) -> Iterator[Problem]:
    if plant.clock and not seconds_in(plant.units.time):
        yield ("units", "time"), "A clock needs the unit of time: s, min, h or d."
    if isinstance(plant.now, Moment) and plant.now < 0:
        yield ("now",), "Must not be before the clock's start."
    if plant.timeline and plant.now > plant.timeline.days(LONGEST_RUN_DAYS):
        yield ("now",), "Is more than 200 years after the clock's start."
    for index, calendar in enumerate(plant.calendars):
        if calendar.id == ALWAYS:
            yield ("calendars", index, "id"), "The name 'always' is taken: it means a machine that never closes."
        if calendar.shifts and not plant.clock:
            yield ("calendars", index, "shifts"), "Shifts need the plant's clock: give clock.start and clock.timezone."


def _calendar_sizes(plant: Plant) -> Iterator[Problem]:
    weekly = {calendar.id: sum(len(shift.days) for shift in calendar.shifts) for calendar in plant.calendars}
    listed = {calendar.id: len(calendar.closed) + len(calendar.extra) for calendar in plant.calendars}
    if (count := sum(weekly.values())) > MOST_SHIFTS_A_WEEK:
        yield ("calendars",), f"The calendars have {count:,} shifts a week in all; the limit is {MOST_SHIFTS_A_WEEK}."
    if (count := sum(listed.values()) + sum(len(machine.down) for machine in plant.machines)) > MOST_LISTED_PERIODS:
        yield (
            ("calendars",),
            f"There are {count:,} closed, extra and down periods; the limit is {MOST_LISTED_PERIODS:,}.",
        )
    own = [machine.calendar or plant.calendar for machine in plant.machines if machine.down]
    if (
        count := sum(weekly.get(name, 0) * HORIZON_DAYS // 7 + listed.get(name, 0) for name in own)
    ) > MOST_OPEN_PERIODS:
        yield ("machines",), f"Machines with downtime have {count:,} open periods; the limit is {MOST_OPEN_PERIODS:,}."


def _changeovers(plant: Plant) -> Iterator[Problem]:
    first: dict[tuple[str | None, ...], int] = {}
    for index, row in enumerate(plant.changeovers):
        if twins := [case for case in row.cases if first.setdefault(case, index) != index]:
            source, target, machine = (shown(name) if name else "any" for name in twins[0])
            yield (
                ("changeovers", index),
                f"The changeover from {source} to {target} on {machine} is already given at "
                f"{pointer(('changeovers', first[twins[0]]))}.",
            )
    groups = defaultdict(set)
    for part, operation in plant.operations if plant.changeovers else ():
        for machine in operation.times:
            groups[machine].add(part.group(operation))
    if (pairs := sum(len(names) ** 2 for names in groups.values())) > MOST_SETUP_PAIRS:
        yield (
            ("changeovers",),
            f"The machines can meet {pairs:,} pairs of setup groups; the limit is {MOST_SETUP_PAIRS:,}. "
            "Give parts that share a setup one setup_group.",
        )


def _assemblies(plant: Plant) -> Iterator[Problem]:
    paths = {part.id: path for path, part in _parts(plant) if part.needs}
    for name, path in paths.items():
        if len(set(plant.part_by_id[name].needs)) < len(plant.part_by_id[name].needs):
            yield (*path, "needs"), "Must name each part once."
    try:
        _ = paths and plant.assembly_order
    except CycleError as error:
        circle = error.args[1][::-1]
        names = [*map(shown, circle[:8]), *(["..."] if len(circle) > 8 else [])]
        yield (*paths[circle[0]], "needs"), f"The needs form a circle: {' needs '.join(names)}."


def _fixed_routes(plant: Plant) -> Iterator[Problem]:
    for path, part in _parts(plant):
        for index, operation in enumerate(part.operations):
            if not (fixed := operation.fixed):
                continue
            place = (*path, "operations", index, "fixed")
            if fixed.end is not None and fixed.end < fixed.start:
                yield (*place, "end"), "Must not be before its start."
            needed = [plant.part_by_id[name] for name in part.needs]
            for lot, before in (
                [(part, part.operations[index - 1])] if index else [(it, it.operations[-1]) for it in needed]
            ):
                if not before.fixed:
                    yield place, f"{lot.id}/{before.id} comes before this operation, so it must be fixed too."
                elif fixed.start < before.fixed.start:
                    yield (*place, "start"), f"Is before the start of {lot.id}/{before.id}, which comes before it."


def _never_open(plant: Plant) -> Iterator[Problem]:
    used = {machine.calendar or plant.calendar for machine in plant.machines}
    for index, calendar in enumerate(plant.calendars):
        if calendar.id in used:
            hours = open_time_of(calendar, plant.timeline, *plant.calendar_range)
            if not hours.between(plant.now, plant.horizon):
                yield ("calendars", index), f"{shown(calendar.id)} is never open in the {HORIZON_YEARS} years from now."
        elif not (calendar.shifts or calendar.extra):
            yield ("calendars", index), f"{shown(calendar.id)} is never open: it has no shifts and no extra periods."


def _fixed_times(plant: Plant) -> Iterator[Problem]:
    queues = defaultdict(list)
    for path, part, operation in _operations(plant):
        if fixed := operation.fixed:
            start, end = plant.fixed_span(part, operation, fixed)
            queues[fixed.machine].append((start, end, f"{part.id}/{operation.id}", (*path, "fixed"), fixed))
            if end == math.inf:
                yield (*path, "fixed"), f"{fixed.machine} is never open for long enough to finish it. Give it an end."
    for machine, queue in queues.items():
        for (_, end, name, _, fixed), (start, _, _, path, _) in pairwise(sorted(queue, key=lambda entry: entry[:2])):
            if start < end - slack(start) and end < math.inf:
                why = (
                    "" if fixed.end is not None else " That one has no end, so it counts as running until now at least."
                )
                yield path, f"Starts on {machine} at {start:g}, but {name} is fixed there until {end:g}.{why}"


def _impossible_operations(plant: Plant) -> Iterator[Problem]:
    for path, part, operation in _operations(plant) if plant.has_closed_time else ():
        if not any(plant.can_run(part, operation, machine) for machine in operation.times):
            work, machines = part.quickest(operation), " or ".join(islice(operation.times, 5))
            longest = max(plant.open_time[machine].longest_after(plant.now) for machine in operation.times)
            if operation.unbroken and work > longest:
                yield (
                    (*path, "unbroken"),
                    f"It takes {work:g} without a pause, but {machines} is never open "
                    f"for more than {longest:g} at a stretch.",
                )
            else:
                yield (
                    path,
                    f"It cannot be done on {machines} within {HORIZON_YEARS} years from now, the limit of a plan.",
                )


def _overloads(plant: Plant) -> Iterator[Problem]:
    loads: dict[str, float] = defaultdict(float)
    for part, operation in plant.operations if plant.has_closed_time else ():
        if len(operation.times) == 1 and not operation.fixed:
            loads[next(iter(operation.times))] += part.quickest(operation)
    for index, machine in enumerate(plant.machines):
        if machine.id in loads and loads[machine.id] > (
            hours := plant.open_time[machine.id].between(plant.now, plant.horizon)
        ):
            yield (
                ("machines", index),
                f"{machine.id} has work for {loads[machine.id]:g}, but is open for only {hours:g} in the "
                f"{HORIZON_YEARS} years from now, the limit of a plan.",
            )


TIME_CHECKS = (
    (_clock, _calendar_sizes, _changeovers, _assemblies, _fixed_routes),
    (_never_open,),
    (_fixed_times, _impossible_operations),
    (_overloads,),
)
"""In stages: the later ones lay out the calendars and follow the assemblies."""
