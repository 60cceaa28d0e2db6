"""Typed reading of a sheet's rows. A bad cell becomes a fault at its place, and reading goes on."""

import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from cellwright_schemas.formats.hints import Hints
from cellwright_schemas.formats.tables.columns import IN_MINUTES, TABLES, plain, split_unit
from cellwright_schemas.formats.tables.sheet import Cells, Sheet, Unreadable, find_header
from cellwright_schemas.formats.tables.values import CellError, as_duration, as_flag, as_number, as_text, decimal_marks
from cellwright_schemas.model.precision import tidy
from cellwright_schemas.model.units import metres_in, seconds_in
from cellwright_schemas.wire.faults import Fault, InputError, Path, pointer
from cellwright_schemas.wire.fields import shown

T = TypeVar("T")
NAMES = ("setting", "machine", "group", "part", "operation", "product", "obstacle", "cell")
"""Columns whose cells say nothing about the decimal mark."""
TOTALS = ("total", "totals", "sum", "summe")
MOST_FAULTS = 200
_SIZES = {"time": seconds_in, "length": metres_in}


@dataclass
class Findings:
    """What reading has turned up, over all tables."""

    hints: Hints
    notes: list[str]
    faults: list[Fault] = field(default_factory=list)
    places: dict[str, str] = field(default_factory=dict)
    """By JSON pointer into the instance, the cell or row that it came from."""
    units: dict[str, str | None] = field(default_factory=dict)

    def fault(self, place: str, detail: str) -> None:
        self.faults.append(Fault("", detail, place))
        if len(self.faults) >= MOST_FAULTS:
            raise InputError([*self.faults, Fault("", f"Reading stopped after {MOST_FAULTS} faults.")])


class Table:
    def __init__(self, sheet: Sheet, findings: Findings) -> None:
        self.sheet, self.findings = sheet, findings
        at, found = find_header(sheet, findings.hints)
        number, self.header = sheet.rows[at] if sheet.rows else (1, ())
        self.columns = {column: indexes[0] for column, indexes in found.items()}
        self.body = [(number, cells) for number, cells in sheet.rows[at + 1 :] if cells != self.header]
        self.usable = self._check_header(f"{sheet.origin}, row {number}", found)
        numeric = [index for column, index in self.columns.items() if column not in NAMES]
        self.marks = decimal_marks(cells[index] for _, cells in self.body for index in numeric if index < len(cells))
        self.decimal = findings.hints.decimal or (next(iter(self.marks)) if len(self.marks) == 1 else None)
        self._note_doubtful_names()
        if at:
            findings.notes.append(f"{sheet.origin}: the header is row {number}; the rows above it were left out.")

    def __iter__(self) -> Iterator["Row"]:
        for number, cells in self.body if self.usable else ():
            row = Row(self, number, cells)
            if self.sheet.delimiter and any(cell is not None for cell in cells[len(self.header) :]):
                advice = "A name or a decimal comma with the delimiter in it needs quotes."
                self.findings.fault(
                    row.place(), f"Has {len(cells)} cells, but the header has {len(self.header)}. {advice}"
                )
            elif any(row.cell(column) is not None for column in self.columns):
                yield row
            else:
                self.findings.notes.append(f"{row.place()}: has nothing in the columns that are read, so left out.")

    def heading(self, column: str) -> str:
        return str(self.header[self.columns[column]]) if column in self.columns else column

    def is_headed(self, column: str, *names: str) -> bool:
        return plain(self.heading(column)) in map(plain, names)

    def _note_doubtful_names(self) -> None:
        for column in sorted(self.columns.keys() & {"machine", "group", "part", "product"}):
            spellings: dict[str, object] = {}
            for row in (Row(self, *entry) for entry in self.body):
                name = row.cell(column)
                key = unicodedata.normalize("NFKC", str(name)).casefold().rstrip(".")
                if spellings.setdefault(key, name) != name and isinstance(name, str):
                    self.findings.notes.append(
                        f"{self.sheet.origin}: {shown(name)} and {shown(spellings[key])} were taken to be different."
                    )
                if key in TOTALS:
                    self.findings.notes.append(f"{row.place(column)}: {shown(name)} was taken to be a name, not a sum.")

    def _check_header(self, place: str, found: dict[str, list[int]]) -> bool:
        if not self.body and self.sheet.table != "obstacles":
            self.findings.fault(self.sheet.origin, "Needs a header and at least one row below it.")
            return False
        headings = [str(cell) for cell in self.header if cell is not None]
        missing = [column for column in TABLES[self.sheet.table].required if column not in found]
        for column in missing:
            advice = (
                "If it has another name, map it: "
                f"{column}={'VGW01' if 'VGW01' in map(str.upper, headings) else 'NAME'}."
            )
            self.findings.fault(
                place,
                f"There is no column {column!r} among {', '.join(map(shown, headings[:20]))}. {advice}",
            )
        doubled = [column for column, indexes in found.items() if len(indexes) > 1]
        for column in doubled:
            self.findings.fault(place, f"Two columns are both {column!r}. Remove or rename one.")
        extra = [
            shown(cell)
            for index, cell in enumerate(self.header)
            if cell is not None and index not in self.columns.values()
        ]
        if extra:
            self.findings.notes.append(f"{self.sheet.origin}: columns left out: {', '.join(extra)}.")
        return not missing and not doubled


