"""Fixing the past of a plan, with and without news."""

import copy
import random
from datetime import UTC, datetime

import pytest

import cellwright
from cellwright_schemas.model.design import Plan
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.rules import evaluate
from cellwright_schemas.model.timing import predecessors, retimed
from cellwright_schemas.wire.design import dump_design
from cellwright_schemas.wire.plant import dump_plant, load_plant
from cellwright_schemas.wire.replanning import replanned
from tests.schemas.model.test_time_rules import shop, timed
from tests.support.outside import independent_checker
from tests.support.shops import random_shop


def moments(design, dice, count):
    edges = [edge + nudge for run in design.operations for edge in run[3:] for nudge in (-7, -0.5, 0, 0, 0.5)]
    return sorted(max(moment, 0) for moment in dice.choices([0, max(edges) + 10**7, *edges], k=count))


def must_be_fixed(plant, design, at):
    """The definition, applied until nothing is added."""
    plan, keys = Plan(plant, design), list(plant.step_by_key)
    before = {key: {keys[step] for step in steps} for key, steps in zip(keys, predecessors(plant), strict=True)}
    for queue in plan.queues.values():
        for index, run in enumerate(queue):
            before[run[:2]] |= {other[:2] for other in queue[:index]}
    found = plan.fixed | {
        run[:2]
        for run in design.operations
        if run.start < at - 1e-6
        or plant.open_time[run.machine].between(at, run.start) < plan.changeovers.get(run[:2], 0) - 1e-6
    }
    while more := set().union(*(before[key] for key in found)) - found:
        found |= more
    return found


@pytest.mark.parametrize("seed", range(30))
def test_without_news_the_plan_stays_lawful_through_one_replan_after_another(seed):
    dice, plant = random.Random(seed), load_plant(random_shop(seed))
    design = timed(plant, dice)
    values, _ = evaluate(plant, design)
    for at in moments(design, dice, 4):
        expected, goes_back = must_be_fixed(plant, design, at), at < plant.now
        plant, notes = replanned(plant, design, at)
        now, violations = evaluate(plant, design)
        assert (violations, len(notes), plant.now) == ([], goes_back, at)
        assert Plan(plant, design).fixed == expected
        assert now.pick(["tardiness", "completion", "transport"]) == values.pick(
            ["tardiness", "completion", "transport"]
        )
        for start in Options().for_plant(plant).start_from:
            assert start.machines == design.machines
            assert [run[3:] for run in start.operations] == [pytest.approx(run[3:]) for run in design.operations]


@pytest.mark.parametrize("seed", range(15))
def test_with_news_the_instance_is_valid_and_can_be_planned(seed):
    dice, document = random.Random(seed), random_shop(seed)
    design = timed(load_plant(document), dice)
    for at in moments(design, dice, 3):
        news, start = copy.deepcopy(document), at - dice.choice([0, 20, 200])
        dice.choice(news["machines"]).setdefault("down", []).append({"from": start, "to": start + 300})
        parts = [part for product in news["products"] for part in product["parts"]]
        first = next(part for part in parts if part["id"] == "P0")["operations"][0]
        first["fixed"] = {"machine": next(iter(first["times"])), "start": dice.choice([0, 25])}
        first["fixed"] |= dice.choice([{}, {"end": 90}])
        plant, _ = replanned(load_plant(news), design, at)
        kept = plant.step_by_key["P0", "0"][1].fixed
        assert (kept.start, kept.end if "end" in first["fixed"] else None) == (
            first["fixed"]["start"],
            first["fixed"].get("end"),
        )
        assert evaluate(plant, timed(plant, dice))[1] == []

        later = dump_plant(replanned(load_plant(document), design, at)[0])
        dice.choice(later["machines"]).setdefault("down", []).append({"from": at, "to": at + 300})
        plant = load_plant(later)
        assert evaluate(plant, retimed(plant, design))[1] == []


@pytest.mark.parametrize("seed", range(10))
def test_the_independent_checker_accepts_the_old_plan_too(seed):
    dice, plant = random.Random(seed), load_plant(random_shop(seed))
    design = timed(plant, dice)
    for at in moments(design, dice, 2):
        later = dump_plant(replanned(plant, design, at)[0])
        assert independent_checker().evaluate(later, dump_design(design))[1] == []


