import random
from collections import Counter

import pytest

import cellwright
from cellwright_schemas.model.design import Design, Placement, Run
from cellwright_schemas.model.rules import evaluate
from cellwright_schemas.wire.plant import load_plant
from tests.support.floors import random_design, random_floor
from tests.support.outside import independent_checker
from tests.support.plants import instance, machine, part

POST = {"id": "Post", "x": 2, "y": 4, "width": 1, "depth": 1}
BAY = {"id": "Bay", "x": 2, "y": 2, "width": 2, "depth": 2}
THROUGH_A = {"id": "Main", "x1": 2, "y1": 0, "x2": 2, "y2": 10, "width": 1}
BETWEEN = {"id": "Main", "x1": 4, "y1": 0, "x2": 4, "y2": 10, "width": 2}
TODAY_A, TODAY_B = {"x": 2, "y": 2, "cell": 1}, {"x": 6, "y": 2, "cell": 1}
DESIGN = {
    "machines": [{"id": "A", **TODAY_A}, {"id": "B", **TODAY_B}],
    "operations": [{"part": "P", "operation": "10", "machine": "A", "start": 0, "end": 1}],
}


def plant(a=(), b=(), floor=(), **more):
    """In DESIGN, A and B are 2 apart and 1 from the nearest wall."""
    machines = [machine("A", **dict(a)), machine("B", **dict(b))]
    return instance(machines, part("P", {"A": 1}), floor={"width": 10, "depth": 10, **dict(floor)}, **more)


def broken(document):
    return [violation["rule"] for violation in cellwright.evaluate(document, DESIGN)["violations"]]


def apart(distance):
    return [{"machines": ["A", "B"], "distance": distance}]


LAWFUL = [
    plant(floor={"margin": 1, "clearance": 2}),
    plant(floor={"margin": 0.5, "obstacles": [POST]}),
    plant(a={"clearance": 1, "zone": "Bay"}, floor={"zones": [BAY]}, keep_apart=apart(2)),
    plant(floor={"aisles": [BETWEEN]}, layout_rules="virtual"),
]
BROKEN = [
    (plant(floor={"margin": 1.1}), ["margin", "margin"]),
    (plant(a={"clearance": 1.1}), ["margin"]),
    (plant(floor={"margin": 0.6, "obstacles": [POST]}), ["margin"]),
    (plant(b={"clearance": 2.1}), ["margin", "clearance"]),
    (plant(keep_apart=apart(2.1)), ["keep_apart"]),
    (plant(b={"zone": "Bay"}, floor={"zones": [BAY]}), ["zone"]),
    (plant(floor={"aisles": [THROUGH_A]}, layout_rules="virtual"), ["blocked_aisle"]),
    (plant(floor={"aisles": [BETWEEN]}), ["split_cell"]),
    (plant(floor={"width": 6.5}), ["floor"]),
]


@pytest.mark.parametrize("document", LAWFUL)
def test_a_rule_may_be_met_exactly(document):
    assert broken(document) == []


@pytest.mark.parametrize(("document", "rules"), BROKEN)
def test_each_rule_is_named_unless_today_is_accepted(document, rules):
    machines = [it | {"current": today} for it, today in zip(document["machines"], (TODAY_A, TODAY_B), strict=True)]
    assert broken(document | {"machines": machines}) == rules
    assert broken(document | {"machines": machines, "floor": document["floor"] | {"accept_current": True}}) == []


def test_a_gap_and_a_cell_are_excused_only_if_all_stands_as_today():
    a, floor = {"current": TODAY_A}, {"accept_current": True, "aisles": [BETWEEN]}
    moved, regrouped = {"current": TODAY_B | {"y": 7}}, {"current": TODAY_B | {"cell": 2}}
    assert broken(plant(a, moved, floor, keep_apart=apart(3))) == ["split_cell", "keep_apart"]
    assert broken(plant(a, regrouped, floor, keep_apart=apart(3))) == ["split_cell"]


@pytest.mark.parametrize(
    ("b", "cost"),
    [
        ({"current": TODAY_B | {"cell": 2}, "move_cost": 7}, 0),
        ({"current": TODAY_B | {"rotated": True}, "move_cost": 7}, 7),
        ({"current": TODAY_B | {"x": 7}}, 1),
        ({"move_cost": 7}, 0),
    ],
)
def test_relocation_counts_moves_and_turns_but_not_new_machines(b, cost):
    document = plant({"current": TODAY_A, "move_cost": 100}, b)
    assert cellwright.evaluate(document, DESIGN)["objectives"]["relocation"] == cost


def test_the_independent_checker_agrees_on_random_placements():
    checker, seen = independent_checker(), Counter()
    for seed in range(150):
        document, dice = random_floor(seed), random.Random(seed)
        loaded = load_plant(document)
        for _ in range(6):
            design = random_design(document, dice)
            values, violations = evaluate(
                loaded,
                Design(
                    tuple(Placement(**at) for at in design["machines"]),
                    tuple(Run(**run) for run in design["operations"]),
                ),
            )
            their_values, faults = checker.evaluate(document, design)
            assert len(violations) == len(set(faults)), (seed, violations, faults)
            assert values.named() == pytest.approx(their_values), seed
            seen.update({violation.rule for violation in violations} or {"none"})
    assert seen["none"] > 50
    assert seen.keys() >= {
        *("floor", "margin", "obstacle", "zone", "blocked_aisle", "split_cell"),
        *("clearance", "keep_apart", "aisle", "cell_shape", "pin", "rotation"),
    }
