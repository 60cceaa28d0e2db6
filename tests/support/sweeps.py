"""Exact solves for tests."""

import json

from cellwright_schemas.model.options import Options
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.control import never
from cellwright_workers.engines.exact.ledger import SEED
from cellwright_workers.workflows.request import Request
from cellwright_workers.workflows.sweep.plan import Sweep
from cellwright_workers.workflows.sweep.proving import prove
from cellwright_workers.workflows.sweep.seeding import seed as first_designs
from cellwright_workers.workflows.workflow import Assignment


def swept(plant, answers=(), **options):
    """A whole sweep in this process, which spares each one the start of its solvers."""
    plant = load_plant(plant)
    request = Request(plant, Options("exact", time_limit=600, grid=3, threads=1, **options).for_plant(plant))
    sweep, answers = Sweep(request.plant, request.options), dict(answers)
    while waiting := sweep.steps(answers, ()):
        step = waiting[0]
        assignment = Assignment(json.loads(json.dumps(step.arguments)), step.seconds, 1, never, print)
        if step.name == SEED:
            assignment.arguments["seconds"] = 0.03
        answers[step.name] = (first_designs if step.name == SEED else prove)(request, assignment)
    return sweep.document(answers)