@dataclass(frozen=True)
class Row:
    table: Table
    index: int
    cells: Cells

    def place(self, column: str | None = None) -> str:
        return f"{self.table.sheet.origin}, row {self.index}" + (
            f", column {self.table.heading(column)}" if column else ""
        )

    def fault(self, column: str | None, detail: str) -> None:
        self.table.findings.fault(self.place(column), detail)

    def gives(self, path: Path, column: str | None = None) -> None:
        """Remember that this part of the instance came from here."""
        self.table.findings.places.setdefault(pointer(path), self.place(column))

    def cell(self, column: str) -> object:
        index = self.table.columns.get(column, len(self.cells))
        return self.cells[index] if index < len(self.cells) else None

    def has(self, *columns: str) -> bool:
        """Whether all these cells are filled; each that is not is a fault."""
        empty = [column for column in columns if self.cell(column) is None]
        for column in empty:
            self.fault(column, "Must not be empty.")
        return not empty

    def text(self, column: str) -> str | None:
        return self._read(column, as_text)

    def flag(self, column: str) -> bool | None:
        return self._read(column, as_flag)

    def number(self, column: str) -> float | None:
        return self._read(column, lambda cell: as_number(cell, self.table.decimal))

    def length(self, column: str) -> float | None:
        return self._read(column, lambda cell: self._converted(as_number(cell, self.table.decimal), "length", column))

    def time(self, column: str) -> float | None:
        return self._read(column, lambda cell: self._time(cell, column))

    def _time(self, cell: object, column: str) -> float:
        if (duration := as_duration(cell)) is None:
            return self._converted(as_number(cell, self.table.decimal), "time", column)
        if not (seconds := seconds_in(self.table.findings.units.get("time"))):
            raise CellError(
                f"{duration} is a time of the clock. To convert it, set time_unit to s, min, h or d in the plant table."
            )
        return tidy(duration.total_seconds() / seconds)

    def _converted(self, value: float, kind: str, column: str) -> float:
        """From the unit that the header states to the plant's. A plant without one takes the first that is stated."""
        table, size_of = self.table, _SIZES[kind]
        stated = "min" if table.is_headed(column, *IN_MINUTES) else split_unit(table.heading(column))[1]
        if not (theirs := size_of(stated)):
            return value
        unit = table.findings.units[kind] = table.findings.units.get(kind) or stated
        if not (ours := size_of(unit)):
            raise CellError(f"Is in {stated}, which cannot be converted to the plant's unit, {shown(unit)}.")
        if theirs == ours:
            return value
        table.findings.notes.append(
            f"{table.sheet.origin}, column {table.heading(column)}: converted from {stated} to {unit}."
        )
        return tidy(value * theirs / ours)

    def _read(self, column: str, parse: Callable[[object], T]) -> T | None:
        cell = self.cell(column)
        try:
            if isinstance(cell, Unreadable):
                raise CellError(cell.cause)
            return None if cell is None else parse(cell)
        except CellError as error:
            self.fault(column, str(error))
            return None
