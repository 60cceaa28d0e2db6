import copy

import pytest

import cellwright
from cellwright_schemas.model.plant import Part
from tests.support.plants import instance, machine, pair, part


def design(a=(1, 1, 1), b=(3, 1, 1), runs=((0, 3), (5, 9))):
    """For `pair`: the machines touch, so the part travels 2."""
    return {
        "machines": [
            {"id": name, "x": x, "y": y, "cell": cell} for name, (x, y, cell) in zip("AB", (a, b), strict=True)
        ],
        "operations": [
            {"part": "P", "operation": step, "machine": name, "start": start, "end": end}
            for step, name, (start, end) in zip(("10", "20"), "AB", runs, strict=True)
        ],
    }


def broken(plant, layout):
    return [violation["rule"] for violation in cellwright.evaluate(plant, layout)["violations"]]


def changed(document, path, value):
    document = node = copy.deepcopy(document)
    *way, last = (int(key) if key.isdigit() else key for key in path.split("/"))
    for key in way:
        node = node[key]
    node[last] = value
    return document


def test_objectives_of_a_lawful_design():
    evaluation = cellwright.evaluate(pair(), design())
    # B waits for the 3 on A and the 2 on the way.
    assert evaluation["objectives"] == {"completion": 9, "transport": 2, "idle": 5}
    assert evaluation["violations"] == []


def test_a_lot_pays_for_each_trip_but_travels_once():
    plant = changed(pair(), "products/0/parts/0", part("P", {"A": 1}, {"B": 1}, quantity=3, transfer_batch=2))
    assert cellwright.evaluate(plant, design(runs=((0, 3), (5, 8))))["objectives"] == {
        "completion": 8,
        "transport": 4,
        "idle": 5,
    }


@pytest.mark.parametrize(
    ("path", "value", "rule"),
    [
        ("floor/width", 3.5, "floor"),
        ("floor/clearance", 0.1, "clearance"),
        ("floor/obstacles", [{"id": "post", "x": 1, "y": 1, "width": 1, "depth": 1}], "obstacle"),
        ("cells/count", 2, "cell_size"),
        ("cells/max_machines", 1, "cell_size"),
        ("layout_rules", "staggered", "clearance"),
        ("machines/0/position", {"x": 7, "y": 7}, "pin"),
        ("machines/0/available_from", 1, "availability"),
        ("products/0/parts/0/release", 1, "release"),
        ("products/0/parts/0/operations/0/setup", 1, "duration"),
        ("products/0/parts/0/operations/0/times", {"B": 3}, "routing"),
        ("transport/within/time_per_distance", 1.5, "travel"),
    ],
)
def test_each_rule_is_named_when_it_is_broken(path, value, rule):
    assert broken(changed(pair(), path, value), design()) == [rule]


def test_only_standard_cells_keep_an_aisle():
    apart = design(b=(3, 1, 2), runs=((0, 3), (7, 11)))
    assert broken(pair(cells={"count": 2, "aisle": 1}), apart) == ["aisle"]
    assert broken(pair(cells={"count": 2, "aisle": 1}, layout_rules="virtual"), apart) == []


def test_a_staggered_machine_may_not_stand_between_two_of_another_cell():
    plant = instance(
        [machine(name) for name in "ABC"], part("P", {"A": 3}, {"B": 4}), cells=2, layout_rules="staggered"
    )
    layout = design(b=(5, 5, 1), runs=((0, 3), (11, 15)))
    layout["machines"].append({"id": "C", "x": 3, "y": 3, "cell": 2})
    assert broken(plant, layout) == ["cell_shape"]
    assert broken(plant, changed(layout, "machines/2/y", 7)) == []


def test_a_machine_runs_one_operation_at_a_time():
    plant = instance([machine("A"), machine("B")], part("P", {"A": 3}, {"B": 4}), part("Q", {"A": 1}))
    layout = design()
    layout["operations"].append({"part": "Q", "operation": "10", "machine": "A", "start": 2, "end": 3})
    assert broken(plant, layout) == ["overlap"]


def test_an_incomplete_design_has_no_values():
    evaluation = cellwright.evaluate(pair(), changed(design(), "operations", []))
    assert evaluation["objectives"] is None
    assert evaluation["violations"][0]["message"] == "Operation P/10 is missing from the design."


def test_figures():
    plant = pair(cells=2)
    figures = cellwright.evaluate(plant, design(b=(3, 1, 2), runs=((0, 3), (7, 11))))
    # B does most of P's work, so one of its two visits is outside its cell.
    assert [cell["parts"] for cell in figures["cells"]] == [[], ["P"]]
    assert (figures["grouping_efficacy"], figures["moves_between_cells"], figures["makespan"]) == (0.5, 1, 11)
    assert (figures["bottleneck"], figures["utilisation"]["B"]) == ("B", pytest.approx(4 / 11, abs=1e-6))
    assert figures["flows"] == [{"from": "A", "to": "B", "trips": 1, "distance": 2, "cost": 12}]


def test_choosing_from_a_front():
    values = {"d1": (0, 10, 5), "d2": (2, 2, 5), "d3": (10, 0, 5), "d4": (9, 9, 5)}
    names = ("completion", "transport", "idle")
    result = {
        "designs": [{"id": name, "objectives": dict(zip(names, point, strict=True))} for name, point in values.items()]
    }
    assert cellwright.choose(result)["id"] == "d2"
    assert cellwright.choose(result, weights={"completion": 1, "transport": 9})["id"] == "d3"
    assert cellwright.choose(result, priorities=["idle", "completion"])["id"] == "d1"


@pytest.mark.parametrize(
    ("quantity", "batch", "trips"),
    [(4.2, 1.4, 3), (2.1, 0.3, 7), (8.4, 1.2, 7), (2.1, 0.7, 3), (4.2001, 1.4, 4), (1e-6, 1e6, 1), (4.2e8, 1.4, 3e8)],
)
def test_rounding_adds_no_trip(quantity, batch, trips):
    assert Part("P", (), quantity, batch).trips == trips
