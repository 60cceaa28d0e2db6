"""Write a plant as the workbook that reads back as the same plant."""

from collections.abc import Iterator
from functools import reduce

from cellwright_schemas.formats.spreadsheet import Grid, write_workbook
from cellwright_schemas.formats.tables.columns import PINS, TABLES
from cellwright_schemas.formats.tables.site import SETTING_PATHS
from cellwright_schemas.model.plant import Machine, Plant
from cellwright_schemas.model.study import RATES
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.plant import dump_plant

RARE = (*PINS, "sequence", "base_quantity")
"""Columns that a template shows only where they are needed."""


def plant_workbook(plant: Plant) -> bytes:
    instance = dump_plant(plant)
    rows = {
        "plant": [{"setting": name, "value": _at(instance, path)} for name, path in SETTING_PATHS.items()],
        "machines": list(map(_machine_row, plant.machines)),
        "routings": list(_routing_rows(instance)),
        "obstacles": [{"obstacle": obstacle["id"], **obstacle} for obstacle in instance["floor"].get("obstacles", ())],
    }
    return write_workbook({name: _grid(name, table) for name, table in rows.items()}, exact=True)


def _at(document: Document, path: tuple[str, ...]) -> object:
    return reduce(lambda node, key: node and node.get(key), path, document)  # type: ignore[arg-type,return-value]


def _grid(table: str, rows: list[Document]) -> Grid:
    columns = [
        column
        for column in TABLES[table].columns
        if column not in RARE or any(row.get(column) is not None for row in rows)
    ]
    return [columns, *([row.get(column) for column in columns] for row in rows)]


def _machine_row(machine: Machine) -> Document:
    pin, today = machine.position, machine.current
    row = {"machine": machine.id, "width": machine.width, "depth": machine.depth, "rotatable": machine.rotatable}
    row |= {"available_from": machine.available_from or None, "pinned_cell": machine.cell}
    fixed = pin and (not today or (today.cell and (today.x, today.y, today.rotated) == (pin.x, pin.y, pin.rotated)))
    if place := today or pin:
        row |= {"x": place.x, "y": place.y, "rotated": place.rotated, "cell": place.cell, "fixed": bool(fixed)}
    if pin and not fixed:
        row |= {"pinned_x": pin.x, "pinned_y": pin.y, "pinned_rotated": pin.rotated}
    return row


def _routing_rows(instance: Document) -> Iterator[Document]:
    for product in instance["products"]:
        for part in product["parts"]:
            names = [operation["id"] for operation in part["operations"]]
            in_order = all(name.isascii() and name.isdigit() for name in names) and list(map(int, names)) == sorted(
                set(map(int, names))
            )
            shared = {**part, "part": part["id"], "product": product["id"], "weight": product.get("weight")}
            shared |= {rate: _at(part, SETTING_PATHS[rate]) for rate in RATES}
            for number, operation in enumerate(part["operations"], 1):
                sequence = (
                    None if in_order or any(character.isalpha() for name in names for character in name) else number
                )
                for machine, time in operation["times"].items():
                    yield {
                        **shared,
                        "operation": operation["id"],
                        "machine": machine,
                        "time": time,
                        "setup": operation.get("setup"),
                        "sequence": sequence,
                    }
