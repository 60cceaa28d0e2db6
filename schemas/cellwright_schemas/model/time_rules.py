"""The checker's rules of time. A fixed operation is a fact, so only the first of them judges it."""

from collections.abc import Iterator
from itertools import chain

from cellwright_schemas.model.design import Move, Plan, Run
from cellwright_schemas.model.geometry import TOLERANCE
from cellwright_schemas.model.precision import slack
from cellwright_schemas.model.violation import Violation


def schedule_violations(plan: Plan) -> Iterator[Violation]:
    return chain.from_iterable(rule(plan) for rule in (_fixed, _durations, _machine_queues, _releases, _arrivals))


def _name(run: Run) -> str:
    return f"{run.part}/{run.operation}"


def _fixed(plan: Plan) -> Iterator[Violation]:
    for part in plan.plant.parts if plan.fixed else ():
        for operation, run in zip(part.operations, plan.routes[part.id], strict=True):
            if fixed := operation.fixed:
                start, end = plan.plant.fixed_span(part, operation, fixed)
                if run.machine != fixed.machine or max(abs(run.start - start), abs(run.end - end)) > slack(run.end):
                    yield Violation("fixed", f"{_name(run)} is fixed on {fixed.machine} from {start:g} to {end:g}.")


def _durations(plan: Plan) -> Iterator[Violation]:
    open_time = plan.plant.open_time
    for part in plan.plant.parts:
        for operation, run in zip(part.operations, plan.routes[part.id], strict=True):
            if operation.fixed:
                continue
            needed, hours = part.duration(operation, run.machine), open_time[run.machine]
            held = run.end - run.start if hours.is_always else hours.between(run.start, run.end)
            # The first test is the quick one, and nearly every run passes it.
            doubtful = abs(held - needed) > TOLERANCE or run.end < run.start
            if doubtful and max(abs(held - needed), run.start - run.end) > slack(run.end):
                yield Violation("duration", f"{_name(run)} takes {needed:g} on {run.machine}, not {held:g}.")
            if hours.is_always:
                continue
            if not (hours.holds(run.start) and hours.holds(run.end)):
                yield Violation("closed", f"{_name(run)} starts or ends while {run.machine} is closed.")
            if operation.unbroken and run.end - run.start > held + slack(run.end):
                yield Violation("unbroken", f"{_name(run)} may not pause, but {run.machine} closes while it runs.")


def _machine_queues(plan: Plan) -> Iterator[Violation]:
    plant, fixed, changeovers = plan.plant, plan.fixed, plan.changeovers
    for name, queue in plan.queues.items():
        free, margin = plant.opens(plant.machine_by_id[name]), slack(queue[-1].end)
        latest: Run | None = None
        for run in queue:
            if fixed and run[:2] in fixed:
                pass
            elif run.start < free - margin:
                if latest is None:
                    yield Violation(
                        "availability", f"{_name(run)} starts at {run.start:g}, but {name} is free from {free:g}."
                    )
                elif latest[:2] in fixed:
                    yield Violation("overlap", f"{_name(run)} starts on {name} before the fixed {_name(latest)} ends.")
                else:
                    yield Violation("overlap", f"{_name(latest)} and {_name(run)} overlap on {name}.")
            elif changeovers and (needed := changeovers.get(run[:2])):
                gap = plant.open_time[name].between(free, run.start)
                if gap < needed - margin:
                    yield Violation(
                        "changeover", f"{name} needs {needed:g} to change over for {_name(run)}, but has {gap:g}."
                    )
            if run.end > free:
                free, latest = run.end, run


def _releases(plan: Plan) -> Iterator[Violation]:
    for part in plan.plant.parts:
        for operation, run in zip(part.operations, plan.routes[part.id], strict=True):
            if not operation.fixed:
                if run.start < part.release - slack(part.release):
                    yield Violation(
                        "release", f"{part.id} starts at {run.start:g}, before its release at {part.release:g}."
                    )
                break


def _arrivals(plan: Plan) -> Iterator[Violation]:
    for move in plan.moves:
        arrival, run = move.leaves + move.time, move.after
        if run is None or run.start >= arrival or run.start >= arrival - slack(arrival) or run[:2] in plan.fixed:
            continue
        if move.part != run.part:
            yield Violation(
                "assembly", f"{_name(run)} starts at {run.start:g}, but {move.part} arrives at {arrival:g}."
            )
        elif not (move.before and _overlaps_lawfully(plan, move, move.before, run)):
            yield Violation("travel", f"{_name(run)} starts at {run.start:g}, but the lot arrives at {arrival:g}.")


def _overlaps_lawfully(plan: Plan, move: Move, before: Run, after: Run) -> bool:
    """The first batch is done when it leaves, and the second machine still has pieces when the last arrives."""
    (part, first), (_, second) = plan.steps[before[:2]], plan.steps[after[:2]]
    arrival, hours = move.leaves + move.time, plan.plant.open_time
    first_leaves, margin = after.start - (arrival - before.end), slack(arrival)
    return (
        plan.plant.tariffs[part.id][move.within].overlap
        and part.lead > 0
        and first_leaves >= before.start - margin
        and after.end >= arrival - margin
        and hours[before.machine].between(first_leaves, before.end) <= part.lead * first.times[before.machine] + margin
        and hours[after.machine].between(after.start, arrival) <= part.lead * second.times[after.machine] + margin
    )
