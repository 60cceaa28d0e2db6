"""The checker. It is the one truth about feasibility: every design passes it before anyone sees it."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, combinations
from typing import NamedTuple

from cellwright_schemas.model.design import Design, Plan
from cellwright_schemas.model.geometry import TOLERANCE
from cellwright_schemas.model.objectives import Objectives, objectives_of
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.precision import slack


class Violation(NamedTuple):
    rule: str
    message: str


@dataclass(frozen=True)
class Scored:
    """A design with the values that the checker computed for it."""

    design: Design
    objectives: Objectives


class BrokenDesignError(RuntimeError):
    """An engine offered a design that breaks a rule."""


def evaluate(plant: Plant, design: Design) -> tuple[Objectives | None, list[Violation]]:
    """The design's values, if it is complete enough to have any, and every rule that it breaks."""
    if omissions := list(_completeness(plant, design)):
        return None, omissions
    plan = Plan(plant, design)
    return objectives_of(plan), [*layout_violations(plan), *_schedule_violations(plan)]


def certify(plant: Plant, design: Design) -> Scored:
    objectives, violations = evaluate(plant, design)
    if objectives is None or violations:
        raise BrokenDesignError("; ".join(violation.message for violation in violations[:5]))
    return Scored(design, objectives)


def layout_violations(plan: Plan) -> Iterator[Violation]:
    return chain(_cell_sizes(plan), _pins(plan), _floor(plan), _clearance(plan), _aisles(plan), _cell_shapes(plan))


def _schedule_violations(plan: Plan) -> Iterator[Violation]:
    return chain(_durations(plan), _machine_queues(plan), _routes(plan))


def _completeness(plant: Plant, design: Design) -> Iterator[Violation]:
    operations = {(part.id, operation.id): operation for part, operation in plant.operations}
    yield from _each_once("Machine", plant.machine_by_id, [placement.id for placement in design.machines])
    yield from _each_once("Operation", operations, [run[:2] for run in design.operations])
    for run in design.operations:
        operation = operations.get(run[:2])
        if operation and run.machine not in operation.times:
            yield Violation("routing", f"Operation {run.part}/{run.operation} cannot run on {run.machine}.")


def _each_once(kind: str, wanted: Collection[Hashable], listed: Iterable[Hashable]) -> Iterator[Violation]:
    def label(key: Hashable) -> str:
        return f"{kind} {'/'.join(key) if isinstance(key, tuple) else key}"

    counts = Counter(listed)
    for key in wanted:
        if key not in counts:
            yield Violation("completeness", f"{label(key)} is missing from the design.")
    for key, count in counts.items():
        if key not in wanted:
            yield Violation("completeness", f"{label(key)} is not in the plant.")
        elif count > 1:
            yield Violation("completeness", f"{label(key)} is listed {count} times.")


def _cell_sizes(plan: Plan) -> Iterator[Violation]:
    cells, most = plan.plant.cells, plan.plant.cell_capacity
    for cell in plan.members:
        if not 1 <= cell <= cells.count:
            yield Violation("cell_size", f"Cell {cell} does not exist: the plant has cells 1 to {cells.count}.")
    for cell in range(1, cells.count + 1):
        size = len(plan.members.get(cell, ()))
        if not cells.min_machines <= size <= most:
            yield Violation("cell_size", f"Cell {cell} holds {size} machines, not {cells.min_machines} to {most}.")


def _pins(plan: Plan) -> Iterator[Violation]:
    for machine in plan.plant.machines:
        at, pin = plan.design.placement[machine.id], machine.position
        if machine.cell not in (None, at.cell):
            yield Violation("pin", f"{machine.id} is pinned to cell {machine.cell} but is in cell {at.cell}.")
        if pin is None:
            if at.rotated and not machine.rotatable:
                yield Violation("rotation", f"{machine.id} is rotated but is not rotatable.")
        elif max(abs(pin.x - at.x), abs(pin.y - at.y)) > TOLERANCE or pin.rotated != at.rotated:
            yield Violation("pin", f"{machine.id} is pinned at ({pin.x:g}, {pin.y:g}) but was moved or turned.")


