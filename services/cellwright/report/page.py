"""The report: one HTML file with the viewer and the data inside it."""

import base64
import hashlib
import html
import json
from functools import cache
from importlib.resources import files

from cellwright_schemas.formats.drawing.document import dump_scene
from cellwright_schemas.formats.drawing.floor_plan import CELL_COLOURS, scene_of_document
from cellwright_schemas.formats.drawing.scene import INK
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.objectives import dump_definitions
from cellwright_schemas.wire.plant import dump_plant
from cellwright_schemas.wire.stored_result import all_designs

SCRIPTS = (
    "dom",
    "plant",
    "timeline",
    "front",
    "floor",
    "gantt",
    "load",
    "orders",
    "matrix",
    "figures",
    "savings",
    "viewer",
)
_START = (
    '\nnew Viewer(document.querySelector("main")).show(...JSON.parse(document.getElementById("data").textContent));\n'
)


@cache
def viewer_script() -> str:
    constants = {"INK": INK, "CELL_COLOURS": CELL_COLOURS, "OBJECTIVES": dump_definitions()}
    return "\n".join(
        [
            '"use strict";',
            *(f"const {name} = {_script_json(value)};" for name, value in constants.items()),
            *(_asset(f"{name}.js") for name in SCRIPTS),
        ]
    )


@cache
def viewer_style() -> str:
    return _asset("viewer.css")


def report_policy() -> str:
    script, style = (
        base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
        for text in (viewer_script() + _START, viewer_style())
    )
    return (
        f"default-src 'none'; script-src 'sha256-{script}'; style-src 'sha256-{style}'; img-src data:; "
        "base-uri 'none'; form-action 'none'"
    )


def floor_scenes(plant: Plant, result: Document) -> Document:
    """The floor plan of each design, by its id."""
    return {design["id"]: dump_scene(scene_of_document(plant, design)) for design in all_designs(result)}


def report_html(plant: Plant, result: Document) -> str:
    data = _script_json([dump_plant(plant), result, floor_scenes(plant, result)])
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{report_policy()}">
<title>{html.escape(plant.name or "Plant")} - Cellwright</title>
<link rel="icon" href="data:,">
<style>{viewer_style()}</style>
</head>
<body>
<main></main>
<noscript>This report needs JavaScript.</noscript>
<script id="data" type="application/json">{data}</script>
<script>{viewer_script()}{_START}</script>
</body>
</html>
"""


def _script_json(value: object) -> str:
    """JSON with no '<' in it, which therefore cannot end the script element that holds it."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _asset(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")
