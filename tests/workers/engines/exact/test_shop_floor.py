"""The MILP under the rules of time, docks and aisles, held to plain enumeration."""

import math
import random
from itertools import permutations, product

import mip
import pytest

import cellwright
from cellwright_schemas.model.design import Design, Placement
from cellwright_schemas.model.objectives import OBJECTIVES
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.rules import evaluate
from cellwright_schemas.model.timing import earliest_runs
from cellwright_schemas.wire.faults import InputError
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.control import never
from cellwright_workers.engines.exact.milp.formulation import Formulation
from cellwright_workers.engines.exact.prover import Prover
from cellwright_workers.engines.exact.subproblem import Subproblem
from cellwright_workers.engines.presolve import Presolve
from cellwright_workers.workflows.request import settle_method
from tests.support.outside import shared, shared_json
from tests.support.plants import instance, machine, part
from tests.support.shops import random_shop
from tests.support.sweeps import swept

TURNS = ("tardiness", "makespan", "completion", "transport", "idle")


def enumerated(plant):
    """The values of every grouping, routing and order of work of a plant whose machines are pinned."""
    steps, found = [operation for _, operation in plant.operations], set()
    routes = list(product(*([step.fixed.machine] if step.fixed else step.times for step in steps)))
    for cells in product(*([it.cell] if it.cell else range(1, plant.cells.count + 1) for it in plant.machines)):
        at = tuple(
            Placement(it.id, cell, it.position.x, it.position.y) for it, cell in zip(plant.machines, cells, strict=True)
        )
        if evaluate(plant, Design(at, earliest_runs(plant, at, routes[0], range(len(steps)))))[1]:
            continue
        for route in routes:
            queues = [[n for n, step in enumerate(steps) if route[n] == it.id and not step.fixed] for it in at]
            for orders in product(*map(permutations, queues)):
                ranks = {step: rank for order in orders for rank, step in enumerate(order)}
                runs = earliest_runs(plant, at, route, [ranks.get(step, 0) for step in range(len(steps))])
                objectives, violations = evaluate(plant, Design(at, runs))
                assert not violations
                found.add(objectives)
    return found


def proven(plant, names, bounds=None):
    """The state of the proof and its values, with no design to start from."""
    presolve = Presolve(plant)
    prover = Prover(presolve.plant, Subproblem(names, presolve.reduced_bounds(bounds or {})), "cbc")
    finding = prover.prove([presolve.plant], math.inf, 60, never)
    return finding.state, finding.design and presolve.original_values(finding.design.objectives).pick(names)


def least(values, names, bounds):
    inside = (objectives.pick(names) for objectives in values if objectives.within(bounds))
    # Operations that take no time are parted by an instant, which must not break a tie.
    best = min(inside, key=lambda point: [round(value, 3) for value in point], default=None)
    return best and pytest.approx(best, abs=1e-3, rel=1e-9)


def tiny_shop(seed):
    shops = (random_shop(1000 * seed + attempt, parts=(2, 4), closed_time=False) for attempt in range(1000))
    return next(shop for shop in shops if 4 <= len(load_plant(shop).operations) <= 6)


@pytest.mark.parametrize("seed", range(20))
def test_the_proofs_are_the_enumerated_optima(seed):
    plant, dice = load_plant(tiny_shop(seed)), random.Random(seed)
    values = enumerated(plant)
    for name in OBJECTIVES:
        second, bounded = dice.sample([other for other in TURNS if other != name], 2)
        bound = dice.choice(sorted({objectives.of(bounded) for objectives in values})[:4]) - dice.choice([0, 0, 0.5])
        for names, bounds in (((name,), {}), ((name, second), {bounded: bound})):
            assert proven(plant, names, bounds) == ("closed", least(values, names, bounds)), (names, bounds)


def test_a_very_loose_bound_changes_nothing():
    shop = tiny_shop(115)
    shop["products"][0]["weight"] = 1e-5
    plant, names = load_plant(shop), ("makespan", "transport")
    assert proven(plant, names, {"tardiness": 1e12}) == ("closed", least(enumerated(plant), names, {}))


@pytest.mark.parametrize("weight", [1e5, 1e7, 1e9])
def test_heavy_orders_that_are_on_time_do_not_hide_a_light_one(weight):
    lots = [part(name, {"A": time}) for name, time in zip("PQRSTU", (5, 3, 4, 1, 1, 1), strict=True)]
    plant = instance([machine("A")], *lots)
    for order, due in zip(plant["products"], (4, 3, 99, 99, 99, 99), strict=True):
        order.update(due=due, weight=weight if due == 99 else 1)
    state, values = proven(load_plant(plant), ("tardiness",))
    assert (state, values) == ("closed", (4,)) or (weight, state) == (1e9, "imprecise")