def _floor(plan: Plan) -> Iterator[Violation]:
    floor = plan.plant.floor
    obstacles = [(obstacle.id, obstacle.box) for obstacle in floor.obstacles]
    for name, footprint in plan.footprints.items():
        if not floor.holds(footprint):
            yield Violation("floor", f"{name} reaches past the edge of the {floor.width:g} by {floor.depth:g} floor.")
        for obstacle, box in obstacles:
            if footprint.overlaps(box):
                yield Violation("obstacle", f"{name} stands on obstacle {obstacle}.")


def _clearance(plan: Plan) -> Iterator[Violation]:
    clearance, staggered = plan.plant.floor.clearance, plan.plant.layout_rules == "staggered"
    boxes = sorted(plan.footprints.items(), key=lambda item: item[1].left)
    for index, (name, box) in enumerate(boxes):
        for other, other_box in boxes[index + 1 :]:
            if not staggered and other_box.left - box.right >= clearance:
                break
            gap = min(box.gaps(other_box)) if staggered else max(box.gaps(other_box))
            if gap < clearance - TOLERANCE:
                clash = "share a row or a column" if staggered else "overlap"
                problem = clash if gap < 0 else f"are {gap:g} apart, less than the clearance of {clearance:g}"
                yield Violation("clearance", f"{name} and {other} {problem}.")


def _aisles(plan: Plan) -> Iterator[Violation]:
    if plan.plant.layout_rules != "standard":
        return
    aisle = plan.plant.cells.aisle
    for (cell, box), (other, other_box) in combinations(plan.cell_boxes.items(), 2):
        gap = max(box.gaps(other_box))
        if gap < aisle - TOLERANCE:
            problem = "overlap" if gap < 0 else f"are {gap:g} apart, less than the aisle of {aisle:g}"
            yield Violation("aisle", f"Cells {cell} and {other} {problem}.")


def _cell_shapes(plan: Plan) -> Iterator[Violation]:
    if plan.plant.layout_rules != "staggered":
        return
    for cell, names in plan.members.items():
        members = [plan.design.placement[name] for name in names]
        for at in plan.design.machines:
            corners = {(m.x > at.x, m.y > at.y) for m in members if m.x != at.x and m.y != at.y}
            if at.cell != cell and any((not east, not north) in corners for east, north in corners):
                yield Violation("cell_shape", f"{at.id} stands between two machines of cell {cell}.")


def _durations(plan: Plan) -> Iterator[Violation]:
    for part in plan.plant.parts:
        for operation, run in zip(part.operations, plan.routes[part.id], strict=True):
            needed = part.duration(operation, run.machine)
            if abs(run.end - run.start - needed) > slack(run.end):
                yield Violation(
                    "duration",
                    f"{part.id}/{operation.id} takes {needed:g} on {run.machine}, not {run.end - run.start:g}.",
                )


def _machine_queues(plan: Plan) -> Iterator[Violation]:
    for name, queue in plan.queues.items():
        opens, latest = plan.plant.machine_by_id[name].available_from, queue[0]
        margin = slack(queue[-1].end)
        if latest.start < opens - margin:
            yield Violation(
                "availability",
                f"{latest.part}/{latest.operation} starts at {latest.start:g}, but {name} is free from {opens:g}.",
            )
        for run in queue[1:]:
            if run.start < latest.end - margin and latest.start < run.end - margin:
                yield Violation(
                    "overlap", f"{latest.part}/{latest.operation} and {run.part}/{run.operation} overlap on {name}."
                )
            if run.end > latest.end:
                latest = run


def _routes(plan: Plan) -> Iterator[Violation]:
    for part in plan.plant.parts:
        first = plan.routes[part.id][0]
        if first.start < part.release - slack(part.release):
            yield Violation("release", f"{part.id} starts at {first.start:g}, before its release at {part.release:g}.")
    for move in plan.moves:
        arrival, run = move.before.end + move.time, move.after
        if run.start < arrival and run.start < arrival - slack(arrival):
            yield Violation(
                "travel", f"{run.part}/{run.operation} starts at {run.start:g}, but the lot arrives at {arrival:g}."
            )
