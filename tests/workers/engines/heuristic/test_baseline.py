from functools import partial

import pytest

import cellwright
from tests.support.plants import instance, machine, part

near = partial(pytest.approx, abs=1e-4)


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


@pytest.mark.parametrize("seed", range(4))
def test_a_cell_keeps_its_number_though_its_machines_move(seed):
    plant = today((1, 1, 2), (6, 1, 2), (12, 1, 1))
    (design,) = cellwright.solve(plant, method="nsga2", generations=3, seed=seed)["designs"]
    assert design["moved"]
    assert [at["cell"] for at in design["machines"]][:2] == [2, 2]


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


def test_pins_alone_make_no_baseline_unless_all_machines_have_one(small):
    small["machines"][0]["position"] = {"x": 3, "y": 3}
    assert "baseline" not in cellwright.solve(small, method="nsga2", generations=1)


def test_a_layout_of_today_that_breaks_a_rule_gets_a_warning():
    result = cellwright.solve(today((1, 1, 1), (2, 1, 1), (12, 1, 2)), method="nsga2", generations=1)
    assert any("A and B overlap" in text and "accept_current" in text for text in result["warnings"])


@pytest.mark.parametrize(("third", "broken"), [((12, 1, 2), set()), ((12, 9, 2), {"floor"})])
def test_the_baseline_places_a_new_machine_as_well_as_it_can(third, broken):
    plant = today((1, 1, 1), (6, 1, 1), third)
    del plant["machines"][1]["current"]
    result = cellwright.solve(plant, method="nsga2", objectives=["relocation", "transport"], generations=1, seed=1)
    assert result["baseline"]["best"]["transport"] == pytest.approx(2)
    assert {violation["rule"] for violation in result["baseline"]["violations"]} == broken
    assert any(text.startswith("Taken as new") and ": B." in text for text in result["warnings"])
    design = result["designs"][0]
    assert [(move["machine"], move["cost"]) for move in design["move_list"] if move["new"]] == [("B", 0)]
    assert "B" not in design["moved"]


def test_a_new_machine_without_room_does_not_cost_the_comparison():
    machines = [machine("A", current={"x": 2, "y": 1}), machine("B")]
    plant = instance(machines, part("P", {"A": 3}, {"B": 4}), floor=(4, 2))
    result = cellwright.solve(plant, method="nsga2", generations=1, seed=1)
    assert result["baseline"]["violations"]
    assert result["designs"][0]["moved"] == ["A"]


def two_ways():
    """B is slow and near A; C is quick and far."""
    places = {"A": 1, "B": 3, "C": 9}
    machines = [machine(name, current={"x": x, "y": 1, "cell": 1}, move_cost=100) for name, x in places.items()]
    return instance(machines, part("P", {"A": 1}, {"B": 20, "C": 1}), floor=(10, 2), repeats_per_year=10)


@pytest.mark.parametrize("method", ["exact", "nsga2", "scatter", "tabu", "annealing"])
def test_todays_layout_has_a_front_that_the_main_front_starts_at(method):
    result = cellwright.solve(two_ways(), method=method, generations=3, seed=1)
    baseline = result["baseline"]
    assert [(it["completion"], it["transport"]) for it in baseline["front"]] == [near((10, 8)), near((23, 2))]
    assert (baseline["best"]["completion"], baseline["best"]["transport"]) == near((10, 2))
    assert baseline["noise"] == near({"completion": 0, "transport": 0})
    unmoved = [design for design in result["designs"] if not design["move_list"]]
    assert [(it["objectives"]["transport"], it["annual_saving"]) for it in unmoved] == [near((8, -60)), near((2, 0))]
    assert [it["comparison"]["change"] for it in unmoved] == [
        near(dict.fromkeys(result["objectives"] + ["idle"], 0))
    ] * 2


def test_todays_least_transport_is_found_though_it_is_not_optimised():
    result = cellwright.solve(two_ways(), method="nsga2", objectives=["completion"], generations=1, seed=1)
    assert (result["baseline"]["objectives"]["transport"], result["baseline"]["best"]["transport"]) == (8, 2)


def test_a_settled_layout_is_searched_once():
    plant = two_ways()
    for it in plant["machines"]:
        it |= {"cell": 1, "position": {"x": it["current"]["x"], "y": 1}}
    baseline = cellwright.solve(plant, method="nsga2", generations=3, seed=1)["baseline"]
    assert (baseline["best"]["completion"], baseline["best"]["transport"]) == (10, 2)
    assert "noise" not in baseline
