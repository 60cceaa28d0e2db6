"""The figures that go with each design of a result."""

from marshmallow import Schema, fields

from cellwright_schemas.model import figures
from cellwright_schemas.model.design import Plan
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.fields import described

DIGITS = 6


class CellSchema(Schema):
    cell = fields.Integer()
    x = fields.Float(**described("The centre of the rectangle around its machines."))
    y = fields.Float()
    width = fields.Float()
    depth = fields.Float()
    machines = fields.List(fields.String())
    parts = fields.List(fields.String(), **described("Its part family: the parts that it does most of the work on."))


class FlowSchema(Schema):
    source = fields.String(data_key="from")
    target = fields.String(data_key="to")
    trips = fields.Integer()
    distance = fields.Float()
    cost = fields.Float()


class FiguresSchema(Schema):
    cells = fields.List(fields.Nested(CellSchema))
    moves_between_cells = fields.Integer()
    grouping_efficacy = fields.Float(**described("1 if each part visits all machines of its cell and no other."))
    makespan = fields.Float()
    utilisation = fields.Dict(keys=fields.String(), values=fields.Float(), **described("By machine, from 0 to 1."))
    bottleneck = fields.String(**described("The machine with the highest utilisation."))
    completions = fields.Dict(keys=fields.String(), values=fields.Float(), **described("By product."))
    flows = fields.List(fields.Nested(FlowSchema))


def dump_figures(plan: Plan) -> Document:
    families, utilisation = figures.part_families(plan), figures.utilisation(plan)
    cells = [
        {
            "cell": cell,
            **{side: round(getattr(box, side), DIGITS) for side in ("x", "y", "width", "depth")},
            "machines": plan.members[cell],
            "parts": [part for part, family in families.items() if family == cell],
        }
        for cell, box in plan.cell_boxes.items()
    ]
    return {
        "cells": cells,
        "moves_between_cells": figures.moves_between_cells(plan),
        "grouping_efficacy": round(figures.grouping_efficacy(plan, families), DIGITS),
        "makespan": figures.makespan(plan),
        "utilisation": {machine: round(share, DIGITS) for machine, share in utilisation.items()},
        "bottleneck": max(utilisation, key=utilisation.__getitem__),
        "completions": dict(plan.finishes),
        "flows": [
            {
                "from": source,
                "to": target,
                "trips": trips,
                "distance": round(distance, DIGITS),
                "cost": round(cost, DIGITS),
            }
            for source, target, trips, distance, cost in figures.flows(plan)
        ],
    }
