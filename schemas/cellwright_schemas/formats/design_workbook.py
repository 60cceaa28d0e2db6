"""One design, and the front that it is from, as a workbook."""

from cellwright_schemas.formats.dispatch_list import dispatch_rows
from cellwright_schemas.formats.spreadsheet import Grid, write_workbook
from cellwright_schemas.formats.timestamps import Calendar
from cellwright_schemas.model import figures
from cellwright_schemas.model.design import Plan
from cellwright_schemas.model.objectives import OBJECTIVES, PAPER_OBJECTIVES
from cellwright_schemas.wire.faults import Document

FRONT_FIGURES = ("makespan", "moves_between_cells", "grouping_efficacy", "bottleneck", "proven", "recommended")


def design_workbook(plan: Plan, design_id: str, front: list[Document], calendar: Calendar | None) -> bytes:
    families, schedule = figures.part_families(plan), dispatch_rows(plan, calendar)
    if calendar:
        # A workbook's dates have no zone.
        schedule = [[*schedule[0], "time_zone"], *([*row, str(calendar.start.tzinfo)] for row in schedule[1:])]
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
        }
    )


def _front(front: list[Document], design_id: str) -> Grid:
    def shown(value: object) -> object:
        return value if isinstance(value, str | int | float) else None

    in_use = (name for name in OBJECTIVES if all(name in design["objectives"] for design in front))
    appended = [name for name in in_use if name not in (*PAPER_OBJECTIVES, *FRONT_FIGURES)]
    return [
        ["design", *PAPER_OBJECTIVES, *FRONT_FIGURES, "in_this_workbook", *appended],
        *(
            [
                design["id"],
                *(design["objectives"][name] for name in PAPER_OBJECTIVES),
                *(shown(design.get(name)) for name in FRONT_FIGURES),
                design["id"] == design_id,
                *(design["objectives"][name] for name in appended),
            ]
            for design in front
        ),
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
