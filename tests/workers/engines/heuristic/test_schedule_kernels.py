"""The shortcuts of the schedule kernels, held to a full timing."""

import random

import numpy as np
import pytest

import cellwright
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.control import never
from cellwright_workers.engines.heuristic.arrays import MAKESPAN, by_name
from cellwright_workers.engines.heuristic.pace import Paces
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.schedule.annealing import anneal_schedule
from cellwright_workers.engines.heuristic.schedule.tabu.search import search_makespan
from cellwright_workers.engines.heuristic.search.construction import dispatched, find_layout
from cellwright_workers.engines.heuristic.search.cost import CostEvaluator
from cellwright_workers.engines.heuristic.search.local_search.task import SearchTask
from cellwright_workers.engines.heuristic.search.non_delay import dispatch_without_delay
from cellwright_workers.engines.heuristic.search.workspace import Workspace
from tests.support.outside import shared_json


def random_shop(seed, rules=False, travel=0.5):
    """Four products of three parts. With `rules`, parts need others, and machines change over."""
    dice, names = random.Random(seed), "ABCDE"

    def lot(name, needs):
        steps = [{at: dice.randint(0, 9) for at in dice.sample(names, dice.choice([1, 1, 2]))} for _ in range(4)]
        extra = {"needs": needs, "setup_group": dice.choice("xyz")} if rules else {}
        return {"id": name, "operations": [{"id": str(n), "times": it} for n, it in enumerate(steps)], **extra}

    rate = {"time_per_distance": travel, "cost_per_time": 1}
    return {
        "floor": {"width": 9, "depth": 9},
        "cells": {"count": 1},
        "transport": {"within": rate, "between": rate},
        "machines": [{"id": name, "width": 1, "depth": 1} for name in names],
        "products": [
            {"id": it, "parts": [lot(f"{it}1", []), lot(f"{it}2", []), lot(f"{it}3", [f"{it}1"])]} for it in "PQRS"
        ],
        **({"changeovers": [{"to": "x", "time": 3}, {"time": 1}]} if rules else {}),
    }


def workspace_of(instance):
    workspace = Workspace(Problem(load_plant(instance)))
    find_layout(workspace, never)
    dispatched(workspace, by_name(completion=1))
    return workspace


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_the_tabu_search_keeps_its_order_and_its_times_right(seed, rules):
    workspace = workspace_of(random_shop(seed, rules))
    arrays = workspace.work, workspace.layout, workspace.schedule, workspace.best_schedule, workspace.graph
    first, count = workspace.genome().values[MAKESPAN], workspace.problem.operations
    record = search_makespan(*arrays, workspace.tabu, 0, 500, np.inf, 5, workspace.rng)
    assert record == pytest.approx(workspace.genome(schedule=workspace.best_schedule).values[MAKESPAN])
    assert record < first
    workspace.genome()
    assert workspace.graph.times.end[:count] == pytest.approx(workspace.times.end[:count])


@pytest.mark.parametrize("seed", range(10))
def test_a_cold_anneal_never_takes_a_worse_schedule(seed):
    workspace, weights = workspace_of(random_shop(seed)), by_name(completion=1, transport=0.5, idle=0.3)
    arrays = workspace.work, workspace.layout, workspace.schedule, workspace.graph, workspace.arrival_cost
    costs = []
    for _ in range(100):
        costs.append(CostEvaluator(weights).cost(workspace.genome().values))
        anneal_schedule(*arrays, weights, 30, 1e-12, workspace.problem.move_mix, workspace.rng)
    assert np.diff(costs).max() < 1e-6
    assert costs[-1] < costs[0]


def test_without_delay_the_lot_with_most_work_remaining_goes_first():
    # Q has 9 to do after A, so it takes A from 0 to 2 and ends at 11. After P's 5 it would end at 16.
    routes = {"P": [{"A": 5}], "Q": [{"A": 2}, {"B": 9}]}
    parts = [
        {"id": name, "operations": [{"id": str(n), "times": it} for n, it in enumerate(steps)]}
        for name, steps in routes.items()
    ]
    workspace = workspace_of(random_shop(0, travel=0) | {"products": [{"id": "Order", "parts": parts}]})
    workspace.schedule.order[:] = range(3)
    assert workspace.genome().values[MAKESPAN] == 16
    dispatch_without_delay(workspace, 0.0)
    assert workspace.genome().values[MAKESPAN] == 11


def test_path_relinking_nears_a_known_optimum_and_repeats_on_any_number_of_threads():
    options = {"method": "nsga2", "objectives": ["completion"], "generations": 10, "seed": 1, "time_limit": 10}
    one, two = (cellwright.solve(shared_json("public/instances/ft10.json"), **options, threads=n) for n in (1, 2))
    assert one["designs"] == two["designs"]
    assert one["designs"][0]["objectives"]["completion"] == pytest.approx(930, rel=0.01)


def test_a_stage_shrinks_on_a_slow_machine_unless_the_run_must_be_repeatable():
    paces = Paces(10, 100, has_rules=False, screens_schedule=False, screens_layout=False)
    for _ in range(50):
        paces.tabu.record(1000, 1000 * 3 * paces.tabu.usual)
    steps = {}
    for by_clock in (False, True):
        with SearchTask(CostEvaluator(by_name()), 5.0, 1.0, by_clock).steps(paces.tabu) as steps[by_clock]:
            assert paces.slowness == pytest.approx(3)
    assert steps[False] / steps[True] == pytest.approx(3, rel=0.01)