def lot(name, *steps, **more):
    return {"id": name, "operations": [{"id": str(n), "times": times} for n, times in enumerate(steps, 1)], **more}


@pytest.fixture
def day():
    """A runs P from 0 to 2 and Q from 3 to 6, after a changeover. B runs P from 4 to 7."""
    document = shop(lot("P", {"A": 2}, {"B": 3}), lot("Q", {"A": 3}), changeovers=[{"time": 1}])
    return document, dump_design(timed(load_plant(document)))


def fixed(document):
    return {
        f"{part['id']}/{step['id']}": (step["fixed"]["start"], step["fixed"].get("end"))
        for product in document["products"]
        for part in product["parts"]
        for step in part["operations"]
        if "fixed" in step
    }


def steps_of(document, name):
    return next(it for product in document["products"] for it in product["parts"] if it["id"] == name)["operations"]


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        (0, {}),
        (1, {"P/1": (0, None)}),
        (2, {"P/1": (0, 2)}),
        ("2.5", {"P/1": (0, 2), "Q/1": (3, None)}),
        ("2027-01-11T11:00", {"P/1": (0, 2), "P/2": (4, None), "Q/1": (3, None)}),
        (datetime(2027, 1, 11, 11, tzinfo=UTC), {"P/1": (0, 2), "P/2": (4, None), "Q/1": (3, 6)}),
    ],
)
def test_what_is_finished_keeps_its_end_and_what_runs_has_none(day, at, expected):
    assert fixed(cellwright.replan(*day, at)) == expected


def test_a_breakdown_prolongs_what_runs_and_holds_back_what_follows(day):
    document, design = day
    document["machines"][0]["down"] = [{"from": 1, "to": 5}]
    with pytest.warns(UserWarning, match="P/2, Q/1 cannot have begun as planned"):
        assert fixed(cellwright.replan(document, design, 5)) == {"P/1": (0, None)}
    with pytest.warns(UserWarning, match="cannot have begun"):
        assert fixed(cellwright.replan(document, design, 7)) == {"P/1": (0, 6)}


def test_a_breakdown_from_now_on_does_not_make_a_changeover_seem_begun(day):
    document, design = day
    document["machines"][0]["down"] = [{"from": 2, "to": 5}]
    assert fixed(cellwright.replan(document, design, 2)) == {"P/1": (0, 2)}


def test_feedback_wins(day):
    document, design = day
    steps_of(document, "P")[0]["fixed"] = {"machine": "A", "start": 0.5, "end": 2.5}
    assert fixed(cellwright.replan(document, design, 5)) == {"P/1": (0.5, 2.5), "P/2": (4, None), "Q/1": (3, None)}
    for feedback, now in (({"start": 0.5}, 0), ({"start": 0}, 5)):
        steps_of(document, "P")[0]["fixed"] = {"machine": "A", **feedback}
        with pytest.warns(UserWarning, match="P/2, Q/1 cannot"):
            assert fixed(cellwright.replan(document | {"now": now}, design, 5)) == {"P/1": (feedback["start"], None)}


def test_orders_may_come_and_go(day):
    document, design = day
    document["products"] = [{"id": "New", "parts": [lot("Q", {"A": 3}), lot("Rush", {"B": 1})]}]
    later = cellwright.replan(document, design, 1)
    assert fixed(later) == {}
    assert steps_of(later, "Q")[0]["planned"] == {"machine": "A", "start": 3, "end": 6}
    assert "planned" not in steps_of(later, "Rush")[0]


@pytest.mark.parametrize(
    ("at", "message"),
    [
        ("noon", "not a date and time"),
        (-1, "Must not be before 2027-01-11T06:00"),
        ("2027-01-10", "Must not be before"),
        ("nan", "Must be a moment from 0"),
        (1e300, "Must be a moment from 0"),
    ],
)
def test_a_bad_moment(day, at, message):
    with pytest.raises(cellwright.InputError, match=f"at: .*{message}"):
        cellwright.replan(*day, at)


def test_work_that_has_begun_cannot_lose_its_machine(day):
    document, design = day
    steps_of(document, "P")[0]["times"] = {"B": 2}
    with pytest.raises(cellwright.InputError, match="P/1: By the design it has begun on 'A'"):
        cellwright.replan(document, design, 1)
