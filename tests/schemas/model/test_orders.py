"""What a result says of orders, changeovers and load."""

import json
import random

import pytest

import cellwright
from cellwright.cli.front_table import front_table
from cellwright_schemas.model.orders import duration_text
from cellwright_schemas.model.soonest import soonest_finishes
from cellwright_schemas.wire.result import EvaluationSchema, ResultSchema
from cellwright_schemas.wire.stored_result import check_result
from tests.support.plants import part
from tests.support.schedules import day_shop, late_over_the_weekend, scheduled
from tests.support.shops import random_shop


def last_order(document):
    return scheduled(document)[1]["designs"][0]["orders"][-1]


def with_first(lot, **more):
    lot["operations"][0] |= more
    return lot


@pytest.mark.parametrize(
    ("parts", "due", "waited_for", "delays"),
    [
        ([part("P", {"A": 5}), part("Q", {"A": 2})], 3, {"cause": "queue", "machine": "A"}, {"queue": 5, "work": 2}),
        # Only the queue makes it sit through the weekend.
        ([part("P", {"A": 7}), part("Q", {"A": 2})], 3, {"cause": "queue", "machine": "A"}, {"queue": 70, "work": 2}),
        ([part("Q", {"A": 9})], 10, {"cause": "closed", "machine": "A"}, {"closed": 63, "work": 9}),
        ([part("Q", {"A": 1}, release=6)], 3, {"cause": "release"}, {"release": 6, "work": 1}),
        ([part("Q", {"A": 6})], 3, {"cause": "work"}, {"work": 6}),
        ([part("Q", {"A": 1}, {"B": 0.5})], 1.5, {"cause": "travel"}, {"travel": 2, "work": 1.5}),
        ([with_first(part("Q", {"A": 1}), wait=9)], 3, {"cause": "wait"}, {"wait": 9, "work": 1}),
        (
            [part("P", {"A": 4}), part("Q", {"B": 1}, needs=["P"])],
            5,
            {"cause": "needs", "part": "P"},
            {"needs": 4, "travel": 2, "work": 1},
        ),
        (
            [with_first(part("Q", {"A": 1}, {"A": 1}), fixed={"machine": "A", "start": 0, "end": 5})],
            3,
            {"cause": "fixed", "machine": "A"},
            {"fixed": 5, "work": 1},
        ),
        # The release takes longest, but would have left time enough.
        (
            [part("P", {"A": 6}), part("Q", {"A": 1}, release=5)],
            6,
            {"cause": "queue", "machine": "A"},
            {"release": 5, "queue": 1, "work": 1},
        ),
    ],
)
def test_what_a_late_order_waited_for(parts, due, waited_for, delays):
    order = last_order(day_shop(*parts, due=due))
    assert (order["waited_for"], order["delays"]) == (waited_for, delays)


def test_the_chain_leads_into_a_needed_part_of_the_same_order():
    document = day_shop(part("X", {"A": 4}), part("P", {"A": 1}), part("Q", {"A": 1}, needs=["P"]), due=2)
    document["products"][2]["parts"] += document["products"].pop(1)["parts"]
    assert last_order(document)["reason"] == "It mostly waited in queues (4 h at A for the part P)."


def test_a_reason_names_a_second_cause_that_is_large_too():
    order = last_order(day_shop(part("P", {"A": 2}), part("Q", {"A": 4}), due=1))
    assert order["reason"].startswith("It was mostly being worked on (4 h). It also waited in queues (2 h).")


def test_a_due_date_that_cannot_be_met_is_called_so():
    order = last_order(day_shop(part("Q", {"A": 9}), due=10))
    assert (order["finish"], order["late_by"], order["soonest_finish"]) == (72, 62, 72)
    assert order["reason"] == (
        "It mostly waited for closed machines (2 d 15 h at A). "
        "Its due date cannot be met: with the shop to itself, it would still be at least 2 d 14 h late."
    )


def test_an_order_that_was_late_before_now():
    done = with_first(part("Q", {"A": 1}), fixed={"machine": "A", "start": 0, "end": 5})
    order = last_order(day_shop(done, due=3, now=6))
    assert (order["late_by"], order["delays"], "waited_for" in order) == (2, {}, False)


def test_a_design_that_starts_later_than_it_could():
    document = day_shop(part("Q", {"A": 1}), due=2)
    design = scheduled(document)[1]["designs"][0]
    assert design["orders"] == [{"id": "Q", "finish": 1, "due": 2, "late_by": 0}]
    design["operations"][0] |= {"start": 4, "end": 5}
    assert cellwright.evaluate(document, design)["orders"][0]["delays"] == {"held": 4, "work": 1}


@pytest.mark.parametrize("seed", range(15))
def test_a_design_that_breaks_rules_still_has_finite_figures(seed):
    document, dice = random_shop(seed), random.Random(seed)
    design = scheduled(document)[1]["designs"][0]
    for run in design["operations"]:
        run |= {side: dice.choice([run[side], -50, 0, 777, 1e9]) for side in ("start", "end")}
    evaluation = cellwright.evaluate(document, design)
    assert evaluation["violations"]
    assert json.loads(json.dumps(evaluation, allow_nan=False))["orders"]


def test_changeovers_load_and_closed_time():
    result = scheduled(late_over_the_weekend())[1]
    design = result["designs"][0]
    assert [(run["changeover"], run.get("changeover_start")) for run in design["operations"]] == [(0, None), (2, 7)]
    assert design["machine_load"]["A"] == {"open": 12, "work": 10, "changeover": 2}
    assert design["orders"][1]["delays"] == {"queue": 56, "changeover": 16, "work": 3}
    assert result["timeline"]["start"] == "2027-03-26T06:00:00+01:00"
    assert result["timeline"]["closed"] == [{"machines": ["A", "B"], "periods": [[8, 71]]}]
    titles, row = front_table(result).splitlines()[2:4]
    assert titles.endswith("late orders")
    assert "1 of 2" in row


def test_a_plant_without_rules_of_time_has_none_of_the_new_fields():
    document = day_shop(part("Q", {"A": 1}), due=2)
    for name in ("clock", "calendar", "calendars"):
        del document[name]
    del document["products"][0]["due"]
    result = scheduled(document)[1]
    assert not {"timeline", "orders", "late_orders", "machine_load"} & {*result, *result["designs"][0]}
    assert list(result["designs"][0]["operations"][0]) == ["part", "operation", "machine", "start", "end"]
    assert "late" not in front_table(result)


@pytest.mark.parametrize("seed", range(40))
def test_random_shops(seed):
    document = random_shop(seed)
    plant, result = scheduled(document, random.Random(seed))
    design, soonest = result["designs"][0], soonest_finishes(plant)
    for order in design["orders"]:
        assert soonest[order["id"]] <= order["finish"] + 1e-6
        if order["late_by"]:
            assert sum(order["delays"].values()) == pytest.approx(max(order["finish"] - plant.now, 0), abs=1e-4)
            assert "held" not in order["delays"]
    stored = check_result(json.loads(json.dumps(result, allow_nan=False)))
    assert ResultSchema().validate(stored) == {}
    evaluation = cellwright.evaluate(document, stored["designs"][0])
    assert EvaluationSchema().validate(evaluation) == {}
    assert evaluation["orders"] == design["orders"]


@pytest.mark.parametrize(
    ("time", "unit", "text"),
    [(3060, "min", "2 d 3 h"), (59.999, "min", "1 h"), (1.5, "h", "1 h 30 min"), (20, "s", "20 s"), (2.5, None, "2.5")],
)
def test_durations_in_words(time, unit, text):
    assert duration_text(time, unit) == text
