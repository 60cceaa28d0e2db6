"""The step that runs the MILP solver."""

import math
from dataclasses import replace

import mip

from cellwright_schemas.model.objectives import needs_schedule
from cellwright_schemas.wire.faults import Document
from cellwright_workers.engines.exact.partitions import shards
from cellwright_workers.engines.exact.prover import Prover
from cellwright_workers.engines.exact.subproblem import Subproblem
from cellwright_workers.engines.presolve import Presolve
from cellwright_workers.workflows.request import Request
from cellwright_workers.workflows.workflow import Assignment


def load_solver() -> None:
    mip.Model(solver_name=mip.CBC)


def prove(request: Request, assignment: Assignment) -> Document:
    arguments, options, plant = assignment.arguments, request.options, Presolve(request.plant).plant
    if "weights" in arguments["subproblem"]:
        # Release 1.0 planned this step. The sweep asks again in its own terms.
        return {"lost": "timeout"}
    subproblem = Subproblem(**arguments["subproblem"])
    cutoff = math.inf if arguments["cutoff"] is None else arguments["cutoff"]
    prover = Prover(plant, subproblem, options.solver, arguments["second_opinion"])
    finding = prover.prove(shards(plant)[arguments["shard"]], cutoff, assignment.seconds, assignment.stop)
    if finding.design and not needs_schedule(options.relevant) and not assignment.stop():
        # The model had no schedule. Loading the kernels is left to the sweeps that need them.
        from cellwright_workers.engines.heuristic.engine import rescheduled

        finding = replace(finding, design=rescheduled(plant, options, finding.design))
    return finding.dump()
