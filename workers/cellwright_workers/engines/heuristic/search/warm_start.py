"""Genomes from earlier designs, which may be of a plant with other orders or other machines."""

import numpy as np

from cellwright_schemas.model.design import Design
from cellwright_workers.engines.control import StopRule
from cellwright_workers.engines.heuristic.layout.initial import apply_pins, balance_cells
from cellwright_workers.engines.heuristic.search.construction import dispatched, repair_layout
from cellwright_workers.engines.heuristic.search.genome import Genome, layout_copy
from cellwright_workers.engines.heuristic.search.workspace import Workspace

REPAIR_SECONDS = 0.05


def genome_from(workspace: Workspace, design: Design, fallback: Genome | None, stop: StopRule) -> Genome | None:
    """Keeps all of the design that still applies. If its layout cannot be mended, `fallback` lends one."""
    if not _take_layout(workspace, design, stop):
        if fallback is None:
            return None
        workspace.layout = layout_copy(fallback.layout)
    _take_schedule(workspace, design)
    return workspace.genome()


def _take_layout(workspace: Workspace, design: Design, stop: StopRule) -> bool:
    site, layout = workspace.site, workspace.layout
    for index, machine in enumerate(workspace.problem.plant.machines):
        if at := design.placement.get(machine.id):
            is_home = machine.today and machine.today.matches(at.x, at.y, at.rotated)
            place = machine.today if machine.today and is_home else at
            layout.x[index], layout.y[index] = place.x, place.y
            layout.cell[index] = min(at.cell, site.cell_count) - 1
            layout.rotated[index] = at.rotated and (
                site.rotatable[index] or bool(is_home and (machine.rotatable or workspace.problem.space.accept_current))
            )
        else:
            layout.x[index], layout.y[index] = workspace.random.random(2) * (site.floor_width, site.floor_depth)
            layout.cell[index], layout.rotated[index] = workspace.random.integers(site.cell_count), False
    apply_pins(workspace.problem.plant, layout)
    balance_cells(site, layout)
    return repair_layout(workspace, REPAIR_SECONDS, stop)


def _take_schedule(workspace: Workspace, design: Design) -> None:
    """New operations go where dispatching would put them."""
    dispatched(workspace, workspace.problem.default_weights)
    problem, runs = workspace.problem, {run[:2]: run for run in design.operations}
    spans = np.stack([workspace.start, workspace.times.end[: problem.operations]])
    options = workspace.schedule.option - workspace.work.first_option[:-1]
    for index, (part, operation) in enumerate(problem.plant.operations):
        if (run := runs.get((part.id, operation.id))) and not operation.fixed:
            spans[:, index] = run.start - problem.presolve.origin, run.end - problem.presolve.origin
            if run.machine in operation.times:
                options[index] = list(operation.times).index(run.machine)
    workspace.schedule.option[:] = workspace.work.first_option[:-1] + options
    workspace.order_by(*spans.round(6))
