"""Quality against time, beside release 1.0 and PyJobShop: python -m benchmarks.sooner DATA [SUITE]..."""

import math
import sys
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from types import SimpleNamespace
from typing import Any

import click
from matplotlib.figure import Figure

from benchmarks.common import checked_best, checked_points, header, load, row
from benchmarks.heuristic import Classic, best_known, pyjobshop, score
from benchmarks.release import release_environment
from benchmarks.shop import Solver, fresh_solver

PLANTS = ("brownfield-24", "plant-30", "plant-60", "plant-150")
LIMITS = (2, 6, 20)
PLOTTED_PLANT, PLOTTED_SHOP = "plant-60", "ta41js"
TODAY, RELEASE = "Cellwright", "Release 1.0"


def scores(run: SimpleNamespace, solver: str, name: str, seconds: float, seeds: Iterable[int]) -> list[float]:
    """The medians of hypervolume and of shortfall."""
    instance, yardstick = (load(run.data / f"{folder}/{name}.json") for folder in ("instances", "reference"))
    results = (run.solvers[solver](instance, method="nsga2", time_limit=seconds, seed=seed)["result"] for seed in seeds)
    found = [score(yardstick["points"], checked_points(instance, result)) for result in results]
    return list(map(median, zip(*found, strict=True)))


def thirds(run: SimpleNamespace) -> None:
    header("Plant", "Hypervolume in 20 s", "Shortfall", "Release 1.0 in 60 s", "Shortfall", "Ratio of hypervolumes")
    for name in PLANTS:
        ours, theirs = scores(run, TODAY, name, 20, run.seeds), scores(run, RELEASE, name, 60, run.release_seeds)
        row(name, *(f"{value:.3f}" for value in (*ours, *theirs, ours[0] / theirs[0])))


def makespans(run: SimpleNamespace, solve: Solver, shop: Classic, seconds: float) -> list[float]:
    instance, options = load(shop.path), {"method": "nsga2", "objectives": [shop.objective], "time_limit": seconds}
    return [
        checked_best(instance, solve(instance, **options, seed=seed)["result"], shop.objective) for seed in run.seeds
    ]


def hard(run: SimpleNamespace) -> None:
    header("Instance, 30 s", "Best known", *(f"{name}: by seed, % over" for name in (*run.solvers, "PyJobShop")))
    for shop in best_known(run.data):
        if shop.family.startswith(("hard", "huge")):
            found = [makespans(run, solve, shop, 30) for solve in run.solvers.values()]
            found.append([pyjobshop(run.peer_python, shop.path, shop.objective, 30) or math.nan])
            row(shop.name, f"{shop.best:g}", *(f"{each}, {100 * (median(each) / shop.best - 1):.2f}" for each in found))


def plot(run: SimpleNamespace) -> None:
    """Each point is a run of its own, since a search plans by its limit."""
    shop = next(entry for entry in best_known(run.data) if entry.name == PLOTTED_SHOP)
    fronts = {name: [scores(run, name, PLOTTED_PLANT, limit, run.seeds)[0] for limit in LIMITS] for name in run.solvers}
    lengths = {
        name: [median(makespans(run, solve, shop, limit)) for limit in LIMITS] for name, solve in run.solvers.items()
    }
    peers = [pyjobshop(run.peer_python, shop.path, shop.objective, limit) for limit in LIMITS]
    if any(peers):
        lengths["PyJobShop"] = [value or math.inf for value in peers]
    else:
        print("PyJobShop is not installed, and is left out.")
    gaps = {name: [100 * (value / shop.best - 1) for value in values] for name, values in lengths.items()}
    panels = {f"{PLOTTED_PLANT}: hypervolume (more is better)": fronts, f"{shop.name}: % over the best known": gaps}
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    for axes, (title, curves) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        header(title, *(f"{limit} s" for limit in LIMITS))
        for name, values in curves.items():
            row(name, *(f"{value:.2f}" for value in values))
            axes.plot(LIMITS, values, marker="o", label=name)
        axes.set(title=title, xlabel="Time limit, s", xscale="log", ylim=(0, None))
        axes.set_xticks(LIMITS, map(str, LIMITS))
        axes.minorticks_off()
        axes.legend()
    figure.savefig(run.out, dpi=90)


SUITES = {suite.__name__: suite for suite in (thirds, hard, plot)}


@click.command()
@click.argument("data", type=click.Path(exists=True, path_type=Path))
@click.argument("suites", nargs=-1, type=click.Choice(list(SUITES)))
@click.option("--seeds", default=3, help="The median of this many is reported.")
@click.option("--release-seeds", default=3, help="The same, for the runs of 60 s.")
@click.option("--peer-python", default=sys.executable, help="A Python that has PyJobShop.")
@click.option("--out", default="docs/quality-against-time.png", help="Where the plot goes.")
def main(suites: tuple[str, ...], seeds: int, release_seeds: int, **settings: Any) -> None:
    """DATA is a folder with instances/, reference/ and public/."""
    run = SimpleNamespace(seeds=range(1, seeds + 1), release_seeds=range(1, release_seeds + 1), **settings)
    with release_environment() as variables, fresh_solver() as today, fresh_solver(variables) as earlier:
        run.solvers = {TODAY: today, RELEASE: earlier}
        # A process's first solve also loads modules.
        for solve in run.solvers.values():
            solve(load(run.data / "instances/small.json"), method="nsga2", generations=1)
        for suite in suites or SUITES:
            SUITES[suite](run)


if __name__ == "__main__":
    main()
