"""No answer may depend on an offset in time, on units, on names or order, or on an option that no one would choose."""

import copy
import json
import random
import signal

import psutil
import pytest

import cellwright
from cellwright_schemas.model.options import Options
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.control import never
from cellwright_workers.engines.exact.ledger import SEED
from cellwright_workers.runners.process import CrashError, SolverProcess
from cellwright_workers.workflows.request import Request
from cellwright_workers.workflows.workflow import Step
from tests.support.outside import shared_json
from tests.support.plants import EXAMPLES, instance, machine, pair, part, points, random_instance, small_floor
from tests.support.shops import random_shop
from tests.support.sweeps import swept

UNIX = 1.8e9


def lots(plant):
    return [lot for product in plant["products"] for lot in product["parts"]]


def rates(plant):
    return [rate for owner in (plant, *lots(plant)) for rate in owner.get("transport", {}).values()]


def scale(item, factor, *names):
    item.update({name: item[name] * factor for name in names if name in item})


def steps(plant):
    return [operation for lot in lots(plant) for operation in lot["operations"]]


def moments(plant):
    """Each one that is optional, as its owner and its name."""
    fixed = (operation["fixed"] for operation in steps(plant) if "fixed" in operation)
    owners = (plant, *plant["products"], *fixed)
    return [(owner, name) for owner in owners for name in ("now", "due", "start", "end") if name in owner]


def later(plant, dice):
    offset = dice.choice([525_600, UNIX])
    for owner, name in moments(plant):
        owner[name] += offset
    for owners, name in ((plant["machines"], "available_from"), (lots(plant), "release")):
        for owner in owners:
            owner[name] = owner.get(name, 0) + offset
    weight = sum(product.get("weight", 1) for product in plant["products"])
    return lambda completion, transport, idle: (completion - weight * offset, transport, idle)


def in_other_units(plant, dice):
    length, time, money, weight = (dice.choice([1e-3, 1 / 60, 3.28, 1000]) for _ in range(4))
    floor = plant["floor"]
    fixtures = (item for kind in ("obstacles", "docks", "aisles", "zones") for item in floor.get(kind, ()))
    for owner, name in (*moments(plant), *((row, "time") for row in plant.get("changeovers", ()))):
        scale(owner, time, name)
    for item in (floor, plant["cells"], *fixtures, *plant["machines"]):
        scale(item, length, "width", "depth", "x", "y", "clearance", "aisle", "margin", "x1", "y1", "x2", "y2")
        item |= {name: dict(item[name]) for name in ("position", "current") if name in item}
        scale(item.get("position", {}), length, "x", "y")
        scale(item.get("current", {}), length, "x", "y")
        scale(item, time, "available_from")
    for row in plant.get("keep_apart", ()):
        scale(row, length, "distance")
    for rate in rates(plant):
        scale(rate, time / length, "time_per_distance")
        scale(rate, money / time, "cost_per_time")
    for product in plant["products"]:
        product["weight"] = product.get("weight", 1) * weight
    for lot in lots(plant):
        scale(lot, time, "release")
        for operation in lot["operations"]:
            scale(operation, time, "setup", "wait")
            for times in (operation["times"], operation.get("setups", {})):
                scale(times, time, *times)
    return lambda completion, transport, idle: (completion / time / weight, transport / money, idle / time)


def renamed_and_shuffled(plant, dice):
    names = {each["id"]: f"{dice.random():.6f}" for each in plant["machines"]}
    for each in plant["machines"]:
        each["id"] = names[each["id"]]
    for operation in steps(plant):
        for kind in operation.keys() & {"times", "setups"}:
            operation[kind] = {names[name]: time for name, time in reversed(operation[kind].items())}
        if "fixed" in operation:
            operation["fixed"]["machine"] = names[operation["fixed"]["machine"]]
    for row in (*plant.get("changeovers", ()), *plant.get("keep_apart", ())):
        row.update({"machines": [names[name] for name in row["machines"]]} if "machines" in row else {})
    for items in (plant["machines"], plant["products"], *(product["parts"] for product in plant["products"])):
        dice.shuffle(items)
    return lambda *values: values


def with_barred_machines(plant, dice):
    for operation in steps(plant):
        operation["times"].setdefault(dice.choice(plant["machines"])["id"], dice.choice([999_999, 9_999_999]))
    return lambda *values: values


