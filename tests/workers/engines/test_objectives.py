"""An objective beyond the paper's three, from the options to the exports."""

import io

import openpyxl
import pytest

import cellwright
from cellwright.exports import export
from cellwright_schemas.model.objectives import OBJECTIVES
from cellwright_schemas.model.options import HEURISTICS
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.exact.milp.objectives import TERMS
from tests.support.outside import second_opinion
from tests.support.plants import instance, machine, part

# The machines touch, so a move takes 2. Johnson's rule gives the least makespan: Q, P, R end at 4, 16 and 17.
PLANT = instance(
    [machine("A"), machine("B")],
    part("P", {"A": 4}, {"B": 9}),
    part("Q", {"A": 1}, {"B": 1}),
    part("R", {"A": 2}, {"B": 1}),
)
QUICK = {"generations": 30, "time_limit": 5, "seed": 1}


def test_each_objective_has_a_term_in_the_milp():
    assert tuple(TERMS) == OBJECTIVES


@pytest.mark.parametrize("method", ["exact", *HEURISTICS])
def test_makespan_trades_against_completion(method, tmp_path):
    result = cellwright.solve(PLANT, method=method, objectives=["completion", "makespan"], **QUICK)
    # Shortest first, Q, R, P end at 4, 6 and 18.
    front = [(design["objectives"]["completion"], design["objectives"]["makespan"]) for design in result["designs"]]
    assert front == [pytest.approx((28, 18)), pytest.approx((37, 17))]
    assert not second_opinion(PLANT, result, tmp_path)
    assert cellwright.choose(result, priorities=["makespan"])["makespan"] == pytest.approx(17)


@pytest.mark.parametrize("method", ["exact", "nsga2"])
def test_a_bound_on_makespan(method):
    (design,) = cellwright.solve(PLANT, method=method, objectives=["completion"], bounds={"makespan": 17}, **QUICK)[
        "designs"
    ]
    assert design["objectives"] == pytest.approx({"completion": 37, "transport": 6, "idle": 6, "makespan": 17})
    assert cellwright.solve(PLANT, bounds={"makespan": 12})["reasons"][0].startswith("Makespan is at least 13")


def test_an_objective_that_is_not_in_use_is_not_in_the_result():
    plain, used = (
        cellwright.solve(PLANT, method="nsga2", objectives=[name], generations=1) for name in ("idle", "makespan")
    )
    assert list(plain["designs"][0]["objectives"]) == ["completion", "transport", "idle"]
    assert list(used["designs"][0]["objectives"]) == ["completion", "transport", "idle", "makespan"]
    books = (export(load_plant(PLANT), result, "d1", "xlsx", None) for result in (plain, used))
    first, second = (next(openpyxl.load_workbook(io.BytesIO(book))["front"].values) for book in books)
    assert first == second
    assert first.count("makespan") == 1


def test_at_most_three_are_optimised():
    with pytest.raises(cellwright.InputError, match="at most 3"):
        cellwright.solve(PLANT, objectives=["completion", "transport", "idle", "makespan"])
