"""Seeded random plants: the kernels against the checker, and both engines against the plain model."""

import math
import random

import mip
import pytest

import cellwright
from benchmarks.plain_model import PlainModel
from cellwright_schemas.model.objectives import PAPER_OBJECTIVES
from cellwright_schemas.model.obstructions import obstructions
from cellwright_schemas.model.rules import evaluate
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.control import never
from cellwright_workers.engines.exact import partitions, prover
from cellwright_workers.engines.exact.subproblem import Subproblem, margin
from cellwright_workers.engines.heuristic.arrays import by_name
from cellwright_workers.engines.heuristic.layout.annealing import separate
from cellwright_workers.engines.heuristic.layout.initial import rough_layout
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.construction import dispatched
from cellwright_workers.engines.heuristic.search.genome import design_of
from cellwright_workers.engines.heuristic.search.variation import mutated
from cellwright_workers.engines.heuristic.search.workspace import Workspace
from tests.support.plants import points, random_instance


def possible(count, **size):
    seeds = (seed for seed in range(10 * count) if not obstructions(load_plant(random_instance(seed, **size)), {}))
    return [next(seeds) for _ in range(count)]


@pytest.mark.parametrize("seed", possible(60, machines=(2, 8), operations=14))
def test_the_kernels_agree_with_the_checker(seed):
    plant = load_plant(random_instance(seed, machines=(2, 8), operations=14))
    workspace = Workspace(Problem(plant))
    workspace.seed(seed)
    for attempt in range(12):
        workspace.layout = rough_layout(workspace.problem.plant, workspace.problem.site, workspace.random)
        if attempt % 3:
            separate(workspace.site, workspace.layout, workspace.walk, attempt % 4, workspace.rng)
        genome = dispatched(workspace, by_name(completion=1, transport=1, idle=1))
        for _ in range(5):
            objectives, violations = evaluate(plant, design_of(workspace.problem, genome))
            assert objectives == pytest.approx(workspace.problem.presolve.original_values(genome.values), abs=1e-6)
            assert bool(violations) == bool(workspace.violation()), violations
            genome = mutated(workspace, genome)


def tight_optimum(plant, subproblem, cutoff=math.inf):
    pieces = [piece for shard in partitions.shards(plant) for piece in shard]
    finding = prover.Prover(plant, subproblem, "cbc").prove(pieces, cutoff, 600, never)
    assert finding.state == "closed"
    return finding.design and finding.lower_bound


@pytest.mark.parametrize("seed", possible(60))
def test_every_strengthening_keeps_the_plain_models_optimum(seed, monkeypatch):
    if seed % 2:
        # Tiny plants would never be split or screened.
        monkeypatch.setattr(partitions, "FEWEST", 1)
        monkeypatch.setattr(prover, "FEWEST_SCREENED", 1)
        monkeypatch.setattr(prover, "NODES_BEFORE_BRANCHING", 1)
    plant, dice = load_plant(random_instance(seed)), random.Random(seed)
    plain = PlainModel(plant, mip.HIGHS)
    ideal = {name: plain.optimum(name, {}) for name in PAPER_OBJECTIVES}
    for name in PAPER_OBJECTIVES:
        bounds = {
            other: (ideal[other] or 0) * dice.uniform(1, 1.4) + 0.01 for other in PAPER_OBJECTIVES if other != name
        }
        for box, expected in (({}, ideal[name]), (bounds, plain.optimum(name, bounds))):
            subproblem, wanted = Subproblem((name,), box), pytest.approx(expected, abs=1e-3)
            found = tight_optimum(plant, subproblem)
            assert found == wanted
            if found:
                assert tight_optimum(plant, subproblem, found + margin(found)) == wanted


@pytest.mark.parametrize("seed", possible(18))
def test_the_heuristic_never_beats_a_proven_design(seed):
    plant = random_instance(seed)
    exact = cellwright.solve(plant, method="exact", grid=3, seed=seed, time_limit=600)
    guess = cellwright.solve(
        plant, method="nsga2", generations=4, seed=seed, time_limit=60 if exact["designs"] else 0.2
    )
    assert exact["outcome"] == ("optimal" if guess["designs"] else "infeasible")
    for proven in points(exact):
        for point in points(guess):
            gains = [a - b for a, b in zip(proven, point, strict=True)]
            assert min(gains) < -1e-7 or max(gains) < 1e-3, (proven, point)
