"""The step that gives a sweep its first designs."""

from dataclasses import replace

from cellwright_schemas.model.rules import certify
from cellwright_schemas.wire.design import dump_scored
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.result import dump_baseline
from cellwright_workers.engines.heuristic.baseline import baseline_seconds
from cellwright_workers.engines.heuristic.engine import solve_heuristically
from cellwright_workers.engines.presolve import Presolve
from cellwright_workers.workflows.request import Request
from cellwright_workers.workflows.workflow import Assignment

SEED_DESIGNS = 120


def seed(request: Request, assignment: Assignment) -> Document:
    # Today's layout gets its time on top: a baseline that is wrong would spoil even a proven front's savings.
    for_today = min(baseline_seconds(request.plant, request.options), assignment.seconds / 2)
    seconds = min(assignment.arguments["seconds"] + for_today, assignment.seconds)
    options = replace(
        request.options, method="nsga2", time_limit=seconds, max_designs=SEED_DESIGNS, generations=None, population=None
    )
    result = solve_heuristically(request.plant, assignment.limited(options), assignment.stop, for_today=for_today)
    presolve = Presolve(request.plant)
    reduced = (certify(presolve.plant, presolve.reduced_design(scored.design)) for scored in result.designs)
    return {
        "presolved": True,
        "designs": [dump_scored(scored) for scored in reduced],
        "reasons": list(result.reasons),
        "baseline": result.baseline and dump_baseline(result.baseline),
        "evaluations": result.statistics.get("evaluations", 0),
    }
