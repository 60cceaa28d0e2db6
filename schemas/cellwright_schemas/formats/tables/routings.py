"""The routings table: a row for each machine that can run each operation."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from cellwright_schemas.formats.tables.columns import plain
from cellwright_schemas.formats.tables.rows import Row, Table
from cellwright_schemas.formats.tables.site import SETTING_PATHS, Roster, complete_rates, number_in, put
from cellwright_schemas.model.study import RATES
from cellwright_schemas.wire.faults import Document, Path
from cellwright_schemas.wire.fields import shown


class Line(NamedTuple):
    """A row, and what it was taken to be about."""

    row: Row
    part: str
    operation: str
    machines: list[str]


def disagreement(value: object, known: object, source: Row, subject: str) -> str:
    here, there = (shown(", ".join(it) if isinstance(it, list) else it) for it in (value, known))
    return f"Is {here} here but {there} in row {source.index}; {subject} has only one."


@dataclass
class _Entry:
    """A product, a part or an operation, which several rows describe together."""

    row: Row
    values: dict[str, tuple[object, Row]] = field(default_factory=dict)
    children: dict[str, "_Entry"] = field(default_factory=dict)

    def agree(self, row: Row, column: str, value: object, subject: str) -> None:
        if value is not None:
            known, source = self.values.setdefault(column, (value, row))
            if known != value:
                advice = " A setup that depends on the machine goes in machine_setup." if column == "setup" else ""
                row.fault(column, disagreement(value, known, source, subject) + advice)

    def fields(self, path: Path, *columns: str) -> Document:
        self.row.gives(path)
        document: Document = {}
        for column in columns:
            if column in self.values:
                value, row = self.values[column]
                own = SETTING_PATHS[column] if column in RATES else (column,)
                put(document, own, value)
                row.gives((*path, *own), column)
        return document


class Routings:
    def __init__(self, table: Table, roster: Roster) -> None:
        self.table, self.roster, self.notes = table, roster, table.findings.notes
        self.lines: list[Line] = []
        self.odoo = table.is_headed("operation", "name") and table.is_headed("time", "time_cycle_manual")
        self.parts: dict[str, _Entry] = {}
        self._names: Counter[tuple[str, str]] = Counter()
        # ERPNext numbers its operations, and names them in a column of its own.
        headings = [plain(cell) for cell in table.header]
        self._title = (
            headings.index("operation")
            if table.is_headed("operation", "sequence_id") and "operation" in headings
            else None
        )
        part = None
        for row in table:
            if part and row.cell("part") is None:
                self.notes.append(f"{table.sheet.origin}: an empty part was taken to be that of the row above.")
            elif row.has("part"):
                part = row.text("part")
            if row.has("operation", "machine", "time") and part:
                self._add(row, part)

    def products(self, transport: Document) -> list[Document]:
        products: dict[str, _Entry] = {}
        for name, part in self.parts.items():
            product = products.setdefault(str(part.values.get("product", (name,))[0]), _Entry(part.row))
            product.children[name] = part
            if "weight" in part.values:
                product.agree(part.values["weight"][1], "weight", part.values["weight"][0], "a product")
        return [
            {
                "id": name,
                **product.fields(("products", index), "weight"),
                "parts": [
                    self._part(("products", index, "parts", n), *entry, transport)
                    for n, entry in enumerate(product.children.items())
                ],
            }
            for index, (name, product) in enumerate(products.items())
        ]

    def _add(self, row: Row, name: str) -> None:
        part = self.parts.setdefault(name, _Entry(row))
        part.agree(row, "product", row.text("product"), "a part")
        part.agree(row, "release", row.moment("release"), "a part")
        for column in ("weight", "quantity", "transfer_batch", *RATES):
            part.agree(row, column, row.number(column), "a part")
        step = row.text("operation") or ""
        if self.odoo:
            # Each of Odoo's rows is an operation of its own, even under a name that was used before.
            self._names[name, step] += 1
            step += f" ({count})" if (count := self._names[name, step]) > 1 else ""
        operation = part.children.setdefault(step, _Entry(row))
        operation.agree(row, "setup", row.time("setup"), "an operation")
        operation.agree(row, "sequence", row.number("sequence"), "an operation")
        if self._title is not None and self._title < len(row.cells):
            operation.agree(row, "operation name", row.cells[self._title], "a sequence number")
        time, base = row.time("time"), row.number("base_quantity")
        if base is not None and base <= 0:
            row.fault("base_quantity", "Must be greater than 0.")
        elif time is not None and (named := row.text("machine")):
            self.lines.append(Line(row, name, step, self.roster.named(row, "machine", named)))
            for machine in self.lines[-1].machines:
                operation.children.setdefault(machine, _Entry(row)).agree(
                    row, "time", time / (base or 1), f"this operation on {machine}"
                )

    def _part(self, path: Path, name: str, part: _Entry, transport: Document) -> Document:
        document = {"id": name, **part.fields(path, "quantity", "transfer_batch", "release", *RATES), "operations": []}
        complete_rates(document.get("transport", {}), transport, self.table.sheet.origin, self.notes)
        for index, step in enumerate(self._in_order(part)):
            operation, at = part.children[step], (*path, "operations", index)
            for machine, option in operation.children.items():
                option.row.gives((*at, "times", machine), "time")
            times = {machine: option.values["time"][0] for machine, option in operation.children.items()}
            document["operations"].append({"id": step, **operation.fields(at, "setup"), "times": times})
        return document

    def _in_order(self, part: _Entry) -> list[str]:
        steps = part.children
        if all("sequence" in operation.values for operation in steps.values()) and not self.odoo:
            return sorted(steps, key=lambda step: float(str(steps[step].values["sequence"][0])))
        numbers = {step: number for step in steps if (number := number_in(step)) is not None}
        if self.odoo or len(numbers) < len(steps):
            return list(steps)
        first: dict[float, str] = {}
        for step, number in numbers.items():
            if first.setdefault(number, step) != step:
                steps[step].row.fault(
                    "operation",
                    f"{shown(step)} and {shown(first[number])} are the same number. Write them alike, "
                    "or add a sequence column.",
                )
        return sorted(steps, key=numbers.__getitem__)
