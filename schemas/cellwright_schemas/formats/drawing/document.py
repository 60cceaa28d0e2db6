"""A scene as JSON, for the viewer. Shapes are rows rather than objects, as a report holds a scene for each design."""

import math
from collections.abc import Iterable
from itertools import chain

from cellwright_schemas.formats.drawing.scene import Scene
from cellwright_schemas.wire.faults import Document


def dump_scene(scene: Scene) -> Document:
    """A rectangle is [name, colour, note, left, bottom, right, top]; an arrow is [tooltip, weight, x, y, x, y, ...].

    A badge is [tooltip, number, x, y].
    """
    steps = 10 ** max(3 - math.floor(math.log10(scene.detail)), 0)

    def rounded(lengths: Iterable[float]) -> list[float]:
        return [round(length * steps) / steps for length in lengths]

    layers = [
        vars(layer)
        | {
            "rectangles": [[shape.name, shape.colour, shape.note, *rounded(shape.box)] for shape in layer.rectangles],
            "arrows": [
                [arrow.tooltip, round(arrow.weight, 2), *rounded(chain(*arrow.points))] for arrow in layer.arrows
            ],
            "badges": [[badge.tooltip, badge.number, *rounded(badge.at)] for badge in layer.badges],
        }
        for layer in scene.layers
        if layer.rectangles or layer.arrows
    ]
    return {"extent": rounded(scene.extent), "used": rounded(scene.used), "layers": layers}
