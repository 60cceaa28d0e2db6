"""A study's table as text, CSV or JSON, and its plot."""

import json
import textwrap

from cellwright.report.text_table import aligned
from cellwright_schemas.formats.spreadsheet import write_csv
from cellwright_schemas.wire.faults import Document

STUDY_MEDIA_TYPES = {
    "txt": "text/plain",
    "csv": "text/csv",
    "json": "application/json",
    "svg": "image/svg+xml",
    "png": "image/png",
}


def export_study(study: Document, extension: str) -> bytes:
    if extension in ("svg", "png"):
        # matplotlib takes a while to load.
        from cellwright.report.study_plot import plot_study

        return plot_study(study, extension)
    if extension == "csv":
        return write_csv([study["columns"], *(list(row.values()) for row in study["rows"])])
    return (json.dumps(study, indent=1) if extension == "json" else study_text(study)).encode()


def study_text(study: Document) -> str:
    columns = study["columns"]
    grid = [columns, *([_cell(row[column]) for column in columns] for row in study["rows"])]
    texts = [
        index
        for index, column in enumerate(columns)
        if any(isinstance(row[column], str | bool) for row in study["rows"])
    ]
    return "\n".join([*aligned(grid, texts), "", *(textwrap.fill(note, 110) for note in study["notes"]), ""])


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-" if value is None else f"{value:.7g}" if isinstance(value, float) else str(value)
