"""The result document."""

from marshmallow import Schema, fields, validate

from cellwright_schemas.model.objectives import OBJECTIVES
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.result import OUTCOMES, Result
from cellwright_schemas.wire.design import PlacementSchema, RunSchema, dump_scored
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.fields import described

RESULT_VERSION = 1


class ObjectivesSchema(Schema):
    completion = fields.Float(required=True)
    transport = fields.Float(required=True)
    idle = fields.Float(required=True)


class ScoredDesignSchema(Schema):
    id = fields.String(required=True)
    objectives = fields.Nested(ObjectivesSchema, required=True)
    proven = fields.Boolean(**described("Proven Pareto-optimal."))
    machines = fields.List(fields.Nested(PlacementSchema), required=True)
    operations = fields.List(fields.Nested(RunSchema), required=True)


class SubproblemSchema(Schema):
    name = fields.String()
    minimize = fields.String()
    bounds = fields.Dict(keys=fields.String(), values=fields.Float(), **described("The epsilon levels."))
    status = fields.String(**described("optimal, infeasible, timeout, crashed, refuted or unsolved."))
    objectives = fields.Nested(ObjectivesSchema, allow_none=True)
    gap = fields.Float(allow_none=True, **described("Relative; null where nothing is known."))
    seconds = fields.Float()
    answered_by = fields.String(allow_none=True, **described("The subproblem whose proof covers this one."))


class ResultSchema(Schema):
    version = fields.Integer(required=True)
    outcome = fields.String(required=True, validate=validate.OneOf(OUTCOMES))
    method = fields.String(required=True)
    seed = fields.Integer(required=True)
    objectives = fields.List(fields.String(validate=validate.OneOf(OBJECTIVES)), required=True)
    designs = fields.List(fields.Nested(ScoredDesignSchema), required=True)
    reasons = fields.List(fields.String(), **described("Why there is no design."))
    subproblems = fields.List(fields.Nested(SubproblemSchema), **described("Exact only."))
    statistics = fields.Dict(keys=fields.String(), values=fields.Float())


def dump_result(plant: Plant, options: Options, result: Result) -> Document:
    designs = [
        {"id": f"d{number}", "proven": scored.objectives in result.proven, **dump_scored(scored)}
        for number, scored in enumerate(result.designs, 1)
    ]
    return {
        "version": RESULT_VERSION,
        "outcome": result.outcome,
        "method": result.method,
        "seed": options.seed,
        "objectives": list(options.objectives),
        "reasons": list(result.reasons),
        "statistics": dict(result.statistics),
        "subproblems": list(result.subproblems),
        "designs": designs,
    }