CHANGES = (later, in_other_units, renamed_and_shuffled, with_barred_machines)


@pytest.mark.parametrize("seed", range(16))
def test_the_exact_front_is_the_same(seed):
    plant = random_instance(seed, machines=(2, 3))
    expected = swept(plant)
    assert expected["outcome"] in ("optimal", "infeasible")
    for change in CHANGES:
        changed = copy.deepcopy(plant)
        undo = change(changed, random.Random(seed))
        result = swept(changed)
        assert result["outcome"] == expected["outcome"], (change.__name__, result["subproblems"])
        found = [undo(*point) for point in points(result)]
        assert found == [pytest.approx(point, abs=2e-3) for point in points(expected)], change.__name__


def timeless_shop(seed, pinned):
    """With numbers for its dates, and work in every operation: the instant that parts two empty ones has no unit."""
    plant = random_shop(seed, parts=(2, 3), closed_time=False, pinned=pinned)
    del plant["clock"]
    for product in plant["products"]:
        product.update({"due": 60} if isinstance(product.get("due"), str) else {})
    for operation in steps(plant):
        operation["times"] = {name: time or 1 for name, time in operation["times"].items()}
    return plant


@pytest.mark.parametrize(("seed", "pinned"), [*((seed, True) for seed in range(8)), (1, False), (2, False)])
def test_the_exact_front_of_a_shop_is_the_same(seed, pinned):
    def front(plant):
        result = swept(plant, {SEED: {"designs": []}}, objectives=("transport", "idle", "tardiness"))
        assert result["outcome"] == "optimal", result["subproblems"]
        return [design["objectives"] for design in result["designs"]]

    plant = timeless_shop(seed, pinned)
    expected = [(it["tardiness"], it["transport"], it["idle"]) for it in front(plant)]
    for change in (later, in_other_units, renamed_and_shuffled):
        changed = copy.deepcopy(plant)
        undo = change(changed, random.Random(seed))
        # Tardiness has the unit of completion, but does not grow with an offset.
        zero = undo(0, 0, 0)[0]
        found = [undo(it["tardiness"] - zero, it["transport"], it["idle"]) for it in front(changed)]
        assert found == [pytest.approx(point, abs=2e-3) for point in expected], change.__name__


@pytest.mark.parametrize("seed", range(8))
def test_the_exact_front_of_a_relayout_is_the_same(seed):
    def front(plant):
        result = swept(plant, {SEED: {"designs": []}}, objectives=("relocation", "transport"))
        assert result["outcome"] in ("optimal", "infeasible"), result["subproblems"]
        return [design["objectives"] for design in result["designs"]]

    plant, dice = small_floor(seed), random.Random(seed)
    expected = [(it["transport"], it["relocation"]) for it in front(plant)]
    for change in (in_other_units, renamed_and_shuffled):
        changed, money = copy.deepcopy(plant), dice.choice([1e-3, 3.28, 1e5])
        undo = change(changed, dice)
        for each in changed["machines"]:
            each.update({"move_cost": money * each.get("move_cost", 1)} if "current" in each else {})
        found = [(undo(0, it["transport"], 0)[1], it["relocation"] / money) for it in front(changed)]
        assert found == [pytest.approx(point, abs=2e-3) for point in expected], change.__name__


@pytest.mark.parametrize("change", [later, with_barred_machines])
def test_the_heuristic_front_is_the_same(gearbox, change):
    for each in gearbox["machines"]:
        del each["current"]
    options = {"method": "nsga2", "generations": 1, "population": 4, "seed": 1, "time_limit": 4}
    expected = points(cellwright.solve(gearbox, **options))
    undo = change(gearbox, random.Random(0))
    found = [undo(*point) for point in points(cellwright.solve(gearbox, **options))]
    # Completions that large have fewer decimals, so designs that differ in little else may merge.
    assert len(found) > 0.9 * len(expected)
    assert all(pytest.approx(point, abs=0.1) in expected for point in found)


