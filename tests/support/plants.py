"""Instances for tests."""

import random
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"
STAGGERED_FRONT = [
    (187.725, 408.15, 79.0),
    (217.17, 372.1, 90.1),
    (217.245, 380.9, 88.25),
    (222.33, 350.9, 87.25),
    (235.35, 386.1, 86.05),
    (238.77, 380.9, 86.1),
]
HOSTILE = [
    '=cmd|"/c calc"!A1',
    "</script><img src=x onerror=alert(1)>",
    'two\nlines, "quoted"',
    "bell\x07 %%d ^J & ünï",
]


def rate(time, cost):
    return {"time_per_distance": time, "cost_per_time": cost}


def machine(name, width=2, depth=2, **more):
    return {"id": name, "width": width, "depth": depth, **more}


def part(name, *times, **more):
    return {
        "id": name,
        "operations": [{"id": str(10 * step), "times": each} for step, each in enumerate(times, 1)],
        **more,
    }


def instance(machines, *parts, floor=(10, 10), cells=1, **more):
    """Each part is its own product. A unit of distance takes 1 and costs 1 within a cell; between cells, 2 and 6."""
    return {
        "floor": floor if isinstance(floor, dict) else {"width": floor[0], "depth": floor[1]},
        "cells": cells if isinstance(cells, dict) else {"count": cells},
        "transport": {"within": rate(1, 1), "between": rate(2, 3)},
        "machines": machines,
        "products": [{"id": each["id"], "parts": [each]} for each in parts],
        **more,
    }


def pair(**more):
    """Two machines, and a part that takes 3 on the first and 4 on the second."""
    return instance([machine("A"), machine("B")], part("P", {"A": 3}, {"B": 4}), **more)


def hostile():
    first, second, third, fourth = HOSTILE
    parts = part(third, {first: 3}, {second: 4}), part(first, {second: 1}, {fourth: 2})
    floor = {"width": 12, "depth": 9, "obstacles": [{"id": second, "x": 1, "y": 1, "width": 1, "depth": 1}]}
    machines = [machine(first), machine(second), machine(fourth)]
    return instance(
        machines, *parts, floor=floor, name=second, units={"length": "m", "time": "min", "currency": second}
    )


def points(result):
    return [tuple(design["objectives"].values()) for design in result["designs"]]


