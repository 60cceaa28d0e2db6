"""Simple bounds that prove a plant impossible, said in plain words."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain

from cellwright_schemas.model.design import Design, Placement, Plan
from cellwright_schemas.model.geometry import TOLERANCE, Box
from cellwright_schemas.model.plant import Part, Plant
from cellwright_schemas.model.precision import slack
from cellwright_schemas.model.space_rules import layout_violations

MOST_REASONS = 20
MACHINE_RULES = ("floor", "margin", "obstacle", "blocked_aisle", "clearance")
CELL_RULES = ("aisle", "split_cell", "cell_shape")


def obstructions(plant: Plant, bounds: Mapping[str, float]) -> tuple[str, ...]:
    """Why no design can exist. An empty answer proves nothing."""
    found = list(
        chain(
            cell_obstructions(plant),
            _oversized_machines(plant),
            _area(plant),
            _staggered_spans(plant),
            _clashing_pins(plant),
            _unreachable_bounds(plant, bounds),
        )
    )
    surplus = len(found) - MOST_REASONS
    return (*found[:MOST_REASONS], *([f"And {surplus} more."] if surplus > 0 else []))


def soonest_finish(plant: Plant, part: Part) -> float:
    """The earliest that a part could finish, with no waiting and no travel."""
    if fixed := part.operations[-1].fixed:
        return fixed.start
    work = [part.quickest(operation) for operation in part.operations if not operation.fixed]
    overlaps = part.lead and any(tariff.overlap for tariff in plant.tariffs[part.id])
    return max(part.release, plant.now) + (max(work) if overlaps else sum(work))


def cell_obstructions(plant: Plant) -> Iterator[str]:
    cells, machines, most = plant.cells, len(plant.machines), plant.cell_capacity
    pinned = Counter(machine.cell for machine in plant.machines if machine.cell)
    wanting = sum(max(cells.min_machines - pinned[cell], 0) for cell in range(1, cells.count + 1))
    if cells.count * most < machines:
        yield f"{cells.count} cells of at most {most} machines hold {cells.count * most}, but there are {machines}."
    if cells.count * cells.min_machines > machines:
        yield (
            f"{cells.count} cells of at least {cells.min_machines} machines need "
            f"{cells.count * cells.min_machines}, but there are {machines}."
        )
    elif wanting > machines - pinned.total():
        yield (
            f"The cells need {wanting} more machines to reach {cells.min_machines} each, "
            f"but only {machines - pinned.total()} are not pinned to a cell."
        )
    for cell, count in sorted(pinned.items()):
        if count > most:
            yield f"{count} machines are pinned to cell {cell}, which holds at most {most}."


def _oversized_machines(plant: Plant) -> Iterator[str]:
    floor, margins = plant.floor, 2 * plant.floor.margin
    inside = f" inside a margin of {floor.margin:g}" if margins else ""
    for machine in plant.machines:
        sizes = ((width + margins, depth + margins) for width, depth in map(machine.size, machine.orientations))
        if not machine.position and not any(floor.holds(Box(0, 0, *size)) for size in sizes):
            yield (
                f"{machine.id} measures {machine.width:g} by {machine.depth:g} and does not fit on the "
                f"{floor.width:g} by {floor.depth:g} floor{inside}{', even when turned' if machine.rotatable else ''}."
            )


def _area(plant: Plant) -> Iterator[str]:
    floor, gap = plant.floor, plant.floor.clearance
    bare = sum(machine.width * machine.depth for machine in plant.machines)
    padded = sum((machine.width + gap) * (machine.depth + gap) for machine in plant.machines)
    free, padded_floor = floor.width * floor.depth - _blocked_area(plant), (floor.width + gap) * (floor.depth + gap)
    margin = TOLERANCE * len(plant.machines) * (floor.width + floor.depth + 2 * gap)
    if bare > free + margin:
        yield f"The machines cover an area of {bare:g}, but the floor has {free:g} free."
    elif padded > padded_floor + margin:
        yield (
            f"With a clearance of {gap:g} the machines need an area of {padded:g}, but the floor has {padded_floor:g}, "
            "counting half a clearance beyond each wall."
        )


def _blocked_area(plant: Plant) -> float:
    """At most the floor area under obstacles: one that overlaps another already counted is left out."""
    floor = plant.floor
    counted: list[Box] = []
    for box in sorted((obstacle.box for obstacle in floor.obstacles), key=lambda box: -box.width * box.depth):
        inside = Box(max(box.left, 0), max(box.bottom, 0), min(box.right, floor.width), min(box.top, floor.depth))
        if min(inside.width, inside.depth) > 0 and not any(map(inside.overlaps, counted)):
            counted.append(inside)
    return sum(box.width * box.depth for box in counted)


def least_staggered_span(plant: Plant, axis: int) -> float:
    sizes = [min(machine.size(turn)[axis] for turn in machine.orientations) for machine in plant.machines]
    return sum(sizes) + plant.floor.clearance * (len(sizes) - 1)


def _staggered_spans(plant: Plant) -> Iterator[str]:
    if plant.layout_rules != "staggered":
        return
    for axis, (side, room) in enumerate((("width", plant.floor.width), ("depth", plant.floor.depth))):
        needed = least_staggered_span(plant, axis)
        if needed > room + TOLERANCE:
            yield (
                f"Staggered machines share no row or column, so they need a floor {side} of {needed:g}, "
                f"but it is {room:g}."
            )


def _clashing_pins(plant: Plant) -> Iterator[str]:
    pinned = [(machine, machine.position) for machine in plant.machines if machine.position]
    placed = [Placement(machine.id, machine.cell or 0, pin.x, pin.y, pin.rotated) for machine, pin in pinned]
    with_cell = [placement for placement in placed if placement.cell]
    for placements, rules in ((placed, MACHINE_RULES), (with_cell, CELL_RULES)):
        only_these = replace(plant, machines=tuple(plant.machine_by_id[at.id] for at in placements))
        for violation in layout_violations(Plan(only_these, Design(tuple(placements), ()))):
            if violation.rule in rules:
                yield f"The pins clash: {violation.message}"


def _unreachable_bounds(plant: Plant, bounds: Mapping[str, float]) -> Iterator[str]:
    soonest = (
        [max(soonest_finish(plant, part) for part in product.parts) for product in plant.products] if bounds else [0.0]
    )
    weighted = sum(product.weight * finish for product, finish in zip(plant.products, soonest, strict=False))
    for name, least in (("completion", weighted), ("makespan", max(soonest))):
        if least > bounds.get(name, least) + slack(least):
            yield f"{name.capitalize()} is at least {least:g} even with no waiting, but its bound is {bounds[name]:g}."
