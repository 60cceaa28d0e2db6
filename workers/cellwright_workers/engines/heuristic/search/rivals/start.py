"""The random population that each rival starts from."""

from cellwright_workers.engines.heuristic.search.construction import random_genome
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.run import Search

POPULATION = 80


def random_population(search: Search, known: list[Genome]) -> list[Genome]:
    """The known genomes, topped up with random ones; all are offered to the archive."""
    population = list(known)
    while len(population) < (search.options.population or POPULATION) and not search.interrupted():
        population.append(random_genome(search.workspace, known[0].layout, search.interrupted))
        search.archive.add(population[-1])
    return population


def random_member(search: Search) -> Genome:
    """One of the non-dominated designs, or the nearest to the bounds while none keeps them."""
    archive = search.archive
    if archive.nearest and not archive.genomes:
        return archive.nearest
    return archive.genomes[search.random.integers(len(archive))]
