"""The tables, their columns, and the other names that people and ERP systems give them."""

import re
import unicodedata
from typing import NamedTuple

from cellwright_schemas.model.study import RATES


class Layout(NamedTuple):
    required: tuple[str, ...]
    optional: tuple[str, ...]

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional


PINS = ("pinned_cell", "pinned_x", "pinned_y", "pinned_rotated")
TABLES = {
    "plant": Layout(("setting", "value"), ()),
    "machines": Layout(
        ("machine", "width", "depth"),
        ("group", "rotatable", "available_from", "x", "y", "rotated", "cell", "fixed", *PINS),
    ),
    "routings": Layout(
        ("part", "operation", "machine", "time"),
        ("product", "weight", "setup", "quantity", "transfer_batch", "release", *RATES, "sequence", "base_quantity"),
    ),
    "obstacles": Layout(("obstacle", "x", "y", "width", "depth"), ()),
}
SETTINGS = Layout(
    ("floor_width", "floor_depth", "cells"),
    (
        "min_machines",
        "max_machines",
        "clearance",
        "aisle",
        "layout_rules",
        "length_unit",
        "time_unit",
        *RATES,
        "name",
        "currency",
    ),
)
# Where a table has several of these, the first wins; our own name comes before all but ERPNext's sequence_id.
ALIASES = {
    "part": "parent bom_id bom_id_id matnr",
    "operation": "vornr name",
    "machine": "workstation workcenter_id workcenter_id_id workcenter_id_name work_center work_centre arbpl",
    "time": "time_in_mins time_cycle_manual",
    "base_quantity": "bmsch",
    "quantity": "qty",
    "setup": "setup_time",
}
IN_MINUTES = ("time_in_mins", "time_cycle_manual")
_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\s*", re.DOTALL)


def plain(name: object) -> str:
    """A name without its letter case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(name)).casefold())


def split_unit(header: str) -> tuple[str, str | None]:
    """'Width (mm)' is the width, in mm."""
    match = _UNIT.fullmatch(header[:200])
    return (match[1], match[2].strip()) if match else (header, None)


def names_for(column: str) -> list[str]:
    first = ["sequence_id"] if column == "operation" else []
    return [plain(name) for name in (*first, column, *ALIASES.get(column, "").split())]


def table_named(name: str) -> str | None:
    """Spreadsheets export a sheet as 'Book - machines', so the last word counts."""
    last = plain(re.split(r"[\s_\-.]+", name.strip())[-1])
    return next((table for table in TABLES if last.rstrip("s") == table.rstrip("s")), None)
