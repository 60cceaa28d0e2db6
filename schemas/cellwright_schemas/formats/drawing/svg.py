"""A scene as an SVG file, to scale."""

import math
from itertools import pairwise
from xml.etree.ElementTree import Element

from cellwright_schemas.formats.drawing.scene import INK, Arrow, Badge, Layer, Point, Rectangle, Scene
from cellwright_schemas.formats.xml_text import child, serialised

LONGER_SIDE, MARGIN = 1000.0, 36.0
ARROW_OFFSET, ARROW_END_GAP, BADGE_RADIUS = 4.0, 18.0, 9.0


def scene_svg(scene: Scene, title: str) -> bytes:
    size = f"{scene.extent.width:g} by {scene.extent.depth:g} {scene.length_unit or ''}".strip()
    picture = _Picture(scene, f"{title}: {size}")
    for layer in scene.layers:
        for rectangle in layer.rectangles:
            picture.add_rectangle(layer, rectangle)
        for arrow in layer.arrows:
            picture.add_arrow(layer, arrow)
    # Labels come last, so that no shape covers them.
    for layer in scene.layers:
        for rectangle in layer.rectangles:
            if layer.labels == "inside":
                picture.add_label_inside(rectangle)
            elif layer.labels == "above":
                picture.add_label_above(rectangle)
            elif layer.labels == "corner":
                picture.add_label_in_corner(rectangle)
        for badge in layer.badges:
            picture.add_badge(layer, badge)
    return serialised(picture.root)


class _Picture:
    def __init__(self, scene: Scene, caption: str) -> None:
        self.extent = extent = scene.extent
        self.scale = LONGER_SIDE / max(extent.width, extent.depth)
        width, height = (f"{side * self.scale + 2 * MARGIN:.0f}" for side in (extent.width, extent.depth))
        self.root = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {width} {height}")
        self.root.attrib |= {"width": width, "height": height, "font-family": "sans-serif", "text-anchor": "middle"}
        self.arrowheads: dict[object, str] = {}
        child(self.root, "title", caption)
        child(self.root, "rect", width="100%", height="100%", fill="#fff")
        child(self.root, "text", caption, x=MARGIN, y=MARGIN - 20, font_size=16, text_anchor="start", fill=INK)

    def add_rectangle(self, layer: Layer, rectangle: Rectangle) -> None:
        box, padding = rectangle.box, layer.padding
        x, y = self._pixel(box.left, box.top)
        width, height = box.width * self.scale + 2 * padding, box.depth * self.scale + 2 * padding
        style = {"fill": rectangle.colour, "stroke": rectangle.colour, **layer.style}
        shape = child(self.root, "rect", None, x=x - padding, y=y - padding, width=width, height=height, **style)
        if rectangle.tooltip:
            child(shape, "title", rectangle.tooltip)

    def add_arrow(self, layer: Layer, arrow: Arrow) -> None:
        points = _beside([self._pixel(*point) for point in arrow.points], ARROW_END_GAP / (3 if layer.pointed else 1))
        if not points:
            return
        style = {"stroke": INK, **layer.style, "fill": "none", "stroke-width": 0.7 + 3.3 * arrow.weight}
        path = "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)
        head = self._arrowhead(style["stroke"])
        child(child(self.root, "path", None, d=path, marker_end=f"url(#{head})", **style), "title", arrow.tooltip)

    def add_label_inside(self, rectangle: Rectangle) -> None:
        name, box = rectangle.name, rectangle.box
        x, y = self._pixel(box.x, box.y)
        long, short = max(box.width, box.depth) * self.scale, min(box.width, box.depth) * self.scale
        size = min(16.0, 1.6 * long / max(len(name), 2), 0.7 * short)
        turn = {"transform": f"rotate(-90 {x:.1f} {y:.1f})"} if 0.6 * size * len(name) > box.width * self.scale else {}
        child(self.root, "text", name, x=x, y=y + size / 3, font_size=size, fill=INK, **turn)

    def add_label_above(self, rectangle: Rectangle) -> None:
        x, y = self._pixel(rectangle.box.left, rectangle.box.top)
        style = {"font_size": 12, "font_weight": "bold", "text_anchor": "start", "fill": INK}
        if x + 7 * len(rectangle.name) > self.extent.width * self.scale + 2 * MARGIN:
            x, style["text_anchor"] = x + rectangle.box.width * self.scale, "end"
        child(self.root, "text", rectangle.name, x=x - 2, y=y - 6, **style)

    def add_label_in_corner(self, rectangle: Rectangle) -> None:
        x, y = self._pixel(rectangle.box.right, rectangle.box.bottom)
        style = {"font_size": 12, "font_style": "italic", "text_anchor": "end", "fill": rectangle.colour}
        child(self.root, "text", rectangle.name, x=x - 4, y=y - 4, **style)

    def add_badge(self, layer: Layer, badge: Badge) -> None:
        x, y = self._pixel(*badge.at)
        child(self.root, "circle", None, cx=x, cy=y, r=BADGE_RADIUS, fill=layer.style.get("stroke", INK))
        child(self.root, "text", str(badge.number), x=x, y=y + 3.5, font_size=10, font_weight="bold", fill="#fff")

    def _pixel(self, x: float, y: float) -> Point:
        return MARGIN + (x - self.extent.left) * self.scale, MARGIN + (self.extent.top - y) * self.scale

    def _arrowhead(self, colour: object) -> str:
        """The id of the marker of that colour."""
        if colour not in self.arrowheads:
            self.arrowheads[colour] = name = f"head{len(self.arrowheads)}"
            shape = {"viewBox": "0 0 6 6", "refX": 4, "refY": 3, "markerWidth": 4, "markerHeight": 4}
            marker = child(self.root, "marker", None, id=name, orient="auto", **shape)
            child(marker, "path", d="M0 0L6 3L0 6z", fill=colour)
        return self.arrowheads[colour]


def _beside(points: list[Point], end_gap: float) -> list[Point]:
    """The line shifted to its right and shortened at both ends, so that two opposite arrows both show."""
    legs = [(complex(*start), complex(*end)) for start, end in pairwise(points) if math.dist(start, end) > 0]
    if not legs:
        return []
    directions = [(end - start) / abs(end - start) for start, end in legs]
    corners = [start for start, _ in legs] + [legs[-1][1]]
    corners[0] += directions[0] * min(abs(legs[0][1] - legs[0][0]) / 4, end_gap)
    corners[-1] -= directions[-1] * min(abs(legs[-1][1] - legs[-1][0]) / 4, end_gap)
    shifted = []
    for corner, (before, after) in zip(corners, pairwise([directions[0], *directions, directions[-1]]), strict=True):
        # Multiplying by 1j turns a direction to its right. A corner moves to where the two shifted legs meet.
        cosine = (before * after.conjugate()).real
        shifted.append(corner + ARROW_OFFSET * 1j * (before + after) / max(1 + cosine, 1))
    return [(point.real, point.imag) for point in shifted]
