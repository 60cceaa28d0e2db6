"""The kernels that anneal a sequence pair take shortcuts. These hold them to the checker."""

import math

import numpy as np
import pytest
from numba import njit

from cellwright_schemas.model.obstructions import obstructions
from cellwright_schemas.model.rules import evaluate
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.heuristic.arrays import TRANSPORT, by_name
from cellwright_workers.engines.heuristic.layout.annealing import anneal_layout
from cellwright_workers.engines.heuristic.layout.estimate import estimated_change, spread
from cellwright_workers.engines.heuristic.layout.initial import rough_layout
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.construction import dispatched
from cellwright_workers.engines.heuristic.search.genome import design_of, layout_copy
from cellwright_workers.engines.heuristic.search.workspace import Workspace
from tests.support.plants import random_instance

PLANTS = [load_plant(random_instance(seed, machines=(3, 9), operations=16)) for seed in range(60)]
POSSIBLE = [seed for seed, plant in enumerate(PLANTS) if not obstructions(plant, {})]


@njit
def estimate(new, old, matrix):
    """A helper of kernels cannot be called from Python."""
    return estimated_change(new, old, matrix)


def roughly_laid_out(seed):
    workspace = Workspace(problem := Problem(PLANTS[seed]))
    workspace.seed(seed)
    workspace.layout = rough_layout(problem.plant, problem.site, workspace.random)
    dispatched(workspace, by_name(completion=1))
    return workspace, *workspace.gather_flows(1.0)


@pytest.mark.parametrize("slack", [0.0, math.inf])
@pytest.mark.parametrize("seed", POSSIBLE)
def test_a_walk_knows_the_overlap_and_the_cost_of_where_it_has_been(seed, slack):
    workspace, links, mean_flow = roughly_laid_out(seed)
    arrays = workspace.site, workspace.layout, workspace.walk, workspace.best_layout, workspace.flows
    for stage, penalty in enumerate(np.geomspace(0.1, 1e3, 8) * (unit := mean_flow or 1.0)):
        broken, lowest = anneal_layout(
            *arrays, workspace.places.matrix, links, 200, unit, slack, penalty, 0.5, stage % 4, workspace.rng
        )
        assert broken == pytest.approx(workspace.violation(), abs=1e-6)
        if lowest < math.inf:
            design = design_of(workspace.problem, workspace.genome(workspace.best_layout))
            objectives, violations = evaluate(PLANTS[seed], design)
            assert (objectives.of("transport"), violations) == (pytest.approx(lowest, abs=1e-4), [])
    assert not np.any(workspace.places.matrix)


@pytest.mark.parametrize("seed", POSSIBLE[:15])
def test_the_estimate_is_exact_where_no_machine_gives_way(seed):
    (workspace, links, _), dice = roughly_laid_out(seed), np.random.default_rng(seed)
    old, new = workspace.layout, layout_copy(workspace.layout)
    new.x[:2] += dice.normal(size=2)
    new.y[1] += dice.normal()
    new.cell[2] = (new.cell[2] + 1) % workspace.site.cell_count
    spread.py_func(workspace.flows, links, workspace.places.matrix, 1.0)
    change = workspace.genome(new).values[TRANSPORT] - workspace.genome(old).values[TRANSPORT]
    assert estimate(new, old, workspace.places.matrix) == pytest.approx(change)
