"""Which local search suits a plant and an objective."""

from collections.abc import Callable, Iterator

from numpy.random import Generator

from cellwright_workers.engines.heuristic.arrays import RELOCATION, TARDINESS
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.cost import CostEvaluator
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.local_search.critical_path import shorten_critical_path
from cellwright_workers.engines.heuristic.search.local_search.part_order import anneal_part_order
from cellwright_workers.engines.heuristic.search.local_search.sequencing import anneal_single_machine
from cellwright_workers.engines.heuristic.search.local_search.staged import anneal_in_stages
from cellwright_workers.engines.heuristic.search.local_search.task import SearchTask
from cellwright_workers.engines.heuristic.search.local_search.whole import anneal_jointly
from cellwright_workers.engines.heuristic.search.workspace import Workspace

LocalSearch = Callable[[Workspace, SearchTask], Iterator[Genome]]
FEW_FOR_TARDINESS = 400
"""Up to this many operations, moves of single operations have time enough to reorder whole lots."""
SMALL = 40
"""Up to this many operations, timing each layout move in full pays."""


def choose_local_search(problem: Problem, evaluator: CostEvaluator, random: Generator) -> LocalSearch:
    weights = evaluator.linear_weights
    finish_cost = problem.finish_cost(weights)
    odds: dict[LocalSearch, float] = {anneal_in_stages: 1.0}
    if problem.operations <= SMALL and (problem.time_price(weights) or problem.flexible):
        odds[anneal_jointly] = (
            6.0 if problem.layout_matters and not (problem.needs_placement or weights[RELOCATION]) else 1.0
        )
    if problem.is_single_machine and problem.time_price(weights):
        odds[anneal_single_machine] = 30.0
    elif problem.is_makespan(weights):
        odds[shorten_critical_path] = 1.0 if problem.layout_matters else 30.0
    elif weights[TARDINESS] and problem.operations <= FEW_FOR_TARDINESS:
        odds[anneal_part_order] = 0.05
    elif finish_cost and not problem.layout_matters:
        odds[anneal_part_order] = 0.3 if problem.flexible else 4.0
    searches, total = list(odds), sum(odds.values())
    return searches[random.choice(len(searches), p=[share / total for share in odds.values()])]
