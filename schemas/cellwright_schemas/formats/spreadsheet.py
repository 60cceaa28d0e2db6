"""Write CSV and workbooks in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

Grid = Sequence[Sequence[object]]
FORMULA_STARTS = ("=", "+", "-", "@")
WIDEST_COLUMN = 40
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def write_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a mark, without which Excel garbles it. Text that could run as a formula gets an apostrophe."""
    text = io.StringIO(newline="")
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def write_workbook(sheets: Mapping[str, Grid], exact: bool = False) -> bytes:
    """The first row of each sheet is its header. With `exact`, a number that needs 17 digits is kept, as text."""
    # openpyxl takes a while to load, and most commands do not need it.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook, bold = Workbook(write_only=True), Font(bold=True)
    for title, grid in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(*grid[:200], strict=True), 1):
            sheet.column_dimensions[get_column_letter(number)].width = min(
                max(len(str(value)) for value in column) + 3, WIDEST_COLUMN
            )
        for index, row in enumerate(grid):
            cells = [_filled(WriteOnlyCell(sheet), value, exact) for value in row]
            for cell in cells if index == 0 else ():
                cell.font = bold
            sheet.append(cells)
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, float):
        return f"{value:.15g}"
    risky = isinstance(value, str) and (value.lstrip().startswith(FORMULA_STARTS) or value.startswith(("\t", "\r")))
    return f"'{value}" if risky else value


def _filled(cell: Any, value: object, exact: bool) -> Any:
    if isinstance(value, bool):
        value = "yes" if value else "no"
    elif isinstance(value, datetime):
        value = value.replace(tzinfo=None)
    elif exact and isinstance(value, float) and float(f"{value:.16g}") != value:
        value = repr(value)
    if isinstance(value, str):
        cell.value, cell.data_type = _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", value), "s"
        if value != value.strip() or value.startswith(FORMULA_STARTS):
            cell.quotePrefix = True
    else:
        cell.value = value
    return cell
