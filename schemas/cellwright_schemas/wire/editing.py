"""Change a design of a stored result by hand, and describe it as the result describes its own."""

import math
from collections.abc import Iterator, Sequence

from cellwright_schemas.model.design import Design, Plan
from cellwright_schemas.model.editing import bound_violations, pin_violations, with_pins
from cellwright_schemas.model.figures import moved_machines, uses_time_rules
from cellwright_schemas.model.objectives import Objectives, objectives_of
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.pareto import covers
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.precision import tidy
from cellwright_schemas.model.rules import Scored, violations_of
from cellwright_schemas.model.savings import comparisons, transport_saving
from cellwright_schemas.model.soonest import soonest_finishes
from cellwright_schemas.model.timing import retimed
from cellwright_schemas.wire.baseline import restore_described_baseline
from cellwright_schemas.wire.design import restore_design
from cellwright_schemas.wire.faults import Document, Fault, InputError
from cellwright_schemas.wire.fields import (
    Flag,
    Items,
    Record,
    coordinate,
    described,
    identifier,
    nested,
    shown,
    text,
    whole,
)
from cellwright_schemas.wire.plant import MOST_CELLS, dump_plant, load_plant
from cellwright_schemas.wire.result import BASELINE, EDITS, dump_against_today, dump_described
from cellwright_schemas.wire.savings import dump_change
from cellwright_schemas.wire.stored_result import all_designs, find_design
from cellwright_schemas.wire.timeline import dump_timeline

UNKEPT = "edited"
"""The id of an edited design until it is kept."""


class MachineChangeSchema(Record):
    id = identifier("The machine.")
    cell = whole("Its cell, counted from 1.", 1, MOST_CELLS)
    x = coordinate("Centre.")
    y = coordinate("Centre.")
    rotated = Flag()


class EditSchema(Record):
    design = text("The design to change: its id, or baseline. Default: recommended.", 1)
    machines = Items(nested(MachineChangeSchema), **described("What changes. Whatever is left out stays as it is."))


class Editor:
    """Holds what all changes to one design of a result share, so that each of them is quick."""

    def __init__(self, plant: Plant, options: Options, result: Document, design_id: str) -> None:
        source = find_design(result, design_id)
        self.plant, self.options, self.source_id, self.source = plant, options, source["id"], restore_design(source)
        self._names = tuple(source["objectives"])
        self._front = {design["id"]: Objectives.from_names(design["objectives"]) for design in result["designs"]}
        self._soonest = soonest_finishes(plant) if uses_time_rules(plant) else {}
        today = result.get(BASELINE, {})
        self._today = restore_described_baseline(plant, today) if today else None
        # Release 1.0 has no `best`: it did not search today's layout well enough to measure a saving against it.
        self._leanest = self._today.least_transport.plan(plant) if self._today and "best" in today else None
        # Later results may give only the cost of that plan. What it saves on the baseline, it saves by its routes.
        self._rerouted = (
            objectives_of(self._leanest).of("transport") - today["best"]["transport"] if self._leanest else 0
        )

    def changed(self, changes: Sequence[Document], kept: Sequence[Document] = ()) -> Plan:
        """With the same routes and order of work, timed anew. `kept` are the placements of an earlier edit."""
        self._check_names("/machines/{}/id", [change["id"] for change in changes])
        at = dict(self.source.placement)
        for change in (*kept, *changes):
            at[change["id"]] = at[change["id"]]._replace(**change)
        design = retimed(self.plant, Design(tuple(at.values()), self.source.operations))
        if late := next((run for run in design.operations if not math.isfinite(run.end)), None):
            message = f"{shown(late.machine)} is never open again once {shown(late.part)} has come that far."
            raise InputError([Fault("/machines", message)])
        return Plan(self.plant, design)

    def describe(self, plan: Plan) -> Document:
        scored = Scored(plan.design, objectives_of(plan))
        violations = [*violations_of(plan), *bound_violations(scored.objectives, self.options.bounds)]
        return {
            "id": UNKEPT,
            "edited": True,
            "edited_from": self.source_id,
            "proven": False,
            "recommended": False,
            "violations": [{**it._asdict(), "machines": list(it.machines)} for it in violations],
            "beaten_by": list(self._better_than(scored.objectives)),
            **dump_described(plan, scored, self._names, self._soonest),
            **self._against_today(plan, scored),
        }

    def pinned(self, plan: Plan, names: Sequence[str]) -> Plant:
        """The plant in which to solve for the other machines."""
        self._check_names("/pinned/{}", names)
        if violations := pin_violations(plan, names):
            raise InputError(Fault("/pinned", f"No design can keep these pins. {it.message}") for it in violations)
        plant = with_pins(self.plant, plan.design, set(names), self._today.scored.design if self._today else None)
        return load_plant(dump_plant(plant))

    def _check_names(self, pointer: str, names: Sequence[str]) -> None:
        faults, seen = [], set()
        for index, name in enumerate(names):
            if name not in self.plant.machine_by_id:
                faults.append(Fault(pointer.format(index), f"There is no machine {shown(name)}."))
            elif name in seen:
                faults.append(Fault(pointer.format(index), f"{shown(name)} is already in this list."))
            seen.add(name)
        if faults:
            raise InputError(faults)

    def _better_than(self, objectives: Objectives) -> Iterator[str]:
        own = objectives.pick(self.options.objectives)
        for name, point in self._front.items():
            if covers(other := point.pick(self.options.objectives), own) and not covers(own, other):
                yield name

    def _against_today(self, plan: Plan, scored: Scored) -> Document:
        if not (today := self._today):
            return {}
        if not self._leanest:
            return {
                "change": dump_change(today.scored.objectives, scored.objectives, self._names),
                "moved": moved_machines(today.scored.design, scored.design),
            }
        [peer] = comparisons(today, self.options, [scored.objectives], list(self._front.values()))
        saving = transport_saving(self._leanest, plan)
        total, other_routes = (tidy(value - self._rerouted) for value in (saving.total, saving.other_routes))
        saving = saving._replace(total=total, other_routes=other_routes)
        return dump_against_today(plan, today, scored, self._names, peer, saving)


def with_edits(plant: Plant, result: Document, edits: Sequence[Document]) -> Document:
    """They stand beside the front, not in it. The timeline reaches to the end of their schedules too."""
    result = result | {EDITS: list(edits)}
    if "timeline" in result:
        result["timeline"] = dump_timeline(plant, max(design["makespan"] for design in all_designs(result)))
    return result
