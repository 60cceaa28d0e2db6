"""The report: one HTML file with the viewer and the data inside it."""

import base64
import hashlib
import html
import json
from functools import cache
from importlib.resources import files

from cellwright.report.floor_plan import CELL_COLOURS
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.plant import dump_plant

SCRIPTS = ("dom", "plant", "front", "floor", "gantt", "matrix", "figures", "viewer")
_START = (
    '\nnew Viewer(document.querySelector("main")).show(...JSON.parse(document.getElementById("data").textContent));\n'
)


@cache
def viewer_script() -> str:
    return "\n".join(
        [
            '"use strict";',
            f"const CELL_COLOURS = {json.dumps(CELL_COLOURS)};",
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


def report_html(plant: Plant, result: Document) -> str:
    # With no '<' in it, the data cannot end its script element.
    data = json.dumps([dump_plant(plant), result], separators=(",", ":")).replace("<", "\\u003c")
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


def _asset(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")
