"""Tabu search on the critical path, where the latest finish is all that counts."""

import math
from collections.abc import Iterator

from cellwright_workers.engines.heuristic.schedule.makespan_tabu import search_makespan
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.local_search.task import SearchTask
from cellwright_workers.engines.heuristic.search.workspace import Workspace

TENURES = (3, 10)


def shorten_critical_path(workspace: Workspace, task: SearchTask) -> Iterator[Genome]:
    workspace.tabu.order_ban[:] = workspace.tabu.option_ban[:] = 0
    steps, record, tenure = task.steps(workspace.problem.tabu_step), math.inf, int(workspace.random.integers(*TENURES))
    for stage, _ in enumerate(task.stages()):
        record = search_makespan(
            workspace.work,
            workspace.layout,
            workspace.schedule,
            workspace.best_schedule,
            workspace.graph,
            workspace.tabu,
            stage * steps,
            steps,
            record,
            tenure,
            workspace.rng,
        )
        workspace.evaluations += steps
        yield workspace.genome(schedule=workspace.best_schedule)
