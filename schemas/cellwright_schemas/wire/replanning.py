"""The instance for planning again from a moment on."""

import contextlib
from dataclasses import replace
from datetime import date

from marshmallow import ValidationError

from cellwright_schemas.model.design import Design
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.replanning import Past
from cellwright_schemas.wire.faults import InputError
from cellwright_schemas.wire.fields import LARGEST, shown
from cellwright_schemas.wire.moments import read_moment
from cellwright_schemas.wire.plant import dump_plant, load_plant
from cellwright_schemas.wire.stored_result import pinned
from cellwright_schemas.wire.time_checks import LONGEST_RUN_DAYS

When = float | str | date
"""A number, ISO 8601 text, or a date or datetime."""


def replanned(plant: Plant, design: Design, at: When, place: str = "at") -> tuple[Plant, list[str]]:
    """The plant with the design's layout pinned and its past fixed, and notes. `place` names the moment in errors."""
    now = _moment(plant, at, place)
    past = Past(_pinned(plant, design), design, now)
    for run in past.contradicted:
        if run.machine not in plant.step_by_key[run[:2]][1].times:
            raise InputError.at(
                f"{run.part}/{run.operation}",
                f"By the design it has begun on {shown(run.machine)}, which is not one of its machines. "
                "Keep a machine that has broken down, and give it a down period.",
            )
    notes = []
    if now < plant.now:
        notes.append("The moment is before the plant's now, so work may be planned in time that has passed.")
    if names := [f"{run.part}/{run.operation}" for run in past.contradicted]:
        listed = ", ".join(names[:10]) + (f" and {len(names) - 10} more" if len(names) > 10 else "")
        notes.append(
            f"By the plant's downtime, releases and fixed operations, {listed} cannot have begun as planned. "
            "They are planned anew; fix those that did begin."
        )
    return load_plant(dump_plant(past.fixed_plant())), notes


def _pinned(plant: Plant, design: Design) -> Plant:
    """A machine that has come since keeps its own pin."""
    known = tuple(it for it in plant.machines if it.id in design.placement or not it.position)
    machines = pinned(replace(plant, machines=known), design).machine_by_id
    return replace(plant, machines=tuple(machines.get(it.id, it) for it in plant.machines))


def _moment(plant: Plant, at: When, place: str) -> float:
    text, moment = at.isoformat() if isinstance(at, date) else str(at).strip(), None
    with contextlib.suppress(ValueError):
        moment = float(text)
    if moment is None:
        try:
            moment = read_moment(text, plant.timeline or "A date needs the plant's clock.")
        except ValidationError as error:
            raise InputError.at(place, " ".join(map(str, error.messages))) from None
    if moment < 0:
        raise InputError.at(place, f"Must not be before {plant.clock.start if plant.clock else 0}, when time starts.")
    if not moment <= (latest := plant.timeline.days(LONGEST_RUN_DAYS) if plant.timeline else LARGEST):
        raise InputError.at(place, f"Must be a moment from 0 to {latest:g}, not {shown(text)}.")
    return moment
