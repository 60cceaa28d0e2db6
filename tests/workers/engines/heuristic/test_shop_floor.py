"""The heuristic under the shop-floor rules: its kernels against the checker, and its searches against enumeration."""

import numpy as np
import pytest

import cellwright
from cellwright_schemas.model.options import HEURISTICS
from cellwright_schemas.model.rules import evaluate
from cellwright_schemas.model.timing import retimed
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.control import never
from cellwright_workers.engines.heuristic.arrays import by_name
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.schedule.annealing import anneal_schedule
from cellwright_workers.engines.heuristic.search.construction import dispatched, find_layout
from cellwright_workers.engines.heuristic.search.cost import CostEvaluator
from cellwright_workers.engines.heuristic.search.genome import design_of
from cellwright_workers.engines.heuristic.search.local_search.critical_path import shorten_critical_path
from cellwright_workers.engines.heuristic.search.local_search.task import SearchTask
from cellwright_workers.engines.heuristic.search.variation import crossed, mutated
from cellwright_workers.engines.heuristic.search.workspace import Workspace
from tests.support.outside import second_opinion, shared_json
from tests.support.shops import random_shop

ALL = by_name(completion=1, transport=1, idle=1, makespan=1, tardiness=1)


def started(document, seed):
    workspace = Workspace(Problem(load_plant(document)))
    workspace.seed(seed)
    find_layout(workspace, never)
    return workspace, dispatched(workspace, ALL)


def check(workspace, genome):
    problem = workspace.problem
    plant, design = problem.presolve.original, design_of(problem, genome)
    objectives, violations = evaluate(plant, design)
    assert violations == []
    instants = [run[2:] for run in design.operations if run.start == run.end]
    if len(set(instants)) < len(instants):
        # A design does not say in which order these come, so timing it anew may find a better one.
        return
    assert objectives == pytest.approx(problem.presolve.original_values(genome.values), abs=1e-4)
    # Nothing starts later than the plain-Python rule of time allows.
    assert evaluate(plant, retimed(plant, design))[0] == pytest.approx(objectives, abs=1e-4)


@pytest.mark.parametrize("seed", range(90))
def test_the_kernels_agree_with_the_checker(seed):
    workspace, first = started(random_shop(seed, parts=(2, 9), closed_time=seed % 3, pinned=seed % 4), seed)
    genome, operations = first, workspace.problem.operations
    for _ in range(6):
        check(workspace, genome)
        workspace.load(mutated(workspace, crossed(workspace, genome, first)))
        check(workspace, workspace.genome())
        arrays = workspace.work, workspace.layout, workspace.schedule, workspace.graph, workspace.arrival_cost
        anneal_schedule(*arrays, ALL, 300, 200.0, np.array([*[0.15] * 5, 0.3, 2]), workspace.rng)
        genome = workspace.genome()
        # What was re-timed move by move is what decoding gives.
        assert workspace.graph.times.end[:operations] == pytest.approx(workspace.times.end[:operations])


@pytest.mark.parametrize("seed", range(30))
def test_the_tabu_search_agrees_with_the_checker(seed):
    document = random_shop(seed, parts=(4, 12), closed_time=False)
    for lot in (lot for product in document["products"] for lot in product["parts"]):
        lot.pop("transfer_batch", None)
        lot["operations"][0].pop("fixed", None)
    workspace, first = started(document, seed)
    evaluator = CostEvaluator(by_name(makespan=1))
    assert workspace.problem.is_makespan(evaluator.weights)
    *_, best = shorten_critical_path(workspace, SearchTask(evaluator, 0.003, 1.0, by_clock=False))
    check(workspace, best)
    check(workspace, workspace.genome())
    assert evaluator.cost(best.values) <= evaluator.cost(first.values)


@pytest.mark.parametrize("number", range(1, 17))
def test_the_enumerated_optima_of_the_tiny_shops(number):
    tiny = shared_json(f"shop/tiny/tiny-{number}.json")
    for probe in tiny["probes"]:
        name = probe["minimize"]
        options = {"method": "nsga2", "generations": 1, "population": 4, "seed": 1, "time_limit": 60}
        (design,) = cellwright.solve(tiny["instance"], objectives=[name], **options)["designs"]
        assert design["objectives"][name] == pytest.approx(probe["optimum"], abs=1e-3)


@pytest.mark.parametrize("method", HEURISTICS)
def test_free_machines_and_calendars_get_cells_floor_and_schedule_at_once(method, tmp_path):
    shop = random_shop(5, parts=(8, 8), pinned=False) | {"calendar": "Days"}
    result = cellwright.solve(shop, method=method, generations=2, seed=1)
    assert result["objectives"] == ["tardiness", "transport", "idle"]
    assert list(result["designs"][0]["objectives"]) == ["completion", "transport", "idle", "tardiness"]
    assert not second_opinion(shop, result, tmp_path)
