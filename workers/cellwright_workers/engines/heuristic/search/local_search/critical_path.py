"""Tabu search on the critical path, where completion is one product's makespan."""

import math
from collections.abc import Iterator

from cellwright_workers.engines.heuristic.schedule.makespan_tabu import search_makespan
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.local_search.task import Errand
from cellwright_workers.engines.heuristic.search.workspace import Workbench

TENURES = (3, 10)


def shorten_critical_path(bench: Workbench, errand: Errand) -> Iterator[Genome]:
    bench.tabu.order_ban[:] = bench.tabu.option_ban[:] = 0
    steps, record, tenure = errand.steps(bench.problem.tabu_step), math.inf, int(bench.random.integers(*TENURES))
    for stage, _ in enumerate(errand.stages()):
        record = search_makespan(
            bench.work,
            bench.layout,
            bench.schedule,
            bench.best_schedule,
            bench.graph,
            bench.tabu,
            stage * steps,
            steps,
            record,
            tenure,
            bench.dice,
        )
        bench.evaluations += steps
        yield bench.genome(schedule=bench.best_schedule)
