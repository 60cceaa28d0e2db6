"""Cases small enough to work out by hand, on every engine."""

import pytest

import cellwright
from tests.support.plants import instance, machine, pair, part, points

AT = [machine("A", position={"x": 1, "y": 1}), machine("B", position={"x": 8, "y": 1})]
WALL = {"width": 9, "depth": 2, "obstacles": [{"id": "wall", "x": 3.5, "y": 1, "width": 3, "depth": 2}]}
CASES = {
    # Shortest first: 2 + 7.
    "one machine": (instance([machine("A")], part("P", {"A": 5}), part("Q", {"A": 2})), (9, 0, 0)),
    # The machines touch: 3 + 2 + 4.
    "one cell": (pair(), (9, 2, 5)),
    # Between cells the 2 + 1 of distance take 6 and cost 18.
    "an aisle": (pair(cells={"count": 2, "aisle": 1}), (13, 18, 9)),
    "a machine that nothing uses": (instance([machine(n) for n in "ABC"], part("P", {"A": 3}, {"B": 4})), (9, 2, 5)),
    "an operation of length zero": (instance([machine("A"), machine("B")], part("P", {"A": 0}, {"B": 4})), (6, 2, 2)),
    "every machine pinned": (instance(AT, part("P", {"A": 3}, {"B": 4})), (14, 7, 10)),
    "a floor that is exactly full": (
        instance([machine(n) for n in "ABCD"], part("P", {"A": 3}, {"D": 4}), floor=(4, 4)),
        (9, 2, 5),
    ),
    # Both fit on the right of the wall.
    "an obstacle": (pair(floor=WALL), (9, 2, 5)),
    # Only turned do they fit, and then their centres are 1 apart.
    "rotation": (
        instance([machine(n, 4, 1, rotatable=True) for n in "AB"], part("P", {"A": 3}, {"B": 4}), floor=(2, 4)),
        (8, 1, 4),
    ),
    # Released at 2, A opens at 5; B has idled for 5 + 3 + 2.
    "release and opening": (
        instance([machine("A", available_from=5), machine("B")], part("P", {"A": 3}, {"B": 4}, release=2)),
        (14, 2, 10),
    ),
    "an empty cell": (pair(cells={"count": 3, "min_machines": 0}), (9, 2, 5)),
}


@pytest.mark.parametrize(
    "options", [{"method": "exact"}, {"method": "nsga2", "generations": 3}], ids=["exact", "nsga2"]
)
@pytest.mark.parametrize("case", CASES)
def test_the_one_best_design_is_found(case, options):
    plant, best = CASES[case]
    result = cellwright.solve(plant, seed=1, **options)
    assert points(result) == [pytest.approx(best)]
    assert result["outcome"] == ("optimal" if options["method"] == "exact" else "feasible")


def test_what_simple_bounds_miss_is_proven_by_the_exact_engine_and_explained_by_the_heuristic():
    # There is area enough, but two squares of 2 do not fit in one of 3.
    plant = pair(floor=(3, 3))
    assert cellwright.solve(plant, method="exact")["outcome"] == "infeasible"
    guess = cellwright.solve(plant, method="nsga2", time_limit=0.3)
    assert guess["outcome"] == "unknown"
    assert "The hardest rule to meet was" in guess["reasons"][0]


def test_a_bound_that_is_not_met_is_named():
    assert cellwright.solve(pair(), method="exact", bounds={"transport": 1})["outcome"] == "infeasible"
    guess = cellwright.solve(pair(), method="nsga2", generations=2, bounds={"transport": 1})
    assert (guess["outcome"], guess["designs"]) == ("unknown", [])
    assert "transport is 2 against a bound of 1" in guess["reasons"][0]


@pytest.mark.parametrize(("length", "time"), [(1000, 60), (0.001, 0.001), (1000, 1e5)])
def test_the_units_do_not_matter(small, length, time):
    for item in (small["floor"], *small["machines"]):
        item.update(width=item["width"] * length, depth=item["depth"] * length)
    for lot in (lot for product in small["products"] for lot in product["parts"]):
        for rate in lot["transport"].values():
            rate["time_per_distance"] *= time / length
        for operation in lot["operations"]:
            operation["times"] = {name: value * time for name, value in operation["times"].items()}
    result = cellwright.solve(small, method="exact", grid=2)
    assert result["outcome"] == "optimal"
    assert [min(column) / time for column in zip(*points(result), strict=True)] == pytest.approx(
        [138.15, 174.5, 38.7], rel=1e-5
    )
