"""One row of the ablation study."""

import math

import mip

from cellwright_schemas.model.objectives import PAPER_OBJECTIVES
from cellwright_schemas.wire.faults import Document, InputError
from cellwright_workers.engines.control import Deadline
from cellwright_workers.engines.exact.milp.formulation import Formulation
from cellwright_workers.engines.exact.prover import CLOSED
from cellwright_workers.engines.exact.scaling import Scaling
from cellwright_workers.engines.exact.size import check_buildable
from cellwright_workers.engines.presolve import Presolve
from cellwright_workers.workflows.request import Request
from cellwright_workers.workflows.studies.ablation import NO_PRODUCTS, NO_SHAPES, RELAXATIONS
from cellwright_workers.workflows.workflow import Assignment


def ablate(request: Request, assignment: Assignment) -> Document:
    group, deadline = assignment.arguments["group"], Deadline(assignment.seconds)
    presolve = Presolve(RELAXATIONS[group](request.plant))
    plant, scaling = presolve.plant, Scaling(Presolve(request.plant).plant)
    try:
        check_buildable(plant, request.options)
    except InputError:
        return {"status": "too large"}
    row: Document = {"status": "optimal"}
    bounds: dict[str, float] = {}
    for name in PAPER_OBJECTIVES[group == NO_PRODUCTS :]:
        began = deadline.elapsed
        formulation = Formulation(scaling.plant(plant), {name: 1.0}, bounds, request.options.solver, group != NO_SHAPES)
        status = formulation.minimise(math.inf, deadline.remaining)
        row[f"{name}_seconds"] = round(deadline.elapsed - began, 3)
        if status != mip.OptimizationStatus.OPTIMAL:
            row["status"] = "infeasible" if status in CLOSED else "timeout"
            break
        bounds[name] = formulation.value.x * (1 + 1e-8) + 1e-7
        row[name] = round(presolve.original_value(name, formulation.value.x * scaling.units[name]), 3) + 0.0
    return {**row, "seconds": round(deadline.elapsed, 3)}
