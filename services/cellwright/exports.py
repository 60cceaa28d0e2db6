"""Export one design in any of the supported formats."""

import json

from cellwright_schemas.formats.b2mml import operations_schedule
from cellwright_schemas.formats.design_workbook import design_workbook
from cellwright_schemas.formats.dispatch_list import dispatch_rows
from cellwright_schemas.formats.drawing.floor_plan import scene_of_plan
from cellwright_schemas.formats.drawing.svg import scene_svg
from cellwright_schemas.formats.spreadsheet import write_csv
from cellwright_schemas.model.clock import Timeline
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


def export(plant: Plant, result: Document, design_id: str, extension: str, timeline: Timeline | None) -> bytes:
    design = find_design(result, design_id)
    plan = plan_of(plant, design)
    match extension:
        case "svg":
            return scene_svg(scene_of_plan(plan), f"{plant.name or 'Plant'}, {design['id']}")
        case "dxf":
            # ezdxf takes a while to load.
            from cellwright_schemas.formats.dxf import scene_dxf

            return scene_dxf(scene_of_plan(plan, most_flows=None))
        case "csv":
            return write_csv(dispatch_rows(plan, timeline))
        case "xlsx":
            return design_workbook(plan, design["id"], all_designs(result), timeline, result.get("objectives", ()))
        case "xml":
            return operations_schedule(plan, design["id"], timeline)
    return json.dumps(design).encode()
