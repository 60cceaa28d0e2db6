"""Genomes from earlier designs, which may be of a plant with other orders or other machines."""

import numpy as np

from cellwright_schemas.model.design import Design
from cellwright_workers.engines.control import StopRule
from cellwright_workers.engines.heuristic.layout.initial import apply_pins, balance_cells
from cellwright_workers.engines.heuristic.search.construction import dispatched, repair_layout
from cellwright_workers.engines.heuristic.search.genome import Genome, layout_copy
from cellwright_workers.engines.heuristic.search.workspace import Workbench

REPAIR_SECONDS = 0.05


def genome_from(bench: Workbench, design: Design, fallback: Genome | None, stop: StopRule) -> Genome | None:
    """Keeps all of the design that still applies. If its layout cannot be mended, `fallback` lends one."""
    if not _take_layout(bench, design, stop):
        if fallback is None:
            return None
        bench.layout = layout_copy(fallback.layout)
    _take_schedule(bench, design)
    return bench.genome()


def _take_layout(bench: Workbench, design: Design, stop: StopRule) -> bool:
    site, layout = bench.site, bench.layout
    for index, machine in enumerate(bench.problem.plant.machines):
        if at := design.placement.get(machine.id):
            layout.x[index], layout.y[index] = at.x, at.y
            layout.cell[index] = min(at.cell, site.cell_count) - 1
            layout.rotated[index] = at.rotated and site.rotatable[index]
        else:
            layout.x[index], layout.y[index] = bench.random.random(2) * (site.floor_width, site.floor_depth)
            layout.cell[index], layout.rotated[index] = bench.random.integers(site.cell_count), False
    apply_pins(bench.problem, layout)
    balance_cells(site, layout)
    return repair_layout(bench, REPAIR_SECONDS, stop)


def _take_schedule(bench: Workbench, design: Design) -> None:
    """New operations go where dispatching would put them."""
    dispatched(bench, (1.0, 0.0, 0.0))
    middles, runs = (bench.times.start + bench.times.end) / 2, {run[:2]: run for run in design.operations}
    options = bench.schedule.option - bench.work.first_option[:-1]
    for index, (part, operation) in enumerate(bench.problem.plant.operations):
        if run := runs.get((part.id, operation.id)):
            middles[index] = (run.start + run.end) / 2 - bench.problem.presolve.origin
            if run.machine in operation.times:
                options[index] = list(operation.times).index(run.machine)
    bench.schedule.option[:] = bench.work.first_option[:-1] + options
    bench.order_by(np.round(middles, 9))
