"""A study's table as text, CSV or JSON, and its plot."""

import json
import textwrap

from cellwright_schemas.formats.spreadsheet import write_csv
from cellwright_schemas.wire.faults import Document

STUDY_MEDIA_TYPES = {"txt": "text/plain", "csv": "text/csv", "json": "application/json", "svg": "image/svg+xml", "png": "image/png"}


def export_study(study: Document, extension: str) -> bytes:
    if extension in ("svg", "png"):
        # matplotlib takes a while to load.
        from cellwright.report.study_plot import plot_study

        return plot_study(study, extension)
    if extension == "csv":
        return write_csv([study["columns"], *(row.values() for row in study["rows"])])  # type: ignore[list-item]
    return (json.dumps(study, indent=1) if extension == "json" else study_text(study)).encode()


def study_text(study: Document) -> str:
    columns = study["columns"]
    grid = [columns, *([_cell(row[column]) for column in columns] for row in study["rows"])]
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    texts = [any(isinstance(row[column], str | bool) for row in study["rows"]) for column in columns]
    lines = ["  ".join(cell.ljust(width) if text else cell.rjust(width) for cell, width, text in zip(row, widths, texts, strict=True)) for row in grid]
    return "\n".join([*map(str.rstrip, lines), "", *(textwrap.fill(note, 110) for note in study["notes"]), ""])


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-" if value is None else f"{value:.7g}" if isinstance(value, float) else str(value)
