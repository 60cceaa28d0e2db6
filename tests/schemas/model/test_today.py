"""A design's cells are numbered as the shop knows them."""

import pytest

from cellwright_schemas.model.design import Design, Placement
from cellwright_schemas.model.today import numbered_as_today
from cellwright_schemas.wire.plant import load_plant
from tests.support.plants import instance, machine, part

NAMES = "ABCDE"


def renumbered(today, cells, pinned="", stays=""):
    machines = [
        machine(name, current={"x": 1 + 4 * index, "y": 1, "cell": cell}, **({"cell": cell} if name in pinned else {}))
        for index, (name, cell) in enumerate(zip(NAMES, today, strict=True))
    ]
    data = instance(machines, part("P", {"A": 1}), floor=(40, 9), cells=3)
    data["floor"]["accept_current"] = bool(stays)
    places = (
        Placement(name, cell, 1 + 4 * index, 1 if name in stays else 5)
        for index, (name, cell) in enumerate(zip(NAMES, cells, strict=True))
    )
    return tuple(it.cell for it in numbered_as_today(load_plant(data), Design(tuple(places), ())).machines)


@pytest.mark.parametrize(
    ("today", "cells", "expected"),
    [
        ((1, 1, 2, 2, 3), (2, 2, 3, 3, 1), (1, 1, 2, 2, 3)),
        ((1, 1, 2, 2, 3), (1, 2, 2, 2, 3), (1, 2, 2, 2, 3)),
        ((1, 1, 1, 2, 2), (1, 3, 3, 2, 2), (3, 1, 1, 2, 2)),
    ],
)
def test_each_cell_takes_the_number_that_most_of_its_machines_know(today, cells, expected):
    assert renumbered(today, cells) == expected


@pytest.mark.parametrize("rule", ["pinned", "stays"])
def test_a_cell_keeps_a_number_that_a_pin_or_an_excuse_rests_on(rule):
    assert renumbered((1, 1, 1, 2, 2), (1, 3, 3, 2, 2), **{rule: "A"}) == (1, 3, 3, 2, 2)
