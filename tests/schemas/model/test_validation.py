import math

import pytest

import cellwright
from cellwright_schemas.model.options import METHODS
from tests.support.plants import instance, machine, pair, part


def faults(plant, **options):
    with pytest.raises(cellwright.InputError) as caught:
        cellwright.solve(plant, **options)
    return {fault.pointer: fault.detail for fault in caught.value.faults}


def test_all_faults_come_at_once_with_their_places():
    plant = instance([machine("Saw", width=-1), machine("Saw", depht=2)], part("P", {"Sau": 3}, {"Saw": math.nan}))
    assert faults(plant) == {
        "/machines/0/width": "Must be greater than 0, not -1.",
        "/machines/1/depht": "Unknown field. Did you mean 'depth'?",
        "/machines/1/id": "The id 'Saw' is already used at /machines/0.",
        "/products/0/parts/0/operations/0/times/Sau": "There is no machine 'Sau'. Did you mean 'Saw'?",
        "/products/0/parts/0/operations/1/times/Saw": "Must be a finite number, not nan.",
    }


@pytest.mark.parametrize(
    ("options", "pointer"),
    [
        ({"method": "magic"}, "/options/method"),
        ({"time_limit": 0}, "/options/time_limit"),
        ({"objectives": ["idle", "idle"]}, "/options/objectives"),
        ({"bounds": {"cost": 1}}, "/options/bounds/cost"),
        ({"seed": True}, "/options/seed"),
        ({"start_from": [{"machines": []}]}, "/options/start_from/0/operations"),
    ],
)
def test_bad_options(options, pointer):
    assert list(faults(pair(), **options)) == [pointer]


def test_a_later_format_is_refused_by_name():
    assert faults(pair(version=2)) == {"/version": "This release reads version 1, not 2."}


def test_an_exact_job_that_is_too_large_is_refused_with_advice():
    plant = instance([machine(f"M{number}") for number in range(40)], part("P", {"M0": 1}), floor=(50, 50))
    assert "Use the method nsga2" in faults(plant, method="exact")["/options/method"]


PINNED = [machine("A", position={"x": 2, "y": 2}), machine("B", position={"x": 3, "y": 2})]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("plant", "reason"),
    [
        (pair(cells={"count": 1, "max_machines": 1}), "hold 1, but there are 2"),
        (pair(cells=3), "need 3, but there are 2"),
        (pair(floor=(3, 2)), "area of 8, but the floor has 6"),
        (pair(floor=(1, 20)), "A measures 2 by 2 and does not fit on the 1 by 20 floor"),
        (pair(floor=(3.5, 9), layout_rules="staggered"), "width of 4, but it is 3.5"),
        (instance(PINNED, part("P", {"A": 1})), "The pins clash: A and B overlap"),
    ],
)
def test_an_impossible_plant_is_explained(plant, reason, method):
    result = cellwright.solve(plant, method=method)
    assert (result["outcome"], result["designs"]) == ("infeasible", [])
    assert reason in " ".join(result["reasons"])
