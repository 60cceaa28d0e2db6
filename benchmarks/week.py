"""A made-up week of any size under every rule of time, on a pinned floor with docks and aisles.

The shop grows with the work, so that the load on a machine stays the same.
"""

import random
from itertools import pairwise
from typing import Any

OPERATIONS_A_MACHINE = 25
KINDS = ("Saw", "Lathe", "Mill", "Drill", "Grinder", "Furnace", "Washer", "Bench")
ALIKE = 3
CELL = len(KINDS) * ALIKE
PITCH, BAY = 4, 10
GROUPS = [f"Family {number}" for number in range(8)]
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
DAY_SHIFTS = (("06:00", "12:00"), ("12:30", "18:00"))
DAY, NOW = 1440, 60


def week(operations: int, seed: int = 1) -> dict[str, Any]:
    dice, cells = random.Random(seed), max(round(operations / OPERATIONS_A_MACHINE / CELL), 1)
    machines = [_machine(dice, cell, place) for cell in range(cells) for place in range(CELL)]
    products, left = [], operations
    while left:
        products.append(_order(dice, f"SO-{len(products) + 1}", cells, left))
        left -= sum(len(part["operations"]) for part in products[-1]["parts"])
    _begin_work(products)
    return {
        "name": f"A week of {operations:,} operations",
        "units": {"length": "m", "time": "min", "currency": "EUR"},
        "floor": _floor(cells),
        "cells": {"count": cells, "aisle": 2},
        "receiving": "In",
        "shipping": "Out",
        "transport": {
            "within": {"time_per_distance": 0.05, "cost_per_time": 0.6, "overlap": True},
            "between": {"time_per_distance": 0.1, "cost_per_time": 1.2},
        },
        "clock": {"start": "2027-03-22T06:00", "timezone": "Europe/Berlin"},
        "now": NOW,
        "calendar": "Two shifts",
        "calendars": [
            {
                "id": "Two shifts",
                "shifts": [{"days": WEEKDAYS, "from": "06:00", "to": "22:00"}],
                "closed": [{"from": "2027-03-29", "to": "2027-03-29"}],
                "extra": [{"from": "2027-03-27T06:00", "to": "2027-03-27T14:00"}],
            },
            {
                "id": "Days",
                "shifts": [{"days": WEEKDAYS, "from": start, "to": end} for start, end in DAY_SHIFTS],
            },
        ],
        "changeovers": [
            {"time": 30},
            {"machines": [machine["id"] for machine in machines if machine["id"].startswith("Washer")], "time": 5},
            *({"from": one, "to": other, "time": 10} for one, other in pairwise(GROUPS)),
        ],
        "machines": machines,
        "products": products,
    }


def _floor(cells: int) -> dict[str, Any]:
    """Cells lie in a row along one aisle, each as two rows of machines."""
    width = cells * (CELL // 2 + 1) * PITCH
    return {
        "width": width,
        "depth": BAY + 4,
        "clearance": 0.8,
        "margin": 0.5,
        "aisles": [{"id": "Main", "x1": 0, "y1": BAY + 2, "x2": width, "y2": BAY + 2, "width": 3}],
        "docks": [{"id": "In", "x": 0, "y": BAY + 2}, {"id": "Out", "x": width, "y": BAY + 2}],
    }


def _name(kind: int, cell: int, number: int) -> str:
    return f"{KINDS[kind]} {cell * ALIKE + number + 1}"


def _machine(dice: random.Random, cell: int, place: int) -> dict[str, Any]:
    kind, number = divmod(place, ALIKE)
    machine = {
        "id": _name(kind, cell, number),
        "width": 2.5,
        "depth": 2,
        "cell": cell + 1,
        "position": {"x": (cell * (CELL // 2 + 1) + place // 2 + 1) * PITCH, "y": 3 + 4 * (place % 2)},
        "setup_group": dice.choice(GROUPS),
    }
    if calendar := {"Furnace": "always", "Bench": "Days"}.get(KINDS[kind]):
        machine["calendar"] = calendar
    if dice.random() < 0.1:
        start = dice.randrange(DAY, 4 * DAY, 60)
        machine["down"] = [{"from": start, "to": start + 240}]
    if dice.random() < 0.05:
        machine["available_from"] = 240
    return machine


def _order(dice: random.Random, name: str, cells: int, most: int) -> dict[str, Any]:
    """One lot, or two and their assembly, with no more than `most` operations."""
    cell, release = dice.randrange(cells), dice.choice([0, 0, DAY, 2 * DAY])
    parts: list[dict[str, Any]] = []
    for number in range(dice.choice([1, 1, 3])):
        kinds = [len(KINDS) - 1] if number == 2 else sorted(dice.sample(range(len(KINDS) - 1), dice.randint(4, 7)))
        steps = [
            _operation(dice, kind, cell if dice.random() < 0.9 else dice.randrange(cells)) for kind in kinds[:most]
        ]
        if steps:
            parts.append(
                {
                    "id": f"{name}/{number + 1}",
                    "quantity": dice.choice([20, 40, 80]),
                    "transfer_batch": 10,
                    "setup_group": dice.choice(GROUPS),
                    "release": release,
                    "operations": steps,
                }
                | ({"needs": [part["id"] for part in parts]} if number == 2 else {})
            )
        most -= len(steps)
    due = release + dice.randint(0, 3) * DAY + 960
    return {"id": name, "weight": dice.choice([1, 1, 2, 4]), "due": due, "parts": parts}


def _operation(dice: random.Random, kind: int, cell: int) -> dict[str, Any]:
    names = [_name(kind, cell, number) for number in dice.sample(range(ALIKE), dice.randint(1, ALIKE))]
    time = dice.uniform(0.8, 3.2)
    operation = {
        "id": str(10 * (kind + 1)),
        "setup": dice.choice([5, 10, 15]),
        "times": {name: round(time * (1 + 0.2 * rank), 2) for rank, name in enumerate(names)},
    }
    extras = {"Furnace": {"wait": 120}, "Grinder": {"unbroken": True}, "Mill": {"setups": {names[0]: 20}}}
    return operation | extras.get(KINDS[kind], {})


def _begin_work(products: list[dict[str, Any]]) -> None:
    """Each machine that a released lot can start on is at work on one."""
    busy = set()
    for part in (part for product in products for part in product["parts"]):
        first = part["operations"][0]
        if not (part["release"] or "needs" in part) and (machine := next(iter(first["times"]))) not in busy:
            busy.add(machine)
            first["fixed"] = {"machine": machine, "start": NOW - 30}
