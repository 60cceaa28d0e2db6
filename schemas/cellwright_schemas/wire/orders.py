"""The orders of a design: when each finishes, how late, and why."""

from marshmallow import Schema, fields, validate

from cellwright_schemas.model.delays import CAUSES
from cellwright_schemas.model.orders import Order
from cellwright_schemas.model.precision import tidy
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.fields import described

DelaysSchema = Schema.from_dict(
    {cause: fields.Float(**described(meaning)) for cause, meaning in CAUSES.items()}, name="DelaysSchema"
)


class WaitedForSchema(Schema):
    cause = fields.String(required=True, validate=validate.OneOf(CAUSES))
    machine = fields.String(**described("Where that cause took longest."))
    part = fields.String(**described("The needed part that was delayed, or that was awaited from another order."))


class OrderSchema(Schema):
    id = fields.String(required=True, **described("The product."))
    finish = fields.Float(required=True)
    due = fields.Float(**described("Absent if it has none."))
    late_by = fields.Float(required=True, **described("0 unless it is late. Only a late order has the other fields."))
    reason = fields.String(**described("Why it is late, for people to read. The wording may change."))
    waited_for = fields.Nested(WaitedForSchema, **described("The main cause; absent if it finished before `now`."))
    delays = fields.Nested(DelaysSchema, **described("The time from `now` to its finish, by cause."))
    soonest_finish = fields.Float(**described("No design finishes it sooner. If this is past `due`, none is on time."))


def dump_order(order: Order) -> Document:
    document: Document = {"id": order.id, "finish": order.finish}
    if order.due is not None:
        document["due"] = float(order.due)
    document["late_by"] = order.late_by and tidy(order.late_by)
    if why := order.why:
        document["reason"] = why.reason
        if why.main:
            document["waited_for"] = {name: value for name, value in why.main._asdict().items() if value}
        document["delays"] = {cause: round(time, 6) for cause, time in why.delays.items()}
        document["soonest_finish"] = tidy(why.soonest_finish)
    return document
