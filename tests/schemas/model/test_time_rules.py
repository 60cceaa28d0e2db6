"""The rules of time in the checker and in the plain-Python timing, and bad input about them."""

import copy
import random
from datetime import date, timedelta

import pytest

import cellwright
from cellwright_schemas.model.design import Design, Placement
from cellwright_schemas.model.rules import evaluate
from cellwright_schemas.model.timing import earliest_runs
from cellwright_schemas.wire.design import dump_design, load_design
from cellwright_schemas.wire.plant import dump_plant, load_plant
from tests.support.outside import independent_checker, shared_json
from tests.support.plants import instance, machine, part, rate
from tests.support.shops import random_shop

WEEK = ["mon", "tue", "wed", "thu", "fri"]
AT = [machine("A", position={"x": 1, "y": 1}, cell=1), machine("B", position={"x": 3, "y": 1}, cell=1)]


def shop(*parts, start="2027-01-11T06:00", shifts=None, **more):
    """In hours, from Monday 06:00, with a shift to 14:00. A move takes 2."""
    calendar = {"id": "Days", "shifts": shifts or [{"days": WEEK, "from": "06:00", "to": "14:00"}]}
    clock = {"units": {"time": "h"}, "clock": {"start": start, "timezone": "Europe/Berlin"}}
    return instance(copy.deepcopy(AT), *parts, **clock, calendars=[calendar], calendar="Days") | more


