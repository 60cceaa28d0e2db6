"""PyJobShop on CP-SAT, for one shop with whole-number times and no travel or calendars.

It runs in a process of its own: OR-Tools and CBC cannot share one.
python pyjobshop_peer.py INSTANCE OBJECTIVE SECONDS prints the schedule as JSON, or null if it found none.
"""

import json
import math
import sys
from collections import defaultdict
from itertools import pairwise, permutations
from pathlib import Path
from typing import Any

from pyjobshop import Model

WEIGHTS = {"completion": "weight_total_flow_time", "makespan": "weight_makespan", "tardiness": "weight_total_tardiness"}


class Shop:
    def __init__(self, instance: dict[str, Any]) -> None:
        self.instance, self.model = instance, Model()
        self.machines = {machine["id"]: self.model.add_machine() for machine in instance["machines"]}
        self.steps: list[dict[str, str]] = []
        self.routes: dict[str, list[Any]] = defaultdict(list)
        self.candidates: dict[str, list[tuple[Any, str]]] = defaultdict(list)
        """By machine, the tasks that it can run and their setup groups."""
        for product in instance["products"]:
            job = self.model.add_job(weight=product.get("weight", 1), due_date=product.get("due"))
            for part in product["parts"]:
                self.add_route(job, part)
        for part in (part for product in instance["products"] for part in product["parts"]):
            for needed in part.get("needs", ()):
                self.model.add_end_before_start(self.routes[needed][-1], self.routes[part["id"]][0])
        if "changeovers" in instance:
            self.add_changeovers()

    def add_route(self, job: Any, part: dict[str, Any]) -> None:
        for operation in part["operations"]:
            task = self.model.add_task(job, earliest_start=part.get("release", 0))
            self.routes[part["id"]].append(task)
            self.steps.append({"part": part["id"], "operation": operation["id"]})
            for name, duration in operation["times"].items():
                self.model.add_mode(task, self.machines[name], int(duration))
                self.candidates[name].append((task, part.get("setup_group", part["id"])))
        for earlier, later in pairwise(self.routes[part["id"]]):
            self.model.add_end_before_start(earlier, later)

    def add_changeovers(self) -> None:
        """PyJobShop's machines have no state at first, so a task that ends at time 0 stands for it."""
        times = {(row["from"], row["to"]): int(row["time"]) for row in self.instance["changeovers"]}
        for machine in self.instance["machines"]:
            resource, tasks = self.machines[machine["id"]], self.candidates[machine["id"]]
            if "setup_group" in machine:
                state = self.model.add_task(latest_end=0)
                self.model.add_mode(state, resource, 0)
                tasks = [*tasks, (state, machine["setup_group"])]
            for (one, source), (other, target) in permutations(tasks, 2):
                if source != target and (time := times.get((source, target))):
                    self.model.add_setup_time(resource, one, other, time)


def main(path: str, objective: str, seconds: str) -> None:
    shop = Shop(json.loads(Path(path).read_text()))
    # The completion of one product is its makespan, which CP-SAT bounds better.
    is_makespan = objective == "completion" and len(shop.instance["products"]) == 1
    shop.model.set_objective(**{WEIGHTS["makespan" if is_makespan else objective]: 1})
    result, names = shop.model.solve(time_limit=float(seconds), display=False, num_workers=2), list(shop.machines)
    runs = [
        {**step, "machine": names[task.resources[0]], "start": task.start, "end": task.end}
        for step, task in zip(shop.steps, result.best.tasks, strict=False)
    ]
    print(json.dumps(runs if math.isfinite(result.objective) else None))


if __name__ == "__main__":
    main(*sys.argv[1:])
