"""Made-up floors of any size: crowded ones around a layout that is known to fit, and a large one with aisles."""

import math
import random
from itertools import product
from typing import Any, NamedTuple

from cellwright_schemas.model.design import Design, Placement
from cellwright_schemas.model.geometry import Box, rectilinear
from cellwright_schemas.model.rules import certify
from cellwright_schemas.model.timing import earliest_runs
from cellwright_schemas.wire.design import dump_scored
from cellwright_schemas.wire.plant import load_plant

Document = dict[str, Any]
CLEARANCE, CELL_GAP = 0.8, 2.0
RATES = {
    "within": {"time_per_distance": 0.2, "cost_per_time": 5},
    "between": {"time_per_distance": 0.4, "cost_per_time": 10},
}
SHAPES = ("rectangle", "L", "grid")
STEPS, NEIGHBOURS = 4, 5


class Crowded(NamedTuple):
    instance: Document
    witness: Document
    """A checked design, with its `objectives`."""


def crowded_floor(
    seed: int,
    machines: int = 24,
    cells: int = 4,
    *,
    shape: str = "rectangle",
    spare: float = 0.08,
    rotatable: float = 0.5,
    pinned: float = 0.0,
    rules: str = "standard",
) -> Crowded:
    """The floor is cut into cells and those into machines. Routes run between the neighbours that this makes.

    `shape` is a rectangle, an L, or a grid of identical machines. `spare` is how much of its place a machine may leave
    empty each way; on a grid, how much larger the floor is. `rotatable` and `pinned` are shares of the machines.
    """
    if shape not in SHAPES or not 1 + (shape == "L") <= cells <= machines or machines < 2:
        raise ValueError(f"The shape is one of {SHAPES}. It takes two machines, one for each cell, and an L two cells.")
    dice = random.Random(seed)
    sizes = [machines // cells + (cell < machines % cells) for cell in range(cells)]
    floor, boxes = _grid(sizes, spare) if shape == "grid" else _sliced(dice, sizes, shape == "L", spare)
    dice.shuffle(boxes)
    listed, placements = [], []
    for number, (cell, box) in enumerate(boxes, 1):
        may_turn = dice.random() < rotatable
        at = Placement(f"M{number}", cell, round(box.x, 9), round(box.y, 9), may_turn and dice.random() < 0.5)
        width, depth = (box.depth, box.width) if at.rotated else (box.width, box.depth)
        pin = {"position": {"x": at.x, "y": at.y, "rotated": at.rotated}} if dice.random() < pinned else {}
        listed.append({"id": at.id, "width": round(width, 6), "depth": round(depth, 6), "rotatable": may_turn, **pin})
        placements.append(at)
    instance = {
        "name": f"A crowded {shape} of {machines} machines",
        "layout_rules": rules,
        "floor": floor | {"clearance": CLEARANCE},
        "cells": {"count": cells, "max_machines": max(sizes) + 1, "aisle": CELL_GAP},
        "transport": RATES,
        "machines": listed,
        "products": [_lot(number, _walk(dice, placements)) for number in range(max(machines // 2, 1))],
    }
    plant = load_plant(instance)
    route = [next(iter(operation.times)) for _, operation in plant.operations]
    witness = certify(plant, Design(tuple(placements), earliest_runs(plant, placements, route, range(len(route)))))
    return Crowded(instance, dump_scored(witness) | {"objectives": witness.objectives.named()})


def _grid(sizes: list[int], spare: float) -> tuple[Document, list[tuple[int, Box]]]:
    """Each cell is a strip of columns of 3 by 2 machines."""
    rows, left, boxes = math.ceil(max(sizes) / max(round(math.sqrt(max(sizes) / len(sizes))), 1)), 0.0, []
    for cell, size in enumerate(sizes, 1):
        for column, level in (divmod(place, rows) for place in range(size)):
            boxes.append((cell, Box.around(left + column * (3 + CLEARANCE) + 1.5, level * (2 + CLEARANCE) + 1, 3, 2)))
        left = boxes[-1][1].right + CELL_GAP
    hull = Box.hull(box for _, box in boxes)
    return {"width": round(hull.right * (1 + spare), 6), "depth": round(hull.top * (1 + spare), 6)}, boxes


def _sliced(dice: random.Random, sizes: list[int], bent: bool, spare: float) -> tuple[Document, list[tuple[int, Box]]]:
    area = sum((3.9 * math.sqrt(size) + CELL_GAP - CLEARANCE) ** 2 for size in sizes)
    if bent:
        # The upper arm is as wide as its share of the machines asks.
        split = len(sizes) - max(len(sizes) // 3, 1)
        share = sum(sizes[split:]) / sum(sizes[:split])
        half = math.sqrt(area / 2 / (1 + share))
        width, depth, arm = 2 * half - CELL_GAP, 2 * half - CELL_GAP, 2 * half * share - CELL_GAP
        width, middle = max(width, arm + CELL_GAP), half - CELL_GAP
        wings = [(Box(0, 0, width, middle), sizes[:split]), (Box(0, half, arm, depth), sizes[split:])]
        corner = Box(arm, middle, width, depth)
        obstacles = [{"id": "Yard", "x": corner.x, "y": corner.y, "width": corner.width, "depth": corner.depth}]
    else:
        width, depth = round(math.sqrt(area * 1.5) - CELL_GAP, 1), round(math.sqrt(area / 1.5) - CELL_GAP, 1)
        wings, obstacles = [(Box(0, 0, width, depth), sizes)], []
    plots = [plot for wing, weights in wings for plot in _cut(dice, wing, weights, CELL_GAP)]
    boxes = [
        (cell, Box.around(place.x, place.y, *(_shrunk(dice, side, spare) for side in (place.width, place.depth))))
        for cell, (plot, size) in enumerate(zip(plots, sizes, strict=True), 1)
        for place in _cut(dice, plot, [dice.uniform(0.7, 1.3) for _ in range(size)], CLEARANCE)
    ]
    return {"width": width, "depth": depth, "obstacles": obstacles}, boxes


def _shrunk(dice: random.Random, side: float, spare: float) -> float:
    return math.floor(10 * side * (1 - dice.uniform(0, spare))) / 10


def _cut(dice: random.Random, box: Box, weights: list[Any], gap: float) -> list[Box]:
    """Rectangles that are `gap` apart, with areas about as the weights, by halving across the longer side."""
    if len(weights) == 1:
        return [box]
    count = (len(weights) + dice.randint(0, 1)) // 2
    share = sum(weights[:count]) / sum(weights)
    if box.width >= box.depth:
        line = box.left + (box.width + gap) * share
        halves = box._replace(right=line - gap), box._replace(left=line)
    else:
        line = box.bottom + (box.depth + gap) * share
        halves = box._replace(top=line - gap), box._replace(bottom=line)
    return [*_cut(dice, halves[0], weights[:count], gap), *_cut(dice, halves[1], weights[count:], gap)]


def _walk(dice: random.Random, placements: list[Placement]) -> list[dict[str, float]]:
    """From a machine to one of its nearest, in its own cell as long as there is one."""
    route = [dice.choice(placements)]
    while len(route) < min(STEPS, len(placements)):
        here, others = route[-1], [at for at in placements if at not in route]
        others = [at for at in others if at.cell == here.cell] or others
        route.append(dice.choice(sorted(others, key=lambda at: rectilinear(at[2:4], here[2:4]))[:NEIGHBOURS]))
    return [{at.id: dice.randint(5, 40)} for at in route]


def _lot(number: int, steps: list[dict[str, float]]) -> Document:
    operations = [{"id": str(10 * step), "times": times} for step, times in enumerate(steps, 1)]
    return {"id": f"G{number}", "parts": [{"id": f"P{number}", "operations": operations}]}


def floor_with_aisles(seed: int, machines: int = 150, cells: int = 14, operations: int = 2000) -> Document:
    """A grid of aisles with a block for each cell, and a few to spare. Most routes keep to one family of machines."""
    dice, names = random.Random(seed), [f"M{number}" for number in range(1, machines + 1)]
    listed = [
        {"id": name, "width": dice.randint(15, 45) / 10, "depth": dice.randint(15, 30) / 10, "rotatable": True}
        for name in names
    ]
    dice.shuffle(names)
    families = [names[cell::cells] for cell in range(cells)]
    side, aisle = math.ceil(math.sqrt(cells)), 3
    block = math.ceil(4.2 * math.sqrt(machines / cells)) + aisle
    length = side * block
    lines = [block * step for step in range(1, side)] or [length / 2]
    aisles = [
        {
            "id": f"{name}{number}",
            "width": aisle,
            f"{across}1": line,
            f"{across}2": line,
            f"{along}1": 0,
            f"{along}2": length,
        }
        for (name, across, along), (number, line) in product(
            (("North ", "x", "y"), ("East ", "y", "x")), enumerate(lines, 1)
        )
    ]
    products, left = [], operations
    while left:
        family = dice.choice(families)
        pools = [family if dice.random() < 0.9 else names for _ in range(min(dice.randint(4, 8), left))]
        steps = [
            {name: float(dice.randint(5, 40)) for name in dice.sample(pool, min(dice.choice([1, 1, 2]), len(pool)))}
            for pool in pools
        ]
        products.append(_lot(len(products), steps))
        left -= len(steps)
    return {
        "name": f"{machines} machines along aisles",
        "floor": {
            "width": length,
            "depth": length,
            "clearance": CLEARANCE,
            "margin": 0.5,
            "aisles": aisles,
            "docks": [{"id": "In", "x": 0, "y": lines[0]}, {"id": "Out", "x": length, "y": lines[-1]}],
        },
        "cells": {"count": cells, "max_machines": math.ceil(machines / cells) + 2, "aisle": CELL_GAP},
        "receiving": "In",
        "shipping": "Out",
        "transport": RATES,
        "machines": listed,
        "products": products,
    }
