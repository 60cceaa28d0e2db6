"""The result document."""

from collections.abc import Sequence

from marshmallow import Schema, fields, validate

from cellwright_schemas.model.bulk import without_cycle_collection
from cellwright_schemas.model.choice import recommended
from cellwright_schemas.model.design import Design, Plan
from cellwright_schemas.model.figures import moved_machines
from cellwright_schemas.model.objectives import OBJECTIVES
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.precision import tidy
from cellwright_schemas.model.result import OUTCOMES, Baseline, Result
from cellwright_schemas.model.rules import Scored, evaluate
from cellwright_schemas.model.violation import Violation
from cellwright_schemas.model.warnings import plant_warnings
from cellwright_schemas.wire.design import PlacementSchema, RunSchema, dump_scored, restore_scored
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.fields import described
from cellwright_schemas.wire.figures import FiguresSchema, dump_figures
from cellwright_schemas.wire.objectives import by_objective, is_always_given

RESULT_VERSION = 1
BASELINE = "baseline"


ObjectivesSchema = by_objective(
    "ObjectivesSchema",
    Schema,
    lambda objective: fields.Float(required=is_always_given(objective), **described(objective.meaning)),
)


class ViolationSchema(Schema):
    rule = fields.String(required=True)
    message = fields.String(required=True)


class EvaluationSchema(FiguresSchema):
    objectives = fields.Nested(
        ObjectivesSchema, required=True, allow_none=True, **described("Null if it is incomplete.")
    )
    violations = fields.List(fields.Nested(ViolationSchema), required=True)


class DescribedDesignSchema(FiguresSchema):
    id = fields.String(required=True)
    objectives = fields.Nested(ObjectivesSchema, required=True)
    machines = fields.List(fields.Nested(PlacementSchema), required=True)
    operations = fields.List(fields.Nested(RunSchema), required=True)


class BaselineSchema(DescribedDesignSchema):
    violations = fields.List(fields.Nested(ViolationSchema), required=True)


class ScoredDesignSchema(DescribedDesignSchema):
    proven = fields.Boolean(**described("Proven Pareto-optimal."))
    recommended = fields.Boolean()
    change = fields.Nested(ObjectivesSchema, **described("Its values less the baseline's."))
    moved = fields.List(fields.String(), **described("The machines that stand elsewhere than today."))


class SubproblemSchema(Schema):
    name = fields.String()
    minimize = fields.String()
    bounds = fields.Dict(keys=fields.String(), values=fields.Float(), **described("The epsilon levels."))
    status = fields.String(**described("optimal, infeasible, timeout, crashed, imprecise, refuted or unsolved."))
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
    recommended = fields.String(allow_none=True, **described("A design's id: the knee, unless options say otherwise."))
    baseline = fields.Nested(BaselineSchema, **described("Today's layout, where every machine's place is known."))
    reasons = fields.List(fields.String(), **described("Why there is no design."))
    warnings = fields.List(fields.String(), **described("About doubtful input or designs; absent if there are none."))
    subproblems = fields.List(fields.Nested(SubproblemSchema), **described("Exact only."))
    statistics = fields.Dict(keys=fields.String(), values=fields.Float())


@without_cycle_collection()
def dump_result(plant: Plant, options: Options, result: Result) -> Document:
    points = [scored.objectives for scored in result.designs]
    pick = recommended(points, options) if points else None
    names = options.reported
    designs = [
        {
            "id": f"d{index + 1}",
            "proven": scored.objectives in result.proven,
            "recommended": index == pick,
            **_described(plant, scored, names),
            **(_change(result.baseline, scored, names) if result.baseline else {}),
        }
        for index, scored in enumerate(result.designs)
    ]
    document = {
        "version": RESULT_VERSION,
        "outcome": result.outcome,
        "method": result.method,
        "seed": options.seed,
        "objectives": list(options.objectives),
        "reasons": list(result.reasons),
        "recommended": None if pick is None else designs[pick]["id"],
        "statistics": dict(result.statistics),
        "subproblems": list(result.subproblems),
        "designs": designs,
    }
    if warnings := plant_warnings(plant):
        document["warnings"] = warnings
    if today := result.baseline:
        document["baseline"] = {"id": BASELINE, **dump_baseline(today), **_described(plant, today.scored, names)}
    return document


def dump_baseline(baseline: Baseline) -> Document:
    return {**dump_scored(baseline.scored), "violations": [violation._asdict() for violation in baseline.violations]}


def restore_baseline(document: Document | None) -> Baseline | None:
    if document is None:
        return None
    return Baseline(restore_scored(document), tuple(Violation(**violation) for violation in document["violations"]))


def dump_evaluation(plant: Plant, design: Design) -> Document:
    objectives, violations = evaluate(plant, design)
    return {
        "objectives": objectives and objectives.named(Options().for_plant(plant).reported),
        "violations": [violation._asdict() for violation in violations],
        **(dump_figures(Plan(plant, design)) if objectives else {}),
    }


def _described(plant: Plant, scored: Scored, names: Sequence[str]) -> Document:
    return {**dump_scored(scored, names), **dump_figures(Plan(plant, scored.design))}


def _change(baseline: Baseline, scored: Scored, names: Sequence[str]) -> Document:
    today = baseline.scored
    return {
        "change": {name: tidy(scored.objectives.of(name) - today.objectives.of(name)) for name in names},
        "moved": moved_machines(today.design, scored.design),
    }
