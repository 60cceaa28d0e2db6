"""One design, and the front that it is from, as a workbook."""

from cellwright_schemas.formats.dispatch_list import dispatch_rows
from cellwright_schemas.formats.spreadsheet import Grid, write_workbook
from cellwright_schemas.formats.timestamps import due_timestamp, timestamp
from cellwright_schemas.model import figures
from cellwright_schemas.model.clock import Timeline
from cellwright_schemas.model.design import Plan
from cellwright_schemas.model.objectives import OBJECTIVES, PAPER_OBJECTIVES
from cellwright_schemas.model.orders import orders
from cellwright_schemas.model.precision import tidy
from cellwright_schemas.model.soonest import soonest_finishes
from cellwright_schemas.wire.faults import Document

FRONT_FIGURES = ("makespan", "moves_between_cells", "grouping_efficacy", "bottleneck", "proven", "recommended")


def design_workbook(plan: Plan, design_id: str, front: list[Document], timeline: Timeline | None) -> bytes:
    families, schedule = figures.part_families(plan), dispatch_rows(plan, timeline, names_zone=True)
    is_timed = figures.uses_time_rules(plan.plant)
    return write_workbook(
        {
            "front": _front(front, design_id),
            "layout": _layout(plan),
            "cells": [
                ["cell", "x", "y", "width", "depth", "machines", "parts"],
                *(
                    [
                        cell,
                        box.x,
                        box.y,
                        box.width,
                        box.depth,
                        len(plan.members[cell]),
                        list(families.values()).count(cell),
                    ]
                    for cell, box in plan.cell_boxes.items()
                ),
            ],
            "families": [
                ["cell", "part"],
                *sorted(([cell, part] for part, cell in families.items()), key=lambda row: str(row[0]).zfill(4)),
            ],
            "schedule": schedule,
            "flows": [["from", "to", "trips", "distance", "cost"], *figures.flows(plan)],
            **({"orders": _orders(plan, timeline), "load": _load(plan)} if is_timed else {}),
        }
    )


def _front(front: list[Document], design_id: str) -> Grid:
    def shown(value: object) -> object:
        return value if isinstance(value, str | int | float) else None

    in_use = (name for name in OBJECTIVES if all(name in design["objectives"] for design in front))
    appended = [name for name in in_use if name not in (*PAPER_OBJECTIVES, *FRONT_FIGURES)]
    counts = ["late_orders"] if all("late_orders" in design for design in front) else []
    return [
        ["design", *PAPER_OBJECTIVES, *FRONT_FIGURES, "in_this_workbook", *appended, *counts],
        *(
            [
                design["id"],
                *(design["objectives"][name] for name in PAPER_OBJECTIVES),
                *(shown(design.get(name)) for name in FRONT_FIGURES),
                design["id"] == design_id,
                *(design["objectives"][name] for name in appended),
                *(shown(design[name]) for name in counts),
            ]
            for design in front
        ),
    ]


def _orders(plan: Plan, timeline: Timeline | None) -> Grid:
    dated = ("finish_time", "due_time") if timeline else ()
    rows: list[list[object]] = [
        ["order", "finish", "due", *dated, "late", "late_by", "waited_for", "machine", "reason"]
    ]
    for name, finish, due, late_by, why in sorted(
        orders(plan, soonest_finishes(plan.plant)), key=lambda it: -it.late_by
    ):
        times = [finish, None if due is None else float(due)]
        dates = [timestamp(timeline, finish), due_timestamp(timeline, due)] if timeline else []
        cause = (why.main.cause, why.main.machine) if why and why.main else (None, None)
        rows.append([name, *times, *dates, late_by > 0, tidy(late_by), *cause, why and why.reason])
    return rows


def _load(plan: Plan) -> Grid:
    loads = sorted(figures.loads(plan).items(), key=lambda entry: -entry[1].share)
    return [
        ["machine", *figures.Load._fields, "share"],
        *([machine, *map(tidy, load), round(load.share, 4)] for machine, load in loads),
    ]


def _layout(plan: Plan) -> Grid:
    utilisation = figures.utilisation(plan)
    return [
        ["machine", "cell", "x", "y", "rotated", "width", "depth", "utilisation"],
        *(
            [*at, *plan.plant.machine_by_id[at.id].size(at.rotated), round(utilisation[at.id], 4)]
            for at in plan.design.machines
        ),
    ]
