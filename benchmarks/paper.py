"""Every figure of docs/paper.md: python -m benchmarks.paper"""

import math
import subprocess
import time
from pathlib import Path

from benchmarks.common import header, load, row
from benchmarks.harness import CELLWRIGHT
from cellwright_schemas.model.options import HEURISTICS, Options
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.control import Progress
from cellwright_workers.runners.solving import solve
from tests.support.plants import STAGGERED_FRONT

PLANT = Path(__file__).parents[1] / "examples" / "small-staggered.json"
COMMANDS = (
    "study compare --time-limit 1",
    "study sensitivity --parameters machine_depth,weights,between_cost --scale 0.8,1.2",
    "study sensitivity --parameters capacity --values 1,2",
    "study ablation --time-limit 5",
)


def seconds_to_recover(method: str, seed: int, front: set[tuple[float, ...]]) -> float:
    started, times = time.monotonic(), [math.inf]

    def watch(progress: Progress) -> None:
        if {tuple(round(value, 4) for value in point) for point in progress.points} == front:
            times.append(time.monotonic() - started)

    solve(load_plant(load(PLANT)), Options(method, time_limit=5, seed=seed, threads=1), lambda: len(times) > 1, watch)
    return min(times)


def main() -> None:
    front = set(STAGGERED_FRONT)
    header("Method", f"Seconds to find all {len(front)} points, slowest of ten seeds")
    for method in HEURISTICS:
        row(method, f"{max(seconds_to_recover(method, seed, front) for seed in range(1, 11)):.1f}")
    for command in COMMANDS:
        print(f"\n$ cellwright {command}", flush=True)
        subprocess.run(
            [*CELLWRIGHT, *command.split(), str(PLANT), "--seed", "1"], check=True, stderr=subprocess.DEVNULL
        )


if __name__ == "__main__":
    main()
