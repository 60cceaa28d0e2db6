"""The documents of a study: what is asked, and the table that answers it."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from marshmallow import Schema, fields, validate, validates_schema

from cellwright_schemas.model.options import HEURISTICS
from cellwright_schemas.model.study import COUNTS, PARAMETERS, STUDIES, Study
from cellwright_schemas.wire.faults import Document, Path, load, reject
from cellwright_schemas.wire.fields import Items, Record, choice, described, non_negative, whole

STUDY_VERSION = 1
_SOME = validate.Length(1, 50, error="Must have {min} to {max} entries.")
_SETTINGS = {"compare": ("methods", "seeds"), "sensitivity": ("seeds", "parameters", "scale", "values"), "ablation": ()}


class StudySchema(Record):
    model = Study
    kind = choice("Which study.", STUDIES, required=True)
    methods = Items(choice("A search.", HEURISTICS), validate=_SOME, **described("Compare: default all four."))
    seeds = whole("Runs of each heuristic case. Default: 10 to compare, 3 for sensitivity.", 1, 100)
    parameters = Items(choice("What to vary.", PARAMETERS), validate=_SOME, **described("Sensitivity: default all."))
    scale = Items(
        non_negative("A factor.", most=1000), validate=_SOME, **described("Sensitivity: default 0.8 and 1.2.")
    )
    values = Items(non_negative("A value."), validate=_SOME, **described("Sensitivity: set one parameter to these."))

    @validates_schema
    def _settings_fit(self, values: Document, **_: Any) -> None:
        reject(_misfits(values))


class StudyResultSchema(Schema):
    version = fields.Integer(required=True)
    study = fields.String(required=True, validate=validate.OneOf(STUDIES))
    complete = fields.Boolean(required=True, **described("Every run has ended."))
    seed = fields.Integer(required=True)
    columns = fields.List(fields.String(), required=True)
    rows = fields.List(fields.Dict(), required=True)
    notes = fields.List(fields.String(), required=True)
    findings = fields.Dict(**described("What does not fit the table, such as the smallest floor width."))


def _misfits(values: Document) -> Iterator[tuple[Path, str]]:
    for name in values.keys() - {"kind", *_SETTINGS[values["kind"]]}:
        yield (name,), f"The {values['kind']} study has no such setting."
    parameters = values.get("parameters", PARAMETERS)
    if "values" in values and len(parameters) != 1:
        yield ("values",), "Needs exactly one parameter to set."
    elif "values" in values and parameters[0] in COUNTS and not all(value.is_integer() for value in values["values"]):
        yield ("values",), f"Must be whole numbers for {parameters[0]}."


def load_study(document: object) -> Study:
    study: Study = load(StudySchema(), document, ("study",))
    return study


def dump_study(study: Study) -> Document:
    return {name: list(value) if isinstance(value, tuple) else value for name, value in asdict(study).items()}


def restore_study(document: Document) -> Study:
    values: Document = {name: tuple(value) if isinstance(value, list) else value for name, value in document.items()}
    return Study(**values)
