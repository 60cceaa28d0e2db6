"""PyJobShop on CP-SAT, for one job shop. It runs in a process of its own: OR-Tools and CBC cannot share one.

python pyjobshop_peer.py INSTANCE SECONDS prints the schedule as JSON.
"""

import json
import sys
from itertools import pairwise
from pathlib import Path

from pyjobshop import Model


def main(path: str, seconds: str) -> None:
    instance, model = json.loads(Path(path).read_text()), Model()
    names = [machine["id"] for machine in instance["machines"]]
    machines, steps = {name: model.add_machine() for name in names}, []
    for part in instance["products"][0]["parts"]:
        job, tasks = model.add_job(), []
        for operation in part["operations"]:
            tasks.append(model.add_task(job))
            steps.append({"part": part["id"], "operation": operation["id"]})
            for name, duration in operation["times"].items():
                model.add_mode(tasks[-1], machines[name], int(duration))
        for earlier, later in pairwise(tasks):
            model.add_end_before_start(earlier, later)
    best = model.solve(time_limit=float(seconds), display=False, num_workers=2).best
    runs = zip(steps, best.tasks, strict=True)
    print(
        json.dumps(
            [{**step, "machine": names[task.resources[0]], "start": task.start, "end": task.end} for step, task in runs]
        )
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
