"""One design in each format that leaves the product."""

import json

from cellwright.report.floor_plan import floor_plan_svg
from cellwright_schemas.formats.b2mml import operations_schedule
from cellwright_schemas.formats.design_workbook import design_workbook
from cellwright_schemas.formats.dispatch_list import dispatch_rows
from cellwright_schemas.formats.spreadsheet import write_csv
from cellwright_schemas.formats.timestamps import Calendar
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.stored_result import all_designs, find_design, plan_of

MEDIA_TYPES = {
    "json": "application/json",
    "svg": "image/svg+xml",
    "dxf": "image/vnd.dxf",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
}


def export(plant: Plant, result: Document, design_id: str, extension: str, calendar: Calendar | None) -> bytes:
    design = find_design(result, design_id)
    plan = plan_of(plant, design)
    match extension:
        case "svg":
            return floor_plan_svg(plan, design["id"])
        case "dxf":
            # ezdxf takes a while to load.
            from cellwright_schemas.formats.dxf import layout_dxf

            return layout_dxf(plan)
        case "csv":
            return write_csv(dispatch_rows(plan, calendar))
        case "xlsx":
            return design_workbook(plan, design["id"], all_designs(result), calendar)
        case "xml":
            return operations_schedule(plan, design["id"], calendar)
    return json.dumps(design).encode()
