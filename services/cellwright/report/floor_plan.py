"""A design's floor plan as an SVG file, to scale."""

import math
from xml.etree.ElementTree import Element

from cellwright_schemas.formats.xml_text import child, serialised
from cellwright_schemas.model.design import Plan
from cellwright_schemas.model.figures import flows
from cellwright_schemas.model.geometry import Box

# Okabe and Ito's colours, then Paul Tol's muted ones: both sets are made for colour-blind readers.
CELL_COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#999933",
    "#332288",
    "#44AA99",
    "#882255",
    "#DDCC77",
    "#AA4499",
)
INK, SIZE, MARGIN, MOST_FLOWS = "#1f2933", 1000.0, 36.0, 80


def floor_plan_svg(plan: Plan, design_id: str) -> bytes:
    return _Drawing(plan).draw(design_id)


class _Drawing:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.floor = plan, plan.plant.floor
        self.scale = SIZE / max(self.floor.width, self.floor.depth)
        width, height = (f"{side * self.scale + 2 * MARGIN:.0f}" for side in (self.floor.width, self.floor.depth))
        self.root = Element(
            "svg",
            {
                "xmlns": "http://www.w3.org/2000/svg",
                "viewBox": f"0 0 {width} {height}",
                "width": width,
                "height": height,
            },
        )
        self.root.attrib |= {"font-family": "sans-serif", "text-anchor": "middle"}

    def draw(self, design_id: str) -> bytes:
        plan, floor = self.plan, self.floor
        size = f"{floor.width:g} by {floor.depth:g} {plan.plant.units.length or ''}".strip()
        caption = f"{plan.plant.name or 'Plant'}, {design_id}: {size}"
        child(self.root, "title", caption)
        head = child(
            self.root,
            "marker",
            id="head",
            viewBox="0 0 6 6",
            refX=4,
            refY=3,
            markerWidth=4,
            markerHeight=4,
            orient="auto",
        )
        child(head, "path", d="M0 0L6 3L0 6z", fill=INK)
        child(self.root, "rect", width="100%", height="100%", fill="#fff")
        child(self.root, "text", caption, x=MARGIN, y=MARGIN - 12, font_size=16, text_anchor="start", fill=INK)
        self._rectangle(Box(0, 0, floor.width, floor.depth), fill="#f8fafc", stroke=INK)
        for obstacle in floor.obstacles:
            child(self._rectangle(obstacle.box, fill="#9aa5b1"), "title", obstacle.id)
        for cell, box in plan.cell_boxes.items() if plan.plant.layout_rules == "standard" else ():
            self._rectangle(box, fill=_colour(cell), fill_opacity=0.1, stroke=_colour(cell), stroke_dasharray="6 4")
        for name, box in plan.footprints.items():
            colour = _colour(plan.design.placement[name].cell)
            self._rectangle(box, fill=colour, fill_opacity=0.4, stroke=colour)
        self._flows()
        for name, box in plan.footprints.items():
            self._label(name, box)
        for cell, box in plan.cell_boxes.items():
            x, y = self._point(box.left, box.top)
            child(
                self.root,
                "text",
                f"Cell {cell}",
                x=x + 2,
                y=y - 3,
                font_size=12,
                font_weight="bold",
                text_anchor="start",
                fill=INK,
            )
        return serialised(self.root)

    def _point(self, x: float, y: float) -> tuple[float, float]:
        return MARGIN + x * self.scale, MARGIN + (self.floor.depth - y) * self.scale

    def _rectangle(self, box: Box, **style: object) -> Element:
        x, y = self._point(box.left, box.top)
        return child(self.root, "rect", x=x, y=y, width=box.width * self.scale, height=box.depth * self.scale, **style)

    def _flows(self) -> None:
        traffic, at = flows(self.plan)[:MOST_FLOWS], self.plan.design.placement
        for flow in traffic:
            (x1, y1), (x2, y2) = (self._point(at[name].x, at[name].y) for name in (flow.source, flow.target))
            # Each arrow keeps to its right and stops short, so that two ways between two machines both show.
            length = math.hypot(x2 - x1, y2 - y1) or 1.0
            along_x, along_y, short = (x2 - x1) / length, (y2 - y1) / length, min(length / 4, 18)
            ends = {"x1": x1 + short * along_x - 4 * along_y, "y1": y1 + short * along_y + 4 * along_x}
            ends |= {"x2": x2 - short * along_x - 4 * along_y, "y2": y2 - short * along_y + 4 * along_x}
            width = 0.7 + 3.3 * flow.trips / traffic[0].trips
            line = child(
                self.root, "line", None, **ends, stroke=INK, opacity=0.4, stroke_width=width, marker_end="url(#head)"
            )
            child(line, "title", f"{flow.source} to {flow.target}: {flow.trips} trips")

    def _label(self, name: str, box: Box) -> None:
        x, y = self._point(box.x, box.y)
        long, short = max(box.width, box.depth) * self.scale, min(box.width, box.depth) * self.scale
        size = min(16.0, 1.6 * long / max(len(name), 2), 0.7 * short)
        turn = {"transform": f"rotate(-90 {x:.1f} {y:.1f})"} if 0.6 * size * len(name) > box.width * self.scale else {}
        child(self.root, "text", name, x=x, y=y + size / 3, font_size=size, fill=INK, **turn)


def _colour(cell: int) -> str:
    return CELL_COLOURS[(cell - 1) % len(CELL_COLOURS)]