def timed(plant, dice=None):
    placements = [
        Placement(it.id, it.cell or 1 + index // 2, it.position.x, it.position.y)
        for index, it in enumerate(plant.machines)
    ]
    options = [[name for name in step.times if plant.can_run(lot, step, name)] for lot, step in plant.operations]
    route = [dice.choice(names) if dice else names[0] for names in options]
    priority = [dice.random() if dice else step for step in range(len(route))]
    return Design(tuple(placements), earliest_runs(plant, placements, route, priority))


def spans(document):
    plant = load_plant(document)
    assert evaluate(plant, timed(plant))[1] == []
    return [run[3:] for run in timed(plant).operations]


def test_work_pauses_overnight_unless_it_is_unbroken():
    plant = shop(part("P", {"A": 5}), part("Q", {"A": 5}))
    assert spans(plant) == [(0, 5), (5, 26)]
    plant["products"][1]["parts"][0]["operations"][0]["unbroken"] = True
    assert spans(plant) == [(0, 5), (24, 29)]


@pytest.mark.parametrize(("saturday", "hours"), [("2027-03-27", 7), ("2027-10-30", 9), ("2027-07-03", 8)])
def test_the_nights_on_which_the_clocks_change(saturday, hours):
    plant = shop(
        part("P", {"A": 10}),
        start=f"{saturday}T22:00",
        shifts=[{"days": ["sat", "sun"], "from": "22:00", "to": "06:00"}],
    )
    plant["products"][0]["due"] = str(date.fromisoformat(saturday) + timedelta(days=1))
    # The rest is done from Sunday 22:00, 16 hours after the first night ends; it is due 2 hours into the second.
    assert spans(plant) == [(0, 26)]
    assert load_plant(plant).products[0].due == hours + 18
    assert load_plant(plant).open_time["A"].between(0, 20) == hours


def test_the_most_specific_changeover_applies():
    rows = [{"time": 1}, {"from": "P", "time": 2}, {"to": "Q", "time": 3}, {"to": "Q", "machines": ["A"], "time": 4}]
    rows.append({"from": "P", "to": "Q", "time": 5})
    for count, row in enumerate(rows, 1):
        plant = instance(AT, part("P", {"A": 1}), part("Q", {"A": 1}), changeovers=rows[:count])
        assert spans(plant) == [(0, 1), (1 + row["time"], 2 + row["time"])]


def test_overlap_brings_the_start_forward_by_the_shorter_time_a_piece():
    lot = part("P", {"A": 3}, {"B": 2}, quantity=10, transfer_batch=4)
    # 30 + 2 of travel, less 6 pieces of 2.
    assert spans(instance(AT, lot, transport={"within": rate(1, 1) | {"overlap": True}})) == [(0, 30), (20, 40)]


def test_an_assembly_waits_for_its_parts_their_waits_and_their_travel():
    shaft = part("Shaft", {"A": 3})
    shaft["operations"][0]["wait"] = 4
    assert spans(instance(AT, part("Gearbox", {"B": 1}, needs=["Shaft"]), shaft)) == [(9, 10), (0, 3)]


@pytest.mark.parametrize("number", range(1, 17))
def test_the_enumerated_designs_of_the_tiny_shops(number):
    tiny = shared_json(f"shop/tiny/tiny-{number}.json")
    plant = load_plant(tiny["instance"])
    assert load_plant(dump_plant(plant)) == plant
    for probe in tiny["probes"]:
        objectives, violations = evaluate(plant, load_design(probe["design"]))
        assert (objectives.of(probe["minimize"]), violations) == (pytest.approx(probe["optimum"]), [])


@pytest.mark.parametrize("seed", range(60))
def test_the_checker_agrees_with_the_independent_one_and_nothing_can_start_sooner(seed):
    document, dice = random_shop(seed), random.Random(seed)
    plant, other = load_plant(document), independent_checker()
    for _ in range(4):
        design = timed(plant, dice)
        objectives, violations = evaluate(plant, design)
        values, faults = other.evaluate(document, dump_design(design))
        assert (violations, faults) == ([], [])
        assert objectives.named() == pytest.approx({name: values[name] for name in objectives.named()}, abs=1e-4)
        for index, run in enumerate(design.operations):
            sooner = run._replace(start=run.start - 0.5, end=run.end - 0.5)
            moved = Design(design.machines, (*design.operations[:index], sooner, *design.operations[index + 1 :]))
            broken = bool(evaluate(plant, moved)[1])
            assert broken == bool(other.evaluate(document, dump_design(moved))[1])
            assert broken or run.start == run.end


def fixed(name, machine, start, **more):
    lot = part(name, {machine: 5})
    lot["operations"][0]["fixed"] = {"machine": machine, "start": start, **more}
    return lot


def with_operation(lot, step=0, **fields):
    lot["operations"][step].update(fields)
    return lot


ONE = part("P", {"A": 1})
STEP = "/products/0/parts/0/operations"
BAD = [
    (shop(part("P", {"A": 1}, needs=["Q"]), part("Q", {"A": 1}, needs=["P"])), "/needs", "form a circle: '"),
    (shop(part("P", {"A": 1}, needs=["PP"])), "/needs/0", "There is no part 'PP'. Did you mean 'P'?"),
    (shop(ONE, clock={"start": "2027-01-11", "timezone": "Europe/Berlim"}), "/clock/timezone", "'Europe/Berlin'?"),
    (shop(ONE, units={}), "/units/time", "needs the unit of time"),
    (shop(ONE, now="next week"), "/now", "not a date and time in ISO 8601"),
    (shop(ONE, now="2026-01-01"), "/now", "before the clock's start"),
    (instance(AT, ONE, now="2027-01-11"), "/now", "needs the plant's clock"),
    (shop(ONE, calendar="Dais"), "/calendar", "Did you mean 'Days'?"),
    (shop(ONE, calendars=[{"id": "Days"}]), "/calendars/0", "never open"),
    (shop(ONE, shifts=[{"days": WEEK, "from": "6 am", "to": "14:00"}]), "/shifts/0/from", "a time of day"),
    (shop(ONE, shifts=[{"days": WEEK, "from": "06:00", "to": "14:00"}] * 101), "/calendars", "the limit is 500"),
    (shop(with_operation(part("P", {"A": 9}), unbroken=True)), "/0/unbroken", "more than 8 at a stretch"),
    (shop(part("P", {"A": 1e9})), f"{STEP}/0", "within 5 years"),
    (shop(*(part(name, {"A": 6000}) for name in "PQ")), "/machines/0", "the limit of a plan"),
    (
        shop(fixed("P", "A", 0), fixed("Q", "A", 3)),
        "/products/1/parts/0/operations/0/fixed",
        "P/10 is fixed there until 5",
    ),
    (shop(fixed("P", "A", 3, end=2)), "/fixed/end", "before its start"),
    (shop(with_operation(part("P", {"A": 1}), fixed={"machine": "B", "start": 0})), "/fixed/machine", "not one of"),
    (
        shop(with_operation(part("P", {"A": 1}, {"B": 1}), 1, fixed={"machine": "B", "start": 0})),
        "/1/fixed",
        "fixed too",
    ),
    (shop(ONE, changeovers=[{"to": "x", "time": 1}, {"to": "x", "time": 2}]), "/changeovers/1", "at /changeovers/0"),
    (shop(ONE, receiving="Gate"), "/receiving", "There is no dock 'Gate'."),
]


@pytest.mark.parametrize(("plant", "place", "cause"), BAD, ids=[cause for _, _, cause in BAD])
def test_bad_input_names_the_place_and_the_cause(plant, place, cause):
    with pytest.raises(cellwright.InputError) as caught:
        load_plant(plant)
    (fault,) = caught.value.faults
    assert fault.pointer.endswith(place)
    assert cause in fault.detail


def test_dates_are_written_back_as_they_were_given_and_a_past_due_date_is_no_error():
    plant = shop(part("P", {"A": 1}, release="2027-01-04"), now="2027-01-11T07:30+01:00")
    plant["products"][0]["due"] = "2027-01-08"
    assert dump_plant(load_plant(plant)) == plant | {"version": 1, "layout_rules": "standard"}
    assert (load_plant(plant).now, load_plant(plant).products[0].due) == (1.5, -54)
