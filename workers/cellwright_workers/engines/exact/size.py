"""Whether a plant has a MILP, and how large it is, told without building it."""

import math
from collections import Counter
from importlib.util import find_spec

from cellwright_schemas.model.barred import without_barred_options
from cellwright_schemas.model.objectives import needs_schedule
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.wire.faults import Fault, InputError
from cellwright_workers.engines.exact.homes import Homes, todays_cell

MOST_BINARIES = 4000
MOST_MACHINES = 30
MOST_CELL_ROWS = 100_000


def why_no_model(plant: Plant) -> str | None:
    for machine in plant.machines:
        if machine.down or plant.calendar_of(machine):
            cause = "downtime" if machine.down else "a calendar"
            return f"The exact engine cannot pause work while a machine is closed, and {machine.id} has {cause}."
        if plant.floor.aisles and not machine.position:
            return (
                "The exact engine measures distances along aisles only between pinned machines, "
                f"and {machine.id} has no position."
            )
    return None


def binaries(plant: Plant, options: Options) -> int:
    """About how many yes-or-no decisions there are."""
    plant = without_barred_options(plant)
    machines, cells = len(plant.machines), plant.cells.count
    free = sum(not machine.position for machine in plant.machines)
    sides = 2 if plant.layout_rules == "staggered" else 4
    count = sides * (math.comb(machines, 2) - math.comb(machines - free, 2)) + 2 * free * len(plant.floor.obstacles)
    count += sum(len(machine.orientations) - 1 + (cells - 1) * (not machine.cell) for machine in plant.machines)
    count += sum(len(operation.times) - 1 for _, operation in plant.operations)
    if plant.layout_rules == "standard" and not all(machine.cell for machine in plant.machines):
        count += cells * len(plant.floor.aisles)
    count += _about_today(plant, options)
    if needs_schedule(options.relevant):
        loads = Counter(machine for _, step in plant.operations if not step.fixed for machine in step.times)
        # Which of two comes first, and with changeovers also whether they are neighbours.
        changing = {name for row in plant.changeovers if row.time for name in row.machines or loads}
        count += sum(math.comb(load, 2) * (1 + (machine in changing)) for machine, load in loads.items())
    return count


def _about_today(plant: Plant, options: Options) -> int:
    """Whether each machine stays, and whether each that breaks a rule there is excused."""
    priced = "relocation" in options.relevant
    if not (priced or plant.floor.accept_current):
        return 0
    if len(plant.machines) > MOST_MACHINES:
        return sum(bool(machine.current and not machine.position) for machine in plant.machines)
    homes = Homes(plant, priced, plant.cells.aisle if plant.layout_rules == "standard" else 0.0)
    free = {index for index in homes.places if not plant.machines[index].position}
    pairs = sum(one in free or other in free for one, other, _ in homes.crowded)
    cells = {todays_cell(plant, machine) for machine in plant.machines} - {None}
    return len(free) + len(free & homes.misplaced) + pairs + math.comb(len(cells), 2)


def should_finish(plant: Plant, options: Options) -> bool:
    """A cautious fit to measured sweeps, in which a subproblem's time doubles with every 18 binaries."""
    if why_no_model(plant):
        return False
    subproblems = options.grid ** (len(options.objectives) - 1)
    doublings = binaries(plant, options) / 18
    return not too_large(plant, options) and doublings < 20 and subproblems * 0.15 * 2**doublings <= options.seconds


def check_buildable(plant: Plant, options: Options) -> None:
    if reason := why_no_model(plant):
        raise InputError([Fault("/options/method", f"{reason} Solve it with the method nsga2, or auto.")])
    if options.solver == "highs" and not find_spec("highsbox"):
        raise InputError([Fault("/options/solver", "HiGHS is not installed. Install cellwright[highs], or use cbc.")])
    if too_large(plant, options):
        detail = (
            f"This plant is too large for the exact engine: it has {len(plant.machines)} machines, "
            f"{plant.cells.count} cells and about {binaries(plant, options):,} binary decisions. The model is built "
            f"for up to {MOST_MACHINES} machines and {MOST_BINARIES:,} decisions in a few cells. Use the method nsga2, "
            "or auto."
        )
        raise InputError([Fault("/options/method", detail)])


def too_large(plant: Plant, options: Options) -> bool:
    machines = len(plant.machines)
    cell_rows = 4 * math.comb(plant.cells.count, 2) * machines**2
    return machines > MOST_MACHINES or cell_rows > MOST_CELL_ROWS or binaries(plant, options) > MOST_BINARIES