def test_the_tiny_shops_without_closed_time_are_proven():
    cases = [shared_json(path) for path in sorted(shared("shop/tiny").glob("*.json"))]
    cases = [case for case in cases if not load_plant(case["instance"]).has_closed_time]
    assert cases
    for shop, probe in ((case["instance"], probe) for case in cases for probe in case["probes"]):
        name, optimum = probe["minimize"], pytest.approx(probe["optimum"])
        assert proven(load_plant(shop), (name,)) == ("closed", (optimum,)), shop["name"]
        result = swept(shop, objectives=(name,))
        assert (result["outcome"], result["designs"][0]["objectives"][name]) == ("optimal", optimum), shop["name"]


def test_a_changeover_is_quicker_by_way_of_a_third_group():
    lots = [part(group, {"A": 1}) | {"setup_group": group} for group in ("white", "grey")]
    plant = instance([machine("A", setup_group="black")], *lots)
    plant["changeovers"] = [{"time": 50}, {"from": "black", "to": "grey", "time": 2}, {"from": "grey", "time": 3}]
    assert proven(load_plant(plant), ("makespan", "idle")) == ("closed", (7, 5))


def test_operations_that_take_no_time_still_change_over():
    lots = [part(name, {"A": 0}) | {"setup_group": "red"} for name in "PQR"]
    plant = instance([machine("A", setup_group="black")], *lots, part("S", {"A": 1}) | {"setup_group": "black"})
    plant["changeovers"] = [{"time": 9}]
    assert proven(load_plant(plant), ("makespan",)) == ("closed", (10,))


@pytest.mark.parametrize(("x", "y"), [(0, 0), (100, 0), (0, 60), (100, 60)])
def test_free_machines_line_up_at_a_dock_in_any_corner_and_keep_the_margin(x, y):
    machines = [machine(name, 2, 2) for name in "AB"]
    rate = {"time_per_distance": 1, "cost_per_time": 1}
    plant = instance(machines, part("P", {"A": 3}, {"B": 4}), transport={"within": rate, "between": rate})
    plant["floor"] = {"width": 100, "depth": 60, "margin": 1.5, "docks": [{"id": "In", "x": x, "y": y}]}
    assert proven(load_plant(plant | {"receiving": "In"}), ("transport", "makespan")) == ("closed", (7, 14))


@pytest.mark.parametrize(("width", "expected"), [(9, (0,)), (8.9, None)])
def test_the_margin_is_kept_from_obstacles(width, expected):
    plant = instance([machine("A", 2, 2)], part("P", {"A": 3}))
    pillar = {"id": "Pillar", "x": 2.5, "y": 2, "width": 5, "depth": 1}
    plant["floor"] = {"width": width, "depth": 4, "margin": 1, "obstacles": [pillar]}
    assert proven(load_plant(plant), ("transport",)) == ("closed", expected)


def test_the_written_model_counts_work_before_time_0():
    plant = instance([machine("A"), machine("B")], part("P", {"A": 3, "B": 1}))
    plant["products"][0]["parts"][0]["operations"][0]["fixed"] = {"machine": "A", "start": -9, "end": -5}
    formulation = Formulation(load_plant(plant), {"makespan": 1.0}, {})
    assert formulation.minimise(math.inf, 10) == mip.OptimizationStatus.OPTIMAL
    assert formulation.value.x == pytest.approx(-5)


@pytest.mark.parametrize("cause", ["A has downtime", "A has a calendar", "A has no position"])
def test_what_the_model_cannot_hold_is_refused_and_left_to_the_heuristic(cause):
    plant = instance([machine("A")], part("P", {"A": 3}))
    if "downtime" in cause:
        plant["machines"][0]["down"] = [{"from": 1, "to": 2}]
    elif "calendar" in cause:
        plant |= {name: random_shop(0)[name] for name in ("units", "clock", "calendars")} | {"calendar": "Days"}
    else:
        plant["floor"]["aisles"] = [{"id": "Main", "x1": 0, "y1": 1, "x2": 4, "y2": 1, "width": 1}]
    assert settle_method(load_plant(plant), Options()).method == "nsga2"
    with pytest.raises(InputError, match=cause):
        cellwright.solve(plant, method="exact")
