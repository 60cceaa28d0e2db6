"""The result document."""

from collections.abc import Mapping, Sequence

from marshmallow import Schema, fields, validate

from cellwright_schemas.model.bulk import without_cycle_collection
from cellwright_schemas.model.choice import recommended
from cellwright_schemas.model.design import Design, Plan
from cellwright_schemas.model.figures import changeover_starts, moved_machines, uses_time_rules
from cellwright_schemas.model.objectives import OBJECTIVES
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.precision import tidy
from cellwright_schemas.model.result import OUTCOMES, Baseline, Result
from cellwright_schemas.model.rules import Scored, evaluate
from cellwright_schemas.model.soonest import soonest_finishes
from cellwright_schemas.model.violation import Violation
from cellwright_schemas.model.warnings import plant_warnings
from cellwright_schemas.wire.design import PlacementSchema, RunSchema, dump_design, dump_scored, restore_scored
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.fields import described
from cellwright_schemas.wire.figures import FiguresSchema, dump_figures
from cellwright_schemas.wire.objectives import by_objective, is_always_given
from cellwright_schemas.wire.timeline import TimelineSchema, dump_timeline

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


class DescribedRunSchema(RunSchema):
    model = None
    changeover = fields.Float(**described("The open time of the changeover before it. Only if the plant has any."))
    changeover_start = fields.Float(**described("When that begins, if it is done just in time. Absent without one."))


class EvaluationSchema(FiguresSchema):
    operations = fields.List(fields.Nested(DescribedRunSchema), **described("Only if the plant has changeovers."))
    objectives = fields.Nested(
        ObjectivesSchema, required=True, allow_none=True, **described("Null if it is incomplete.")
    )
    violations = fields.List(fields.Nested(ViolationSchema), required=True)


class DescribedDesignSchema(FiguresSchema):
    id = fields.String(required=True)
    objectives = fields.Nested(ObjectivesSchema, required=True)
    machines = fields.List(fields.Nested(PlacementSchema), required=True)
    operations = fields.List(fields.Nested(DescribedRunSchema), required=True)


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
    timeline = fields.Nested(TimelineSchema, **described("Only if the plant uses a rule of time."))
    reasons = fields.List(fields.String(), **described("Why there is no design."))
    warnings = fields.List(fields.String(), **described("About doubtful input or designs; absent if there are none."))
    subproblems = fields.List(fields.Nested(SubproblemSchema), **described("Exact only."))
    statistics = fields.Dict(keys=fields.String(), values=fields.Float())


@without_cycle_collection()
def dump_result(plant: Plant, options: Options, result: Result) -> Document:
    points = [scored.objectives for scored in result.designs]
    pick = recommended(points, options) if points else None
    names, is_timed = options.reported, uses_time_rules(plant)
    soonest = soonest_finishes(plant) if is_timed else {}
    designs: list[Document] = [
        {
            "id": f"d{index + 1}",
            "proven": scored.objectives in result.proven,
            "recommended": index == pick,
            **_described(plant, scored, names, soonest),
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
        baseline = {"id": BASELINE, **dump_baseline(today), **_described(plant, today.scored, names, soonest)}
        document["baseline"], designs = baseline, [*designs, baseline]
    if is_timed:
        document["timeline"] = dump_timeline(plant, max((design["makespan"] for design in designs), default=plant.now))
    return document


def dump_baseline(baseline: Baseline) -> Document:
    return {**dump_scored(baseline.scored), "violations": [violation._asdict() for violation in baseline.violations]}


def restore_baseline(document: Document | None) -> Baseline | None:
    if document is None:
        return None
    return Baseline(restore_scored(document), tuple(Violation(**violation) for violation in document["violations"]))


def dump_evaluation(plant: Plant, design: Design) -> Document:
    objectives, violations = evaluate(plant, design)
    plan, has_changeovers = Plan(plant, design), objectives and plant.changeovers
    return {
        "objectives": objectives and objectives.named(Options().for_plant(plant).reported),
        "violations": [violation._asdict() for violation in violations],
        **(dump_figures(plan) if objectives else {}),
        **({"operations": _with_changeovers(plan, dump_design(design))["operations"]} if has_changeovers else {}),
    }


def _described(plant: Plant, scored: Scored, names: Sequence[str], soonest: Mapping[str, float]) -> Document:
    plan = Plan(plant, scored.design)
    return {**_with_changeovers(plan, dump_scored(scored, names)), **dump_figures(plan, soonest)}


def _with_changeovers(plan: Plan, design: Document) -> Document:
    starts = changeover_starts(plan)
    for run in design["operations"] if plan.plant.changeovers else ():
        key = run["part"], run["operation"]
        run["changeover"] = plan.changeovers.get(key, 0.0)
        if key in starts:
            run["changeover_start"] = round(starts[key], 10)
    return design


def _change(baseline: Baseline, scored: Scored, names: Sequence[str]) -> Document:
    today = baseline.scored
    return {
        "change": {name: tidy(scored.objectives.of(name) - today.objectives.of(name)) for name in names},
        "moved": moved_machines(today.design, scored.design),
    }
