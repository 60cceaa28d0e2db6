"""The genome that every search works on, and the design that it stands for."""

from collections.abc import Sequence

from deap.base import Fitness

from cellwright_schemas.model.design import Design, Placement, Run
from cellwright_workers.engines.heuristic.arrays import Layout, Schedule, Values, floats, ints
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.schedule.times import blank_times
from cellwright_workers.engines.heuristic.schedule.timing import decode


class Genome:
    """A feasible layout and a schedule. Its arrays are never written to, so genomes may share them."""

    __slots__ = ("fitness", "layout", "schedule", "values")
    fitness: Fitness

    def __init__(self, layout: Layout, schedule: Schedule, values: Values) -> None:
        self.layout, self.schedule, self.values = layout, schedule, values


def layout_copy(layout: Layout) -> Layout:
    return Layout(layout.cell.copy(), layout.rotated.copy(), layout.x.copy(), layout.y.copy())


def schedule_copy(schedule: Schedule) -> Schedule:
    return Schedule(schedule.order.copy(), schedule.option.copy())


def design_of(problem: Problem, genome: Genome) -> Design:
    """In the original plant's times."""
    plant, work = problem.plant, problem.work
    # Rounding clears the noise that sliding leaves behind; it is a thousand times finer than the tolerance.
    layout = genome.layout._replace(x=genome.layout.x.round(10), y=genome.layout.y.round(10))
    times, start = blank_times(work), floats(problem.operations)
    decode(work, layout, genome.schedule, times, start, ints(len(work.opens)))
    names = [machine.id for machine in plant.machines]
    machines: Sequence[int] = work.option_machine[genome.schedule.option].tolist()
    design = Design(
        tuple(
            map(
                Placement,
                names,
                (layout.cell + 1).tolist(),
                layout.x.tolist(),
                layout.y.tolist(),
                layout.rotated.tolist(),
            )
        ),
        tuple(
            Run(part.id, operation.id, names[machine], start, end)
            for (part, operation), machine, start, end in zip(
                plant.operations,
                machines,
                start.round(10).tolist(),
                times.end[: len(start)].round(10).tolist(),
                strict=True,
            )
        ),
    )
    return problem.presolve.original_design(design)
