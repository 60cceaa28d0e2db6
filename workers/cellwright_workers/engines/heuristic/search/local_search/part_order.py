"""Anneal the order in which whole parts are dispatched, then polish single operations."""

from collections.abc import Iterator

import numpy as np

from cellwright_workers.engines.heuristic.schedule.dispatch import anneal_parts
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.local_search.staged import anneal_in_stages
from cellwright_workers.engines.heuristic.search.local_search.task import Errand, cooled
from cellwright_workers.engines.heuristic.search.workspace import Workbench

TEMPERATURES = (3.0, 0.15)
POLISH = 0.3


def anneal_part_order(bench: Workbench, errand: Errand) -> Iterator[Genome]:
    problem, work, weights = bench.problem, bench.work, errand.goal.stakes
    best = bench.genome()
    finishes = bench.times.end[work.first_operation[1:] - 1]
    parts, greed = np.argsort(finishes, kind="stable"), problem.greed(weights)
    ordering = errand._replace(effort=errand.effort * (1 - POLISH))
    steps, lowest = ordering.steps(problem.dispatch_step), np.inf
    for along in ordering.stages():
        temperature = problem.time_price(weights) * problem.mean_duration * cooled(TEMPERATURES, along)
        anneal_parts(
            work,
            bench.layout,
            parts,
            bench.schedule,
            bench.agenda,
            bench.times,
            greed,
            weights,
            steps,
            temperature,
            bench.dice,
        )
        bench.evaluations += steps
        bench.dispatch(bench.agenda.best_parts, greed)
        yield (genome := bench.genome())
        if errand.goal.price(genome.values) < lowest:
            best, lowest = genome, errand.goal.price(genome.values)
    bench.load(best)
    yield from anneal_in_stages(bench, errand._replace(effort=errand.effort * POLISH, heat=0.5))
