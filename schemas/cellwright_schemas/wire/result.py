"""The result document."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from marshmallow import Schema, fields, validate

from cellwright_schemas.model.bulk import without_cycle_collection
from cellwright_schemas.model.choice import recommended
from cellwright_schemas.model.design import Design, Plan
from cellwright_schemas.model.figures import changeover_starts, moved_machines, uses_time_rules
from cellwright_schemas.model.objectives import OBJECTIVES, Objectives
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.result import OUTCOMES, Baseline, Result
from cellwright_schemas.model.rules import Scored, evaluate
from cellwright_schemas.model.savings import (
    Comparison,
    TransportSaving,
    comparisons,
    is_noise,
    todays_front,
    transport_saving,
    with_unmoved,
)
from cellwright_schemas.model.soonest import soonest_finishes
from cellwright_schemas.model.today import new_machines
from cellwright_schemas.model.violation import Violation
from cellwright_schemas.model.warnings import (
    baseline_warnings,
    cell_warnings,
    plant_warnings,
    repetition_warnings,
    saving_warnings,
)
from cellwright_schemas.wire.design import PlacementSchema, RunSchema, dump_design, dump_scored, restore_scored
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.fields import described
from cellwright_schemas.wire.figures import FiguresSchema, dump_figures
from cellwright_schemas.wire.objectives import by_objective, is_always_given
from cellwright_schemas.wire.savings import (
    ComparisonSchema,
    TransportSavingSchema,
    ValuesSchema,
    dump_change,
    dump_comparison,
    dump_payback,
)
from cellwright_schemas.wire.timeline import TimelineSchema, dump_timeline

RESULT_VERSION = 1
BASELINE, EDITS = "baseline", "edits"
_CONTAINERS = frozenset((dict, list))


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


class RoutedLayoutSchema(Schema):
    machines = fields.List(fields.Nested(PlacementSchema), required=True)
    route = fields.List(fields.String(), required=True, **described("Each operation's machine, in the plant's order."))


class BaselineSchema(DescribedDesignSchema):
    violations = fields.List(fields.Nested(ViolationSchema), required=True)
    best = fields.Nested(ValuesSchema, **described("By objective, the best found with today's layout and cells."))
    front = fields.List(fields.Nested(ValuesSchema), **described("The trade-offs that today's layout offers."))
    least_transport = fields.Nested(
        RoutedLayoutSchema, **described("The plan that has `best.transport`. Absent if the baseline itself is that.")
    )
    noise = fields.Nested(
        ValuesSchema,
        **described("By objective, how far independent searches of today's layout differed. Absent if not measured."),
    )


class ScoredDesignSchema(DescribedDesignSchema):
    proven = fields.Boolean(**described("Proven Pareto-optimal."))
    recommended = fields.Boolean()
    change = fields.Nested(ObjectivesSchema, **described("Its values less the baseline's."))
    moved = fields.List(fields.String(), **described("The machines that stand elsewhere than today."))
    comparison = fields.Nested(ComparisonSchema, **described("With today's best at the same trade-off."))
    transport_saving = fields.Nested(TransportSavingSchema, **described("Against today's least transport."))
    annual_saving = fields.Float(**described("`transport_saving.total` times the plant's `repeats_per_year`, if any."))
    payback_years = fields.Float(**described("`relocation` over `annual_saving`. Only where that is positive."))
    payback_lacks = fields.List(
        fields.String(), **described("Moved machines without a `move_cost`. If present, `payback_years` is no time.")
    )


class MarkedViolationSchema(ViolationSchema):
    machines = fields.List(fields.String(), **described("For a rule of cells or of the floor, those that break it."))


class EditedDesignSchema(ScoredDesignSchema):
    edited = fields.Boolean(required=True, **described("Always true: it was changed by hand, and is not of the front."))
    edited_from = fields.String(required=True, **described("The design whose routes and order of work it has."))
    violations = fields.List(fields.Nested(MarkedViolationSchema), required=True)
    beaten_by = fields.List(
        fields.String(), **described("The designs of the front that are better in one objective and worse in none.")
    )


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
    baseline = fields.Nested(
        BaselineSchema, **described("Today's layout, if any machine has a `current` or all are pinned.")
    )
    edits = fields.List(
        fields.Nested(EditedDesignSchema), **described("The designs that were changed by hand and kept.")
    )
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
    today = result.baseline and with_unmoved(plant, options, result.baseline, result.designs)
    leanest = today and today.least_transport.plan(plant)
    peers = comparisons(today, options, points) if today else []
    warnings = [*plant_warnings(plant, options), *(baseline_warnings(plant, today) if today else ())]
    warnings += repetition_warnings(options, result.statistics)
    designs: list[Document] = []
    todays: Document = {}
    for index, scored in enumerate(result.designs):
        plan = scored.plan(plant)
        description = dump_described(plan, scored, names, soonest)
        if today and scored is today.scored:
            todays = _copied(description)
        design = {
            "id": f"d{index + 1}",
            "proven": scored.objectives in result.proven,
            "recommended": index == pick,
            **description,
        }
        if today and leanest:
            design |= dump_against_today(plan, today, scored, names, peers[index], transport_saving(leanest, plan))
        if index == pick:
            warnings += _doubts(plant, design)
        designs.append(design)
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
    if warnings:
        document["warnings"] = warnings
    if today:
        baseline = {
            "id": BASELINE,
            **(todays or dump_described(today.scored.plan(plant), today.scored, names, soonest)),
            "violations": _dump_violations(today.violations),
            "best": today.best.named(names),
            "front": [point.named(names) for point in todays_front(today, options)],
            **({"noise": dict(today.noise)} if today.noise else {}),
        }
        if leanest and leanest.design != today.scored.design:
            baseline["least_transport"] = {
                "machines": [placement._asdict() for placement in leanest.design.machines],
                "route": [run.machine for route in leanest.routes.values() for run in route],
            }
        document["baseline"], designs = baseline, [*designs, baseline]
    if is_timed:
        document["timeline"] = dump_timeline(plant, max((design["makespan"] for design in designs), default=plant.now))
    return document


def _copied(value: Any) -> Any:
    """Of a document. `deepcopy` would take as long as describing the design again."""
    if isinstance(value, list):
        return [_copied(item) if type(item) in _CONTAINERS else item for item in value]
    return {key: _copied(item) if type(item) in _CONTAINERS else item for key, item in value.items()}


def dump_baseline(baseline: Baseline) -> Document:
    """For one step of a job to hand to another."""
    return {
        **dump_scored(baseline.scored),
        "violations": _dump_violations(baseline.violations),
        "others": [point.named() for point in baseline.others],
        "leanest": baseline.leanest and dump_scored(baseline.leanest),
        "noise": dict(baseline.noise),
    }


def restore_baseline(document: Document | None) -> Baseline | None:
    """Release 1.0 wrote only the design and its violations."""
    if document is None:
        return None
    return Baseline(
        restore_scored(document),
        tuple(Violation(**violation) for violation in document["violations"]),
        tuple(map(Objectives.from_names, document.get("others", ()))),
        restore_scored(document["leanest"]) if document.get("leanest") else None,
        document.get("noise", {}),
    )


def dump_evaluation(plant: Plant, design: Design) -> Document:
    objectives, violations = evaluate(plant, design)
    plan, has_changeovers = Plan(plant, design), objectives and plant.changeovers
    return {
        "objectives": objectives and objectives.named(Options().for_plant(plant).reported),
        "violations": _dump_violations(violations),
        **(dump_figures(plan) if objectives else {}),
        **({"operations": _with_changeovers(plan, dump_design(design))["operations"]} if has_changeovers else {}),
    }


def _dump_violations(violations: Sequence[Violation]) -> list[Document]:
    return [{"rule": violation.rule, "message": violation.message} for violation in violations]


def dump_described(plan: Plan, scored: Scored, names: Sequence[str], soonest: Mapping[str, float]) -> Document:
    return {**_with_changeovers(plan, dump_scored(scored, names)), **dump_figures(plan, soonest)}


def _with_changeovers(plan: Plan, design: Document) -> Document:
    starts = changeover_starts(plan)
    for run in design["operations"] if plan.plant.changeovers else ():
        key = run["part"], run["operation"]
        run["changeover"] = plan.changeovers.get(key, 0.0)
        if key in starts:
            run["changeover_start"] = round(starts[key], 10)
    return design


def dump_against_today(
    plan: Plan, today: Baseline, scored: Scored, names: Sequence[str], peer: Comparison, saving: TransportSaving
) -> Document:
    new = new_machines(plan.plant)
    return {
        "change": dump_change(today.scored.objectives, scored.objectives, names),
        "moved": [name for name in moved_machines(today.scored.design, scored.design) if name not in new],
        "comparison": dump_comparison(peer, scored.objectives, names),
        "transport_saving": {**saving._asdict(), "within_noise": is_noise(today, "transport", saving.total)},
        **dump_payback(plan, scored.objectives, saving),
    }


def _doubts(plant: Plant, design: Document) -> Iterator[str]:
    if not all(machine.cell for machine in plant.machines):
        yield from cell_warnings(
            design["id"], {it["cell"]: it["machines"] for it in design["cells"] if not it["parts"]}
        )
    if comparison := design.get("comparison"):
        saving = design["transport_saving"]
        gains = [name for name in comparison["within_noise"] if comparison["change"][name] < 0]
        if saving["within_noise"] and saving["total"] > 0 and "transport" not in gains:
            gains.append("transport")
        yield from saving_warnings(design["id"], TransportSaving(*map(saving.get, TransportSaving._fields)), gains)
