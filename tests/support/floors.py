"""Random small plants that mix all the rules of space."""

import math
import random

from tests.support.plants import machine, part, rate

PITCH = 5
"""Between the lawful places. The largest machine and the largest clearance fit in it."""


def random_floor(seed, machines=(2, 8)):
    """Always valid input, and mostly roomy enough for a design. Lengths are multiples of 0.25, so they often tie."""
    dice = random.Random(seed)
    names = [f"M{number}" for number in range(dice.randint(*machines))]
    rules = dice.choices(["standard", "virtual", "staggered"], [5, 4, 1])[0]
    count = dice.randint(1, min(3, len(names)))

    def sometimes(chance, **fields):
        return fields if dice.random() < chance else {}

    # Four square bays of `across` by `across` places each, around a crossing that is 2 wide.
    across = math.ceil(len(names) / 2) if rules == "staggered" else math.ceil(math.sqrt(len(names) / 2))
    middle = across * PITCH + 1
    side = 2 * middle
    lines = [start + PITCH * (step + 0.5) for start in (0, middle + 1) for step in range(across)]
    if rules == "staggered":
        places = [(at, at) for at in lines]
    else:
        places = sorted(dice.sample([(x, y) for x in lines for y in lines], len(names)))
    aisles = [
        {"id": "Main", "x1": 0, "y1": middle, "x2": side, "y2": middle, "width": dice.choice([1, 2])},
        {"id": "Cross", "x1": middle, "y1": dice.choice([0, middle]), "x2": middle, "y2": side, "width": 2},
        {"id": "Wall", "x1": 0, "y1": 0, "x2": 0, "y2": side, "width": 0},
    ][: dice.choice([1, 2, 2, 3])]
    zones = [
        {"id": "South", "x": middle, "y": middle / 2, "width": side, "depth": middle},
        {"id": "North", "x": middle, "y": 1.5 * middle, "width": side, "depth": middle},
    ]
    has_zones, has_today, has_costs = (dice.random() < chance for chance in (0.5, 0.75, 0.6))

    def anywhere():
        return {"x": dice.randint(0, 2 * side) / 2, "y": dice.randint(0, 2 * side) / 2}

    def random_machine(number, name, x, y):
        cell, place = 1 + number * count // len(names), {"x": x, "y": y} | sometimes(0.15, rotated=True)
        made = (
            machine(name, dice.choice([1, 2, 3]), dice.choice([1, 1.5, 2]), rotatable=dice.random() < 0.5)
            | sometimes(0.2, clearance=dice.choice([0.25, 1]))
            | sometimes(0.4 * has_zones, zone="South" if y < middle else "North")
            | sometimes(0.1, cell=cell)
            | sometimes(0.1, position=place)
        )
        if has_today and dice.random() < 0.9:
            made["current"] = place | sometimes(0.2, **anywhere()) | sometimes(0.85, cell=cell)
            made |= sometimes(0.8 * has_costs, move_cost=dice.choice([0, 5, 20, 100]))
        return made

    def random_part(number):
        times = [
            {name: dice.choice([1, 2.5, 4]) for name in dice.sample(names, min(len(names), dice.choice([1, 1, 2])))}
            for _ in range(dice.randint(1, 3))
        ]
        return part(f"P{number}", *times, **sometimes(0.4, quantity=4, transfer_batch=dice.choice([1, 2])))

    def random_group():
        return {"machines": dice.sample(names, dice.randint(2, min(3, len(names)))), "distance": dice.choice([1, 2, 4])}

    parts = [random_part(number) for number in range(max(2, len(names) * 2 // 3))]
    return {
        "layout_rules": rules,
        "floor": {
            "width": side,
            "depth": side,
            "docks": [{"id": "In", "x": 0, "y": middle}, {"id": "Out", "x": dice.choice([middle, side]), "y": side}],
            **sometimes(0.5, clearance=dice.choice([0.5, 1])),
            **sometimes(0.5, margin=dice.choice([0.25, 1])),
            **sometimes(0.4, obstacles=[{"id": "Post", **anywhere(), "width": 0.5, "depth": dice.choice([0.5, 2])}]),
            **sometimes(0.6 * (rules != "staggered"), aisles=aisles),
            **sometimes(has_zones, zones=zones),
            **sometimes(0.6 * has_today, accept_current=True),
        },
        "cells": {"count": count, **sometimes(0.3, min_machines=0), **sometimes(0.4, aisle=dice.choice([0.5, 1.5]))},
        "transport": {"within": rate(dice.choice([0.5, 1]), 1), "between": rate(1, dice.choice([1, 3]))},
        "machines": [random_machine(number, name, *places[number]) for number, name in enumerate(names)],
        "products": [{"id": each["id"], "parts": [each]} for each in parts],
        **sometimes(0.6, receiving="In"),
        **sometimes(0.6, shipping="Out"),
        **sometimes(0.5, repeats_per_year=50),
        **({"keep_apart": [random_group()]} if len(names) > 1 and dice.random() < 0.4 else {}),
    }


def random_design(plant, dice):
    """Machines mostly at their pins or as today, or else anywhere. The schedule is slow enough for any layout."""
    floor, restless = plant["floor"], dice.choice([0, 0.1, 0.5])

    def placement(machine):
        at = {"x": dice.randint(0, 2 * floor["width"]) / 2, "y": dice.randint(0, 2 * floor["depth"]) / 2}
        at |= {"rotated": dice.random() < 0.2, "cell": dice.randint(1, plant["cells"]["count"])}
        if dice.random() >= restless:
            at |= {"rotated": False} | machine.get("position", machine.get("current", {}))
            at["cell"] = machine.get("cell", at["cell"])
        return {"id": machine["id"], **at}

    steps = [(lot, step) for product in plant["products"] for lot in product["parts"] for step in lot["operations"]]
    runs = []
    for number, (lot, step) in enumerate(steps, 1):
        name, start = dice.choice(list(step["times"])), 1000 * number
        end = start + lot.get("quantity", 1) * step["times"][name]
        runs.append({"part": lot["id"], "operation": step["id"], "machine": name, "start": start, "end": end})
    return {"machines": [placement(machine) for machine in plant["machines"]], "operations": runs}
