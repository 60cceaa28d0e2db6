"""A layout as a DXF drawing, in the plant's own units."""

import io
import re

import ezdxf
from ezdxf.enums import InsertUnits, TextEntityAlignment
from ezdxf.layouts import Modelspace

from cellwright_schemas.model.design import Plan
from cellwright_schemas.model.figures import flows
from cellwright_schemas.model.geometry import Box
from cellwright_schemas.model.units import metres_in

LAYER_COLOURS = {"FLOOR": 7, "OBSTACLES": 8, "CELLS": 4, "MACHINES": 5, "LABELS": 7, "FLOWS": 30}
UNITS = {
    0.001: InsertUnits.Millimeters,
    0.01: InsertUnits.Centimeters,
    1.0: InsertUnits.Meters,
    0.0254: InsertUnits.Inches,
    0.3048: InsertUnits.Feet,
    0.9144: InsertUnits.Yards,
}


def layout_dxf(plan: Plan) -> bytes:
    floor = plan.plant.floor
    drawing = ezdxf.new("R2013", units=UNITS.get(metres_in(plan.plant.units.length) or 0, InsertUnits.Unitless))
    for name, colour in LAYER_COLOURS.items():
        drawing.layers.add(name, color=colour)
    space, size = drawing.modelspace(), min(min(box.width, box.depth) for box in plan.footprints.values())
    _rectangle(space, "FLOOR", Box(0, 0, floor.width, floor.depth))
    for obstacle in floor.obstacles:
        _rectangle(space, "OBSTACLES", obstacle.box)
        _label(space, obstacle.id, obstacle.box, size)
    for cell, box in plan.cell_boxes.items():
        _rectangle(space, "CELLS", box)
        _label(space, f"Cell {cell}", Box(box.left, box.top, box.right, box.top + size / 2), size)
    for name, box in plan.footprints.items():
        _rectangle(space, "MACHINES", box)
        _label(space, name, box, size)
    traffic, at = flows(plan), plan.design.placement
    for flow in traffic:
        ends = [(at[name].x, at[name].y) for name in (flow.source, flow.target)]
        space.add_lwpolyline(
            ends, dxfattribs={"layer": "FLOWS", "const_width": size / 8 * flow.trips / traffic[0].trips}
        )
    drawing.set_modelspace_vport(1.1 * max(floor.width, floor.depth), (floor.width / 2, floor.depth / 2))
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue().encode()


def _rectangle(space: Modelspace, layer: str, box: Box) -> None:
    corners = [(box.left, box.bottom), (box.right, box.bottom), (box.right, box.top), (box.left, box.top)]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})


def _label(space: Modelspace, name: str, box: Box, size: float) -> None:
    height = min(size / 4, box.width / max(len(name), 1))
    text = space.add_text(_literal(name), height=height, dxfattribs={"layer": "LABELS"})
    text.set_placement((box.x, box.y), align=TextEntityAlignment.MIDDLE_CENTER)


def _literal(name: str) -> str:
    """A line break would end the value, and CAD reads %%, %<, ^ and \\U+ as codes."""
    one_line = re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029]+", " ", name)
    return re.sub(r"%(?=[%<])|(?<=%)%", "%%%", re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", one_line)).replace("^", "^ ")
