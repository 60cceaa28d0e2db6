"""Today's layout as a design: its machines stay where they stand, and the schedule is optimised."""

from collections.abc import Iterator
from dataclasses import replace

from cellwright_schemas.model.choice import recommended
from cellwright_schemas.model.design import Design, Plan
from cellwright_schemas.model.objectives import Objectives, objectives_of
from cellwright_schemas.model.obstructions import cell_obstructions
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.plant import Cells, Machine, Place, Plant
from cellwright_schemas.model.result import Baseline
from cellwright_schemas.model.rules import Scored, evaluate
from cellwright_workers.engines.control import StopRule, ignore
from cellwright_workers.engines.heuristic.search.construction import NoLayoutError
from cellwright_workers.engines.heuristic.search.genome import design_of
from cellwright_workers.engines.heuristic.search.nsga2 import nsga2
from cellwright_workers.engines.heuristic.search.run import Search


def todays_plant(plant: Plant) -> Plant | None:
    """The plant with every machine pinned as it is today, if that is known of all."""
    machines = [
        _as_today(machine, place) for machine in plant.machines if (place := machine.current or machine.position)
    ]
    return replace(plant, machines=tuple(machines)) if len(machines) == len(plant.machines) else None


def is_settled(plant: Plant) -> bool:
    """Whether today's layout is the only one allowed, so that any design is a baseline."""
    return todays_plant(plant) == plant


def find_baseline(plant: Plant, today: Plant, options: Options, seconds: float, stop: StopRule) -> Baseline:
    quick = Options("nsga2", options.objectives, time_limit=seconds, seed=options.seed, threads=options.threads)
    if options.generations:
        quick = replace(quick, time_limit=options.seconds, generations=1, population=4)
    *stricter, loosest = _ever_looser(today)
    for variant in stricter:
        try:
            return _judged(plant, _best_design(variant, quick, options, stop))
        except NoLayoutError:
            continue
    return _judged(plant, _best_design(loosest, quick, options, stop))


def _as_today(machine: Machine, place: Place) -> Machine:
    return replace(machine, position=replace(place, cell=None), cell=place.cell or machine.cell)


def _ever_looser(today: Plant) -> Iterator[Plant]:
    """Cells that obey every rule if there are any, else cells of lawful sizes, else any cells."""
    count = max(today.cells.count, *(machine.cell or 0 for machine in today.machines))
    if count > today.cells.count or any(cell_obstructions(today)):
        today = replace(today, cells=Cells(count, min_machines=0))
    elif not all(machine.cell for machine in today.machines):
        yield today
    yield replace(today, layout_rules="virtual")


def _best_design(variant: Plant, quick: Options, options: Options, stop: StopRule) -> Design:
    search = Search(variant, quick, stop, ignore)
    search.layout_patience = min(quick.seconds / 2, 1.0)
    nsga2(search)
    search.break_ties()
    genomes = search.archive.genomes
    points = [Objectives(genome.values) for genome in genomes]
    return design_of(search.problem, genomes[recommended(points, options)])


def _judged(plant: Plant, design: Design) -> Baseline:
    return Baseline(Scored(design, objectives_of(Plan(plant, design))), tuple(evaluate(plant, design)[1]))
