"""A first good layout of a crowded floor."""

from itertools import count, islice
from typing import NamedTuple

from cellwright_workers.engines.control import Deadline, StopRule
from cellwright_workers.engines.heuristic.search.construction import repair_layout
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.local_search.staged import anneal_in_stages
from cellwright_workers.engines.heuristic.search.local_search.task import SearchTask
from cellwright_workers.engines.heuristic.search.slicing import sliced_layout
from cellwright_workers.engines.heuristic.search.workspace import Workspace

TRY_EFFORT, GROUPING_SHARE = 0.25, 0.3
NEAR_ENOUGH = 1.4


class Sliced(NamedTuple):
    genome: Genome
    is_good: bool
    """Whether it costs little more than a layout in which machines may overlap."""


def slice_floor(start: Genome, task: SearchTask, stop: StopRule, workspace: Workspace) -> Sliced:
    """Group the machines in the hot part of an anneal, and cut a plan for those cells. Again, until one is good."""
    grouping = task._replace(effort=min(workspace.problem.packing_effort, task.effort), by_clock=False)
    stages, cost, best = int(GROUPING_SHARE * grouping.effort / grouping.stage_seconds), task.evaluator.cost, start
    clock, usual_try = Deadline(task.effort), TRY_EFFORT + GROUPING_SHARE * grouping.effort
    for tries in count():
        if tries and (clock.elapsed if task.by_clock else tries * usual_try) >= task.effort:
            break
        workspace.load(start)
        for _ in islice(anneal_in_stages(workspace, grouping, softness=1.0), stages):
            if stop():
                return Sliced(best, False)
        relaxed = cost(workspace.genome().values)
        if layout := sliced_layout(workspace, min(TRY_EFFORT, task.effort), stop, task.by_clock):
            workspace.layout = layout
            if repair_layout(workspace, TRY_EFFORT, stop):
                best = min(best, workspace.genome(), key=lambda genome: cost(genome.values))
        if cost(best.values) <= NEAR_ENOUGH * relaxed:
            return Sliced(best, True)
    return Sliced(best, False)
