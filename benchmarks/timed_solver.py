"""A solver in a process of its own, for measuring memory and for running another release.

Each line of input is `[instance, options]`; each line of output has the result and what the call took.
"""

import json
import sys
import time
from resource import RUSAGE_CHILDREN, RUSAGE_SELF, getrusage
from typing import Any

import cellwright

try:
    from cellwright_workers.engines.heuristic.warm_up import warm_up
except ModuleNotFoundError:  # Release 1.0.
    from cellwright_workers.heuristic.warm_up import warm_up


def measured(instance: Any, options: dict[str, Any]) -> dict[str, Any]:
    started, firsts = time.monotonic(), []

    def watch(progress: Any) -> None:
        if progress["designs"]:
            firsts.append(time.monotonic() - started)

    result = cellwright.solve(instance, on_progress=watch, **options)
    seconds = time.monotonic() - started
    peak = max(getrusage(who).ru_maxrss for who in (RUSAGE_SELF, RUSAGE_CHILDREN))
    return {"result": result, "first": min([seconds, *firsts]), "seconds": seconds, "megabytes": peak / 1024}


def main() -> None:
    warm_up()
    print("{}", flush=True)
    for line in sys.stdin:
        print(json.dumps(measured(*json.loads(line))), flush=True)


if __name__ == "__main__":
    main()
