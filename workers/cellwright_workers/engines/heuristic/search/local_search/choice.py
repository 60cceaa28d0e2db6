"""Which local search suits a plant and a goal."""

from collections.abc import Callable, Iterator

from numpy.random import Generator

from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.cost import Goal
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.local_search.critical_path import shorten_critical_path
from cellwright_workers.engines.heuristic.search.local_search.part_order import anneal_part_order
from cellwright_workers.engines.heuristic.search.local_search.staged import anneal_in_stages
from cellwright_workers.engines.heuristic.search.local_search.task import Errand
from cellwright_workers.engines.heuristic.search.local_search.whole import anneal_as_one
from cellwright_workers.engines.heuristic.search.workspace import Workbench

Recipe = Callable[[Workbench, Errand], Iterator[Genome]]
SMALL = 40
"""Up to this many operations, timing each layout move in full pays."""


def choose_recipe(problem: Problem, goal: Goal, random: Generator) -> Recipe:
    completion, transport, idle = goal.stakes
    odds: dict[Recipe, float] = {anneal_in_stages: 1.0}
    if problem.operations <= SMALL and (completion or idle or problem.flexible):
        odds[anneal_as_one] = 6.0 if problem.layout_matters else 1.0
    if completion and not (idle or transport * problem.mean_fare) and len(problem.work.weight) == 1:
        odds[shorten_critical_path] = 1.0 if problem.layout_matters else 30.0
    elif completion and not problem.layout_matters:
        odds[anneal_part_order] = 0.3 if problem.flexible else 4.0
    recipes, total = list(odds), sum(odds.values())
    return recipes[random.choice(len(recipes), p=[share / total for share in odds.values()])]
