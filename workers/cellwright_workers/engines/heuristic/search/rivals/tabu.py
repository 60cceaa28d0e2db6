"""Multi-objective tabu search: at each step one objective, drawn at random, picks the best neighbour."""

from collections import deque

from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.rivals.start import random_member, random_population
from cellwright_workers.engines.heuristic.search.run import Search
from cellwright_workers.engines.heuristic.search.variation import mutated

NEIGHBOURS = 20
TENURE = 30
PATIENCE = 25
"""Steps without a new non-dominated design before the search restarts from one of them."""


def tabu_search(search: Search) -> None:
    random_population(search, search.initial_genomes())
    archive, current, stalled = search.archive, random_member(search), 0
    tabu: deque[tuple[float, ...]] = deque(maxlen=TENURE)
    while search.goes_on():
        axis = archive.axes[search.random.integers(len(archive.axes))]
        size = search.options.population or NEIGHBOURS
        neighbours = [mutated(search.workspace, current) for _ in range(size) if not search.interrupted()]
        # A tabu neighbour is allowed after all if it enters the non-dominated list.
        fresh = [genome for genome in neighbours if archive.add(genome)]
        allowed = [genome for genome in neighbours if genome in fresh or _signature(genome) not in tabu]
        current = min(allowed, key=lambda genome: (archive.excess(genome), genome.values[axis]), default=current)
        tabu.append(_signature(current))
        stalled = 0 if fresh else stalled + 1
        if stalled == PATIENCE:
            current, stalled = random_member(search), 0
            tabu.clear()


def _signature(genome: Genome) -> tuple[float, ...]:
    """Designs are told apart by their values, since many genomes stand for one design."""
    return tuple(float(f"{value:.9g}") for value in genome.values)
