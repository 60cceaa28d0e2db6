"""Layers of plain shapes, in the plant's coordinates. SVG, DXF and the viewer draw these and know nothing else."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from cellwright_schemas.model.geometry import Box

INK = "#1f2933"
Point = tuple[float, float]


class Rectangle(NamedTuple):
    name: str
    """The text of its label. Unique in a movable layer."""
    box: Box
    colour: str
    note: str = ""

    @property
    def tooltip(self) -> str:
        return ": ".join(filter(None, (self.name, self.note)))


class Arrow(NamedTuple):
    tooltip: str
    points: Sequence[Point]
    """Two or more, from tail to tip."""
    weight: float = 1.0
    """Its thickness, from 0 to 1."""


class Badge(NamedTuple):
    """A number in a disc."""

    tooltip: str
    number: int
    at: Point


@dataclass(frozen=True)
class Layer:
    name: str
    """Also the name of the DXF layer."""
    cad_colour: int
    """An AutoCAD colour index."""
    rectangles: Sequence[Rectangle] = ()
    arrows: Sequence[Arrow] = ()
    badges: Sequence[Badge] = ()
    style: Mapping[str, str | float] = field(default_factory=dict)
    """SVG attributes. They override a rectangle's own colour, and the ink of an arrow."""
    labels: Literal["inside", "above", "corner"] | None = None
    """Where the names of the rectangles are written."""
    padding: float = 0.0
    """Pixels added around each rectangle on a screen, to keep its outline clear of what it encloses."""
    legend: str = ""
    """A sentence that tells the reader what the layer shows."""
    switch: str = ""
    """The label of a checkbox that hides the layer in the viewer."""
    pointed: bool = False
    """Whether its arrows point at exact places. They then stop close to their ends, and have heads in DXF too."""
    movable: bool = False
    """Whether the viewer marks the rectangles that lie elsewhere in the design compared with."""


@dataclass(frozen=True)
class Scene:
    extent: Box
    used: Box
    """The part of the extent that a close-up shows."""
    detail: float
    """The length of the smallest thing that matters. It sets the size of text in DXF, and the rounding in JSON."""
    length_unit: str | None
    layers: Sequence[Layer]
    """From the bottom to the top."""
