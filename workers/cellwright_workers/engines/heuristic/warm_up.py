"""Compile the kernels, or load them from the cache, before any clock starts.

Compiling takes most of a minute, so the layout kernels and the schedule kernels get a process each.
"""

import contextlib
import fcntl
import subprocess
import sys
from functools import cache

from cellwright_schemas.model.plant import Cells, Floor, Machine, Operation, Part, Plant, Product, Rate, Transport
from cellwright_workers.engines.control import never
from cellwright_workers.engines.heuristic.kernel_cache import readiness_mark
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.construction import close_up, dispatched, find_layout
from cellwright_workers.engines.heuristic.search.cost import Goal
from cellwright_workers.engines.heuristic.search.local_search.critical_path import shorten_critical_path
from cellwright_workers.engines.heuristic.search.local_search.part_order import anneal_part_order
from cellwright_workers.engines.heuristic.search.local_search.staged import anneal_in_stages
from cellwright_workers.engines.heuristic.search.local_search.task import Errand
from cellwright_workers.engines.heuristic.search.local_search.whole import anneal_as_one
from cellwright_workers.engines.heuristic.search.variation import mutated
from cellwright_workers.engines.heuristic.search.workspace import Workbench

_ERRAND = Errand(Goal((1.0, 1.0, 1.0)), 1e-4, 1.0, by_clock=False)


@cache
def warm_up() -> None:
    mark = readiness_mark()
    with contextlib.ExitStack() as stack:
        if not mark.exists():
            # Workers that start together compile once between them.
            fcntl.flock(stack.enter_context(mark.with_suffix(".lock").open("w")), fcntl.LOCK_EX)
        if not mark.exists():
            with subprocess.Popen([sys.executable, "-P", "-m", __name__], stdin=subprocess.DEVNULL):
                _run_layout_kernels()
        _run_layout_kernels()
        _run_schedule_kernels()
        mark.touch()


def _bench(transport: Transport) -> Workbench:
    part = Part("part", (Operation("first", {"a": 1.0}), Operation("second", {"b": 1.0})))
    machines = (Machine("a", 1.0, 1.0), Machine("b", 1.0, 1.0))
    bench = Workbench(
        Problem(Plant(Floor(3.0, 3.0), Cells(1), machines, (Product("product", (part,)),), transport=transport))
    )
    bench.schedule.order[:] = bench.schedule.option[:] = range(2)
    return bench


def _run_layout_kernels() -> None:
    bench = _bench(Transport(Rate(1.0, 1.0)))
    find_layout(bench, never)
    close_up(bench)
    mutated(bench, bench.genome())
    list(anneal_in_stages(bench, _ERRAND._replace(goal=Goal((0.0, 1.0, 0.0)))))
    list(anneal_as_one(bench, _ERRAND))


def _run_schedule_kernels() -> None:
    bench = _bench(Transport())
    dispatched(bench, _ERRAND.goal.weights)
    list(anneal_part_order(bench, _ERRAND))
    list(shorten_critical_path(bench, _ERRAND))


if __name__ == "__main__":
    _run_schedule_kernels()
