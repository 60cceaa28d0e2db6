import pytest

import cellwright
from tests.support.plants import instance, machine, part


def today(*places, **more):
    machines = [
        machine(name, current=dict(zip(("x", "y", "cell"), place, strict=False)))
        for name, place in zip("ABC", places, strict=True)
    ]
    return instance(machines, part("P", {"A": 3}, {"B": 4}), floor=(20, 4), cells=2, **more)


@pytest.mark.parametrize("method", ["exact", "nsga2", "tabu"])
def test_each_design_states_its_change_from_today(method):
    result = cellwright.solve(today((1, 1, 1), (6, 1, 1), (12, 1, 2)), method=method, generations=30, seed=1)
    (design,) = result["designs"]
    assert result["baseline"]["objectives"] == {"completion": 12, "transport": 5, "idle": 8}
    assert result["baseline"]["violations"] == []
    assert design["change"] == {"completion": -3, "transport": -3, "idle": -3}
    assert {"A", "B"} & set(design["moved"])
    assert (result["recommended"], design["recommended"]) == ("d1", True)


def test_cells_that_are_not_given_are_the_best_for_todays_layout():
    baseline = cellwright.solve(today((1, 1), (6, 1), (12, 1)), method="nsga2", generations=1)["baseline"]
    assert sorted(cell["machines"] for cell in baseline["cells"]) == [["A", "B"], ["C"]]


def test_cells_that_are_not_given_obey_the_rules_if_any_can():
    # With C between them, A and B cannot be a cell of their own.
    baseline = cellwright.solve(today((1, 1), (12, 1), (6, 1)), method="nsga2", generations=1)["baseline"]
    assert (baseline["violations"], baseline["moves_between_cells"]) == ([], 1)


@pytest.mark.parametrize(
    ("places", "rule"),
    [
        (((1, 1, 1), (2, 1, 1), (12, 1, 2)), "clearance"),
        (((1, 1, 1), (12, 1, 1), (6, 1, 2)), "aisle"),
        (((1, 1, 1), (6, 1, 1), (12, 1, 5)), "cell_size"),
        (((1, 1), (6, 1), (30, 1)), "floor"),
    ],
)
def test_a_layout_of_today_that_breaks_a_rule_is_scored_but_never_offered(places, rule):
    plant = today(*places)
    result = cellwright.solve(plant, method="nsga2", generations=1)
    assert {violation["rule"] for violation in result["baseline"]["violations"]} == {rule}
    assert all(cellwright.evaluate(plant, design)["violations"] == [] for design in result["designs"])


def test_there_is_no_baseline_unless_every_place_is_known(small):
    small["machines"][0]["current"] = {"x": 1, "y": 1}
    assert "baseline" not in cellwright.solve(small, method="nsga2", generations=1)
