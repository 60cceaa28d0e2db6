"""The plant as it stands today, and what a design changes in it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from cellwright_schemas.model.design import Design, Placement, Plan
from cellwright_schemas.model.plant import Machine, Place, Plant


class MachineMove(NamedTuple):
    machine: str
    source: Place | None
    """None for a new machine."""
    target: Placement
    turned: bool
    cost: float


def has_current(plant: Plant) -> bool:
    return any(machine.current for machine in plant.machines)


def has_today(plant: Plant) -> bool:
    """Whether there is a layout today, so that a result has a baseline."""
    return has_current(plant) or all(machine.position for machine in plant.machines)


def pinned_as_today(plant: Plant) -> Plant:
    """Work goes on on the floor as it is, even where that breaks a rule of layout. New machines stay free."""
    machines = (
        replace(it, position=replace(it.current, cell=None), cell=it.current.cell or it.cell) if it.current else it
        for it in plant.machines
    )
    return replace(plant, machines=tuple(machines), floor=replace(plant.floor, accept_current=True))


def new_machines(plant: Plant) -> list[str]:
    """Those that stand nowhere yet, in a plant where others have a `current`."""
    return [machine.id for machine in plant.machines if not machine.today] if has_current(plant) else []


def uncosted(machines: Iterable[Machine]) -> list[str]:
    """Those whose move would count as 1, for want of a `move_cost`."""
    return [
        it.id
        for it in machines
        if it.current
        and it.move_cost is None
        and not (it.position and it.current.matches(it.position.x, it.position.y, it.position.rotated))
    ]


def todays_cell(machine: Machine) -> int | None:
    return (machine.today and machine.today.cell) or machine.cell


def stands_as_today(plant: Plant, design: Design) -> bool:
    """Whether nothing is moved or regrouped. Cells may be numbered otherwise, and new machines stand anywhere."""
    at = design.placement
    if not all(it.today.matches(*at[it.id][2:]) for it in plant.machines if it.today):
        return False
    pairs = {(cell, at[it.id].cell) for it in plant.machines if (cell := todays_cell(it))}
    return len(pairs) == len({before for before, _ in pairs}) == len({after for _, after in pairs})


def numbered_as_today(plant: Plant, design: Design) -> Design:
    """Each cell takes the number of today's cell that it shares most machines with, unless a rule needs its own."""
    cells = [(todays_cell(it), design.placement[it.id].cell) for it in plant.machines]
    kept = {it.cell for it in plant.machines if it.cell} | Plan(plant, design).excused_cells
    overlaps = Counter((today, own) for today, own in cells if today and today <= plant.cells.count)
    number, owns = {cell: cell for cell in kept}, sorted({own for _, own in cells})
    largest_first = sorted(overlaps, key=lambda pair: (-overlaps[pair], pair[0] != pair[1]))
    unmatched = [(own, own) for own in owns] + [(free, own) for own in owns for free in range(1, len(owns) + 1)]
    taken = set(kept)
    for today, own in (*largest_first, *unmatched):
        if own not in number and today not in taken:
            number[own] = today
            taken.add(today)
    return replace(design, machines=tuple(it._replace(cell=number[it.cell]) for it in design.machines))


def move_list(plan: Plan) -> list[MachineMove]:
    """The machines to move or turn, then the new ones. The costs add up to `relocation`."""
    at = plan.design.placement
    moves = [
        MachineMove(it.id, it.current, at[it.id], it.current.rotated != at[it.id].rotated, it.relocation_cost)
        for it in plan.moved
        if it.current
    ]
    return moves + [MachineMove(name, None, at[name], at[name].rotated, 0.0) for name in new_machines(plan.plant)]
