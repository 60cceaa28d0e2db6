"""Anneal layout and schedule as one, timing every move in full: the best guide, but only small plants can afford it."""

from collections.abc import Iterator

from cellwright_workers.engines.heuristic.arrays import Triple
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.local_search.task import Errand, cooled
from cellwright_workers.engines.heuristic.search.mutation import anneal_whole
from cellwright_workers.engines.heuristic.search.workspace import Workbench

TEMPERATURES = (1.0, 0.01)


def anneal_as_one(bench: Workbench, errand: Errand, stakes: Triple | None = None) -> Iterator[Genome]:
    """`stakes` set the temperature, in place of the goal's own."""
    problem, stakes = bench.problem, stakes or errand.goal.stakes
    unit = problem.time_price(stakes) * (problem.mean_duration + problem.mean_rate * problem.pitch)
    unit += stakes[1] * problem.mean_fare * problem.pitch
    steps, layout_share = errand.steps(problem.whole_step), 0.5 * problem.layout_matters
    best, lowest = bench.genome(), float("inf")
    for along in errand.stages():
        temperature = unit * cooled(TEMPERATURES, along)
        if along == 1:
            bench.load(best)
            temperature *= 1e-6
        anneal_whole(
            bench.site,
            bench.work,
            (bench.layout, bench.schedule),
            (bench.best_layout, bench.best_schedule),
            bench.kept_schedule,
            bench.walk,
            bench.times,
            errand.goal[:],
            layout_share,
            steps,
            temperature,
            bench.dice,
        )
        bench.evaluations += steps
        yield (genome := bench.genome(bench.best_layout, bench.best_schedule))
        if errand.goal.price(genome.values) < lowest:
            best, lowest = genome, errand.goal.price(genome.values)
