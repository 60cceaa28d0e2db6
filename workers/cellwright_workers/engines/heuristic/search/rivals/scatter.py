"""Scatter search: combine the members of a small reference set that is half good and half diverse."""

from itertools import combinations

import numpy as np

from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.rivals.start import random_member, random_population
from cellwright_workers.engines.heuristic.search.run import Search
from cellwright_workers.engines.heuristic.search.variation import crossed, mutated

REFERENCE_SIZE = 10
PATIENCE = 20
"""Rounds without a new design before the reference set is built anew; the paper stops at that point."""


def scatter_search(search: Search) -> None:
    known = search.initial_genomes()
    reference, stalled = _reference_set(search, random_population(search, known)), 0
    while search.goes_on():
        stalled = 0 if _combine(search, reference) else stalled + 1
        if stalled == PATIENCE:
            elite = [random_member(search) for _ in range(REFERENCE_SIZE // 4)]
            reference, stalled = _reference_set(search, random_population(search, elite)), 0


def _reference_set(search: Search, population: list[Genome]) -> list[Genome]:
    """Those that dominate most others, then in turn the one farthest from all chosen."""
    points = np.array([search.archive.point(genome) for genome in population])
    scaled = points / np.maximum(np.ptp(points, axis=0), 1e-9)
    dominated = [sum(search.archive.beats(genome, other) for other in population) for genome in population]
    chosen = [int(index) for index in np.argsort(dominated, kind="stable")[::-1][: REFERENCE_SIZE // 2]]
    while len(chosen) < min(REFERENCE_SIZE, len(population)):
        distances = np.linalg.norm(scaled[:, None] - scaled[chosen], axis=2).min(axis=1)
        chosen.append(int(distances.argmax()))
    return [population[index] for index in chosen]


def _combine(search: Search, reference: list[Genome]) -> bool:
    """Cross and mutate every pair once. True if that gave a new non-dominated design or a better member."""
    options, workspace, improved = search.options, search.workspace, False
    for pair in combinations(range(len(reference)), 2):
        mother, father = pair if search.random.random() < 0.5 else pair[::-1]
        trial = reference[mother]
        if options.crossover is None or search.random.random() < options.crossover:
            trial = crossed(workspace, trial, reference[father])
        if options.mutation is None or search.random.random() < options.mutation:
            trial = mutated(workspace, trial)
        improved |= search.archive.add(trial)
        # One member gives way, not all that the trial beats, or the set would soon hold copies of one design.
        for index in (mother, father):
            if search.archive.beats(trial, reference[index]) and all(
                trial.values != member.values for member in reference
            ):
                reference[index], improved = trial, True
        if search.interrupted():
            break
    return improved
