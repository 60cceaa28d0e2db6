"""The step that runs the MILP solver."""

import math

import mip

from cellwright_schemas.wire.faults import Document
from cellwright_workers.exact.partitions import shards
from cellwright_workers.exact.prover import Prover
from cellwright_workers.exact.subproblem import Subproblem
from cellwright_workers.request import Request
from cellwright_workers.steps.workflow import Assignment


def load_solver() -> None:
    mip.Model(solver_name=mip.CBC)


def prove(request: Request, assignment: Assignment) -> Document:
    arguments = assignment.arguments
    prover = Prover(
        request.plant, Subproblem(**arguments["subproblem"]), request.options.solver, arguments["second_opinion"]
    )
    cutoff = math.inf if arguments["cutoff"] is None else arguments["cutoff"]
    return prover.prove(shards(request.plant)[arguments["shard"]], cutoff, assignment.seconds, assignment.stop).dump()