@pytest.mark.parametrize("case", ["barred-time-false-optimal", "refuted-by-own-seed", "cbc-crash-trace"])
def test_the_front_that_release_1_0_missed(case):
    plant = shared_json(f"cases/solver/{case}.json")
    result, offset = (
        cellwright.solve(plant, method="exact", threads=1),
        min(lot.get("release", 0) for lot in lots(plant)),
    )
    front = [(completion - offset, *others) for completion, *others in points(result)]
    assert result["outcome"] == "optimal"
    assert front == [
        pytest.approx(point) for point in [(96.9, 33.84, 57.18), (100.3, 33.84, 49.3), (113.7, 29.04, 5.6)]
    ]
    assert any("never on this machine" in text for text in result.get("warnings", ())) == case.startswith("barred")


def test_unix_times_keep_the_least_completion():
    result = swept(shared_json("cases/solver/unix-times-false-optimal.json"))
    assert (result["outcome"], points(result)[0][0]) == ("optimal", 3_960_004_144.8)


def test_a_barred_machine_is_named_and_not_used():
    plant = instance([machine("A"), machine("B")], part("P", {"A": 3}, {"B": 4, "A": 9_999_999}))
    result = cellwright.solve(plant, method="nsga2", objectives=["transport"], generations=1)
    assert points(result) == [(9, 2, 5)]
    assert result["warnings"][0].endswith("P/20 on A.")


def test_numbers_too_far_apart_for_the_solver_prove_nothing():
    plant = instance([machine("A"), machine("B")], part("P", {"A": 3}, {"B": 4}), part("Q", {"B": 1}, {"A": 2}))
    lots(plant)[1]["release"] = UNIX
    result = swept(plant)
    assert result["outcome"] == "feasible"
    assert "imprecise" in {box["status"] for box in result["subproblems"]}


@pytest.mark.parametrize("seed", range(6))
def test_the_heuristic_overlaps_no_machines(seed):
    result = cellwright.solve(pair(), method="nsga2", time_limit=0.1, seed=seed)
    assert points(result) == [pytest.approx((9, 2, 5), abs=2e-9)]


def test_a_floor_that_is_full_only_within_the_tolerance_still_gets_a_design():
    plant = instance([machine(name, 0.6666667, 1) for name in "ABC"], part("P", {"A": 3}, {"B": 4}), floor=(2, 1))
    assert cellwright.solve(plant, method="nsga2", generations=1)["outcome"] == "feasible"


def test_a_native_crash_leaves_nothing_on_the_terminal(small, capfd):
    known = set(psutil.Process().children())
    solver = SolverProcess("exact")
    (child,) = set(psutil.Process().children()) - known
    subproblem = {"objectives": ["completion"], "bounds": {}}
    step = Step(
        "", "prove", "exact", 9, {"subproblem": subproblem, "shard": 0, "cutoff": None, "second_opinion": False}
    )
    request = Request(load_plant(small), Options("exact")).pack()
    try:
        assert solver.is_ready(60)
        assert solver.run(request, step, 60, never, print)["state"] == "closed"
        # A solve that lasts long enough to be hit.
        medium = load_plant(json.loads((EXAMPLES / "medium.json").read_text()))
        request = Request(medium, Options("exact")).pack()
        with pytest.raises(CrashError):
            solver.run(request, step, 60, lambda: child.send_signal(signal.SIGSEGV), print)
    finally:
        solver.close()
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("method", ["exact", "nsga2", "tabu"])
def test_a_solve_for_transport_alone_gets_a_good_schedule(method):
    # Shortest first on A, and each goes straight on to B: (1 + 2 + 1) + (3 + 2 + 1) + (6 + 2 + 1) + (15 + 2 + 1).
    plant = instance([machine("A"), machine("B")], *(part(f"P{time}", {"A": time}, {"B": 1}) for time in (9, 3, 2, 1)))
    result = cellwright.solve(plant, method=method, objectives=["transport"], generations=2, seed=1)
    assert points(result) == [pytest.approx((37, 8, 14))]


@pytest.mark.parametrize("method", ["exact", "nsga2"])
def test_a_solve_for_completion_alone_moves_nothing_further_than_it_must(method):
    # The long part decides completion, wherever A and B stand.
    plant = instance([machine(name) for name in "ABC"], part("P", {"A": 3}, {"B": 4}), floor=(30, 30))
    plant["products"][0]["parts"].append(part("Long", {"C": 100}))
    result = cellwright.solve(plant, method=method, objectives=["completion"], generations=2, seed=1)
    assert points(result) == [pytest.approx((100, 2, 5))]