def random_instance(seed, machines=(2, 4), operations=6):
    """Uses every feature of the model now and then; some have no design."""
    dice = random.Random(seed)
    names = [f"M{number}" for number in range(dice.randint(*machines))]
    rules, count = ("standard", "virtual", "staggered")[seed % 3], dice.randint(1, min(3, len(names)))
    side = len(names) * (2.6 if rules == "staggered" else 1.3) + 2

    def sometimes(chance, **fields):
        return fields if dice.random() < chance else {}

    def place():
        return {"x": dice.randint(3, int(2 * side) - 3) / 2, "y": dice.randint(3, int(2 * side) - 3) / 2}

    def transport():
        return {
            kind: rate(dice.choice([0, 0.5, 1, 2, 3]), dice.choice([0, 1, 2.5, 4])) for kind in ("within", "between")
        }

    def random_part(number, steps):
        times = [
            {name: dice.choice([0, 1, 2.5, 4, 7, 9]) for name in dice.sample(names, dice.choice([1, 1, 2]))}
            for _ in range(steps)
        ]
        made = part(
            f"P{number}",
            *times,
            **sometimes(0.3, quantity=3, transfer_batch=2),
            **sometimes(0.3, release=dice.randint(1, 9)),
        )
        made["operations"][0] |= sometimes(0.3, setup=1.5)
        return made | sometimes(0.4, transport=transport())

    parts = [random_part(number, dice.randint(1, 3)) for number in range(operations // 2)]
    return {
        "layout_rules": rules,
        "floor": {
            "width": side,
            "depth": side + dice.choice([-1, 0, 3]),
            **sometimes(0.5, clearance=dice.choice([0.5, 1])),
            **sometimes(0.3, obstacles=[{"id": "post", **place(), "width": 1, "depth": dice.choice([1, 3])}]),
        },
        "cells": {
            "count": count,
            **sometimes(0.2, min_machines=0),
            **sometimes(0.4, max_machines=-(-len(names) // count)),
            **sometimes(0.5, aisle=dice.choice([0.25, 1.5])),
        },
        "transport": transport(),
        "machines": [
            machine(name, dice.choice([1, 1.5, 2.5]), dice.choice([1, 2]), rotatable=dice.random() < 0.4)
            | sometimes(0.2, available_from=dice.randint(1, 8))
            | sometimes(0.15, cell=dice.randint(1, count))
            | sometimes(0.12, position=place() | sometimes(0.3, rotated=True))
            for name in names
        ],
        "products": [
            {"id": f"G{number}", "weight": dice.choice([0, 1, 1, 2.5]), "parts": group}
            for number, group in enumerate((parts[:2], parts[2:]))
            if group
        ],
    }


def small_floor(seed):
    """Three machines under the rules of space, in even sizes and whole coordinates; some have no design."""
    dice, rules = random.Random(seed), ("standard", "standard", "virtual", "standard", "staggered")[seed % 5]
    width, depth = (7, 7) if rules == "staggered" else dice.choice([(7, 4), (9, 4), (6, 6), (16, 2)])
    count, has_aisle, has_today = dice.choice([1, 2, 2, 3]), seed % 5 == 3 and dice.random() < 0.6, dice.random() < 0.85

    def sometimes(chance, **fields):
        return fields if dice.random() < chance else {}

    def place():
        reach = int(dice.random() < 0.2)
        x, y = (dice.randint(1 - reach, side - 1 + reach) for side in (width, depth))
        return {"x": x, "y": y} | sometimes(0.15, rotated=True)

    def random_machine(name):
        today = place()
        current = sometimes(0.9 * has_today, current=today | sometimes(0.7, cell=dice.randint(1, count)))
        return (
            machine(name, dice.choice([2, 2, 2, 4]), rotatable=dice.random() < 0.3, **current)
            | sometimes(0.6 * bool(current), move_cost=dice.choice([0, 2, 700, 5000]))
            | sometimes(0.1 * (depth > 2), clearance=1)
            | sometimes(0.2, zone="Bay")
            | sometimes(0.1, cell=dice.randint(1, count))
            | sometimes(1 if has_aisle else 0.1, position=today if dice.random() < 0.9 else place())
        )

    floor = {
        "width": width,
        "depth": depth,
        "accept_current": dice.random() < (0.9 if has_aisle else 0.6),
        "zones": [{"id": "Bay", "x": dice.choice([2, width - 2]), "y": depth / 2, "width": 4, "depth": depth}],
        **sometimes(0.3, clearance=1),
        **sometimes(0.1 * (depth > 2), margin=1),
        **sometimes(
            0.3, obstacles=[{"id": "Post", "x": dice.randint(1, width) - 0.5, "y": 0.5, "width": 1, "depth": 1}]
        ),
        **({"aisles": [{"id": "Main", "x1": 3, "y1": 0, "x2": 3, "y2": depth, "width": 2}]} if has_aisle else {}),
    }
    routes = [dice.sample("ABC", dice.choice([2, 3])) for _ in range(2)]
    return instance(
        [random_machine(name) for name in "ABC"],
        *(part(f"P{number}", *({name: 3} for name in route)) for number, route in enumerate(routes)),
        floor=floor,
        cells={"count": count, **sometimes(0.3, min_machines=0), **sometimes(0.6, aisle=dice.choice([1, 2]))},
        layout_rules=rules,
        **sometimes(0.3, keep_apart=[{"machines": dice.sample("ABC", 2), "distance": dice.choice([1, 2, 5])}]),
    )
