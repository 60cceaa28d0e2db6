"""The exact engine: python -m benchmarks.exact DATA [SUITE]..."""

import math
import multiprocessing
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import Any

import click

import cellwright
from benchmarks.common import OBJECTIVES, checked_points, header, load, row
from benchmarks.harness import CELLWRIGHT, Service, eventually, free_port
from benchmarks.plain_model import PlainModel
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.heuristic.warm_up import warm_up

PLANTS = ("small", "small-staggered", "medium", "large")
AMPLE = {"method": "exact", "time_limit": 3600, "seed": 1}
PATIENCE = 30
"""The plain model is stopped once it has taken this many times as long as ours."""


def proven(instance: Any, **options: Any) -> tuple[Any, float]:
    started = time.monotonic()
    result = cellwright.solve(instance, **AMPLE, **options)
    seconds = time.monotonic() - started
    checked_points(instance, result)
    if result["outcome"] not in ("optimal", "infeasible"):
        raise AssertionError(result["subproblems"])
    return result, seconds


def agree(found: float | None, expected: float | None) -> None:
    if (found is None) != (expected is None) or not math.isclose(found or 0, expected or 0, abs_tol=1e-3):
        raise AssertionError(f"Found {found}, but expected {expected}.")


def probes(data: Path) -> None:
    header("Plant", "Probes proven alike", "Slowest, s")
    for name in PLANTS:
        times = []
        for probe in load(data / f"reference/{name}.json")["probes"]:
            result, seconds = proven(
                load(data / f"instances/{name}.json"), objectives=[probe["minimize"]], bounds=probe["bounds"]
            )
            agree(
                next((design["objectives"][probe["minimize"]] for design in result["designs"]), None), probe["optimum"]
            )
            times.append(seconds)
        row(name, len(times), f"{max(times):.1f}")


def sweeps(data: Path) -> None:
    header("Plant", "Whole sweep, s", "Subproblems", "Solved, not answered by another", "Designs")
    for name in PLANTS:
        result, seconds = proven(load(data / f"instances/{name}.json"))
        boxes = result["subproblems"]
        row(name, f"{seconds:.1f}", len(boxes), sum(not box["answered_by"] for box in boxes), len(result["designs"]))


def plain_optimum(instance: Any, question: tuple[str, dict[str, float]]) -> float | None:
    return PlainModel(load_plant(instance)).optimum(*question)


def plain(data: Path) -> None:
    """The plain model gets both cores too, and our grid's levels for nothing."""
    instance = load(data / "instances/medium.json")
    result, ours = proven(instance)
    levels = [sorted({box["bounds"].get(name, math.inf) for box in result["subproblems"]}) for name in OBJECTIVES[1:]]
    grid = [
        {name: level for name, level in zip(OBJECTIVES[1:], box, strict=True) if level < math.inf}
        for box in product(*levels)
    ]
    questions = [*((name, {}) for name in OBJECTIVES[1:]), *(("completion", bounds) for bounds in grid)]
    started = time.monotonic()
    with multiprocessing.Pool(2) as pool:
        runs = [pool.apply_async(plain_optimum, (instance, question)) for question in questions]
        for run in runs:
            run.wait(max(started + PATIENCE * ours - time.monotonic(), 0))
        theirs = time.monotonic() - started
        answers = [(question, run.get()) for question, run in zip(questions, runs, strict=True) if run.ready()]
    for (name, bounds), answer in answers:
        box = next(box for box in result["subproblems"] if (box["minimize"], box["bounds"]) == (name, bounds))
        agree(box["objectives"] and box["objectives"][name], answer)
    header("medium", "Ours, s", "Plain model and grid, s", "Of which it finished", "Ratio")
    ratio = f"{theirs / ours:.0f}" if len(answers) == len(questions) else f"over {PATIENCE}"
    row(f"{len(questions)} subproblems", f"{ours:.1f}", f"{theirs:.1f}", len(answers), ratio)


def workers(data: Path) -> None:
    instance, port, times = load(data / "instances/large.json"), free_port(), []
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(Path(folder), redis_url=f"redis://127.0.0.1:{port}") as service,
    ):
        service.spawn("redis-server", "--bind", "127.0.0.1", "--port", str(port), "--dir", folder)
        service.spawn(*CELLWRIGHT, "gateway")
        for count in (1, 2):
            service.spawn(*CELLWRIGHT, "worker", "--queue", "exact", "--slots", "1", "--threads", "1")
            eventually(lambda count=count: service.load().get("exact", {}).get("warm_slots") == count)
            started = time.monotonic()
            result = service.client.solve(instance, **AMPLE)
            times.append(time.monotonic() - started)
            if result["outcome"] != "optimal" or not checked_points(instance, result):
                raise AssertionError(result["subproblems"])
    header("large", "One worker, s", "Two workers, s", "Ratio")
    row("whole sweep", *(f"{seconds:.1f}" for seconds in times), f"{times[0] / times[1]:.2f}")


SUITES = {suite.__name__: suite for suite in (probes, sweeps, plain, workers)}


@click.command()
@click.argument("data", type=click.Path(exists=True, path_type=Path))
@click.argument("suites", nargs=-1, type=click.Choice(list(SUITES)))
def main(data: Path, suites: tuple[str, ...]) -> None:
    """DATA is a folder with instances/ and reference/."""
    warm_up()
    for suite in suites or SUITES:
        SUITES[suite](data)


if __name__ == "__main__":
    main()
