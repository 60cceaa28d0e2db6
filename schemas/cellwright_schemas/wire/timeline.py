"""What a reader needs to put a result's times on a calendar."""

from collections import defaultdict

from marshmallow import Schema, fields

from cellwright_schemas.model.calendars import OpenTime
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.fields import described


class ClosedTimeSchema(Schema):
    machines = fields.List(fields.String(), required=True)
    periods = fields.List(fields.List(fields.Float()), required=True, **described("Pairs of from and to, in order."))


class TimelineSchema(Schema):
    start = fields.String(**described("With a clock: moment 0 in ISO 8601, with its offset."))
    timezone = fields.String(**described("With a clock."))
    seconds_per_unit = fields.Float(**described("With a clock."))
    now = fields.Float(required=True)
    closed = fields.List(
        fields.Nested(ClosedTimeSchema), required=True, **described("When machines are closed, up to the last finish.")
    )


def dump_timeline(plant: Plant, end: float) -> Document:
    sharing: dict[OpenTime, list[str]] = defaultdict(list)
    for name, hours in plant.open_time.items():
        sharing[hours].append(name)
    closed = [
        {"machines": names, "periods": [[float(closes), float(opens)] for closes, opens in periods]}
        for hours, names in sharing.items()
        if (periods := hours.closed_between(plant.calendar_range[0], end))
    ]
    document: Document = {"now": float(plant.now), "closed": closed}
    if plant.clock and (timeline := plant.timeline):
        document["start"] = timeline.date_time(0).isoformat()
        document |= {"timezone": plant.clock.timezone, "seconds_per_unit": timeline.seconds_per_unit}
    return document
