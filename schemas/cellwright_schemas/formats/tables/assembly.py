"""Put the tables together into a plant, and point each of its faults back at a cell."""

import re

from cellwright_schemas.formats.hints import Hints
from cellwright_schemas.formats.tables.columns import TABLES, plain, split_unit
from cellwright_schemas.formats.tables.routings import Routings
from cellwright_schemas.formats.tables.rows import Findings, Row, Table
from cellwright_schemas.formats.tables.sheet import Cells, Sheet
from cellwright_schemas.formats.tables.site import read_machines, read_obstacles, read_settings
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.wire.faults import Fault, InputError
from cellwright_schemas.wire.fields import shown, suggestion
from cellwright_schemas.wire.plant import load_plant

REQUIRED = ("plant", "machines", "routings")


def plant_from_sheets(name: str, sheets: list[Sheet], hints: Hints, notes: list[str]) -> Plant:
    findings = Findings(hints, notes)
    tables = _tables(name, sheets, findings)
    _check_column_map(tables, findings)
    _share_decimal_mark(list(tables.values()))
    instance = read_settings(tables["plant"])
    instance["machines"], groups = read_machines(tables["machines"])
    if "obstacles" in tables:
        instance["floor"]["obstacles"] = read_obstacles(tables["obstacles"])
    if tables["machines"].usable:
        names = [machine_id for row in tables["machines"].body if (machine_id := _machine_id(tables["machines"], row))]
        instance["products"] = Routings(tables["routings"], names, groups).products(instance.get("transport", {}))
    if findings.faults:
        raise InputError(dict.fromkeys(findings.faults))
    findings.places |= {"/machines": tables["machines"].sheet.origin, "/products": tables["routings"].sheet.origin}
    try:
        return load_plant(instance)
    except InputError as error:
        raise InputError(_placed(fault, findings.places) for fault in error.faults) from None


def _machine_id(table: Table, row: tuple[int, Cells]) -> str | None:
    """Also of a row with faults, so that one bad width does not make every routing wrong too."""
    return Row(table, *row).text("machine")


def _tables(name: str, sheets: list[Sheet], findings: Findings) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    for sheet in sheets:
        if sheet.table in tables:
            findings.fault(sheet.origin, f"Is a second {sheet.table} table, beside {tables[sheet.table].sheet.origin}.")
        elif sheet.rows or sheet.table in REQUIRED:
            tables[sheet.table] = Table(sheet, findings)
    if missing := [table for table in REQUIRED if table not in tables]:
        raise InputError.at(name, f"Has no table named {' or '.join(missing)}. A plant needs: {', '.join(REQUIRED)}.")
    return tables


def _check_column_map(tables: dict[str, Table], findings: Findings) -> None:
    known = {
        key for table, layout in TABLES.items() for column in layout.columns for key in (column, f"{table}.{column}")
    }
    for key, header in findings.hints.columns.items():
        column = key.rpartition(".")[2]
        headings = [table.heading(column) for table in tables.values() if column in table.columns]
        if key not in known:
            findings.fault("column map", f"There is no column {shown(key)} to map to.{suggestion(key, known)}")
        elif not any(plain(header) in (plain(heading), plain(split_unit(heading)[0])) for heading in headings):
            findings.fault("column map", f"No table has a column {shown(header)} to read as {key}.")


def _share_decimal_mark(tables: list[Table]) -> None:
    """A file that does not show its mark has that of its like; failing that, a comma as delimiter means a point."""
    for table in tables:
        marks = {mark for other in tables if other.sheet.delimiter == table.sheet.delimiter for mark in other.marks}
        if table.decimal is None and len(marks) == 1:
            table.decimal = marks.pop()
        elif table.decimal is None and not marks and table.sheet.delimiter == ",":
            quoted_commas = any(
                "," in str(cell) and str(cell).replace(",", "").isdigit() for _, cells in table.body for cell in cells
            )
            table.decimal = None if quoted_commas else "."


def _placed(fault: Fault, places: dict[str, str]) -> Fault:
    def place_of(pointer: str) -> str:
        while pointer and pointer not in places:
            pointer = pointer.rpartition("/")[0]
        return places.get(pointer, "")

    detail = re.sub(r"(?<=already used at )/\S+(?=\.$)", lambda match: place_of(match[0]), fault.detail)
    return Fault(fault.pointer, detail, place_of(fault.pointer))
