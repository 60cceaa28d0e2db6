"""A scene as a DXF drawing, in the plant's own units."""

import io
import re

import ezdxf
from ezdxf.enums import InsertUnits, TextEntityAlignment
from ezdxf.layouts import Modelspace

from cellwright_schemas.formats.drawing.scene import Arrow, Rectangle, Scene
from cellwright_schemas.model.geometry import Box
from cellwright_schemas.model.units import metres_in

LABEL_LAYER, LABEL_COLOUR = "LABELS", 7
UNITS = {
    0.001: InsertUnits.Millimeters,
    0.01: InsertUnits.Centimeters,
    1.0: InsertUnits.Meters,
    0.0254: InsertUnits.Inches,
    0.3048: InsertUnits.Feet,
    0.9144: InsertUnits.Yards,
}


def scene_dxf(scene: Scene) -> bytes:
    drawing = ezdxf.new("R2013", units=UNITS.get(metres_in(scene.length_unit) or 0, InsertUnits.Unitless))
    space, detail, extent = drawing.modelspace(), scene.detail, scene.extent
    for layer in scene.layers:
        drawing.layers.add(layer.name, color=layer.cad_colour)
        for rectangle in layer.rectangles:
            box = rectangle.box
            _rectangle(space, layer.name, box)
            if layer.labels:
                _label(space, rectangle.name, _label_box(layer.labels, rectangle, detail), detail / 4)
        for arrow in layer.arrows:
            width = detail / 8 * arrow.weight
            space.add_lwpolyline(arrow.points, dxfattribs={"layer": layer.name, "const_width": width})
            if layer.pointed:
                _arrowhead(space, layer.name, arrow, detail / 4)
        for badge in layer.badges:
            space.add_circle(badge.at, detail / 4, dxfattribs={"layer": layer.name})
            _label(space, str(badge.number), Box.around(*badge.at, detail / 2, detail / 2), detail / 5, layer.name)
    drawing.layers.add(LABEL_LAYER, color=LABEL_COLOUR)
    drawing.set_modelspace_vport(1.1 * max(extent.width, extent.depth), (extent.x, extent.y))
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue().encode()


def _rectangle(space: Modelspace, layer: str, box: Box) -> None:
    corners = [(box.left, box.bottom), (box.right, box.bottom), (box.right, box.top), (box.left, box.top)]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})


def _arrowhead(space: Modelspace, layer: str, arrow: Arrow, length: float) -> None:
    before, tip = (complex(*point) for point in arrow.points[-2:])
    back = length * (before - tip) / (abs(before - tip) or 1)
    corners = (tip, tip + back * (1 + 0.4j), tip + back * (1 - 0.4j))
    space.add_solid([(corner.real, corner.imag) for corner in corners], dxfattribs={"layer": layer})


def _label_box(where: str, rectangle: Rectangle, detail: float) -> Box:
    box = rectangle.box
    if where == "corner":
        left = max(box.left, box.right - len(rectangle.name) * detail / 4)
        return Box(left, box.bottom, box.right, box.bottom + detail / 2)
    return Box(box.left, box.top, box.right, box.top + detail / 2) if where == "above" else box


def _label(space: Modelspace, name: str, box: Box, largest_height: float, layer: str = LABEL_LAYER) -> None:
    height = min(largest_height, box.width / max(len(name), 1))
    text = space.add_text(_escaped(name), height=height, dxfattribs={"layer": layer})
    text.set_placement((box.x, box.y), align=TextEntityAlignment.MIDDLE_CENTER)


def _escaped(name: str) -> str:
    """A line break would end the value, and CAD reads %%, %<, ^ and \\U+ as codes."""
    one_line = re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029]+", " ", name)
    return re.sub(r"%(?=[%<])|(?<=%)%", "%%%", re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", one_line)).replace("^", "^ ")
