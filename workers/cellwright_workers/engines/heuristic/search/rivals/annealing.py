"""Dominance-based simulated annealing: a design's energy is the share of the known front that dominates it."""

import math

from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.rivals.start import random_member, random_population
from cellwright_workers.engines.heuristic.search.run import Search
from cellwright_workers.engines.heuristic.search.variation import mutated

EPOCH = 80
FIRST_TEMPERATURE, LAST_TEMPERATURE, COOLING = 0.5, 0.02, 0.85


def simulated_annealing(search: Search) -> None:
    random_population(search, search.initial_genomes())
    current, temperature = random_member(search), FIRST_TEMPERATURE
    while search.goes_on():
        for _ in range(search.options.population or EPOCH):
            trial = mutated(search.workspace, current)
            rise = _energy_rise(search, current, trial)
            search.archive.add(trial)
            if rise <= 0 or search.random.random() < math.exp(-rise / temperature):
                current = trial
            if search.interrupted():
                return
        temperature *= COOLING
        # The paper stops when it is cold; here the time that is left goes to another anneal.
        if temperature < LAST_TEMPERATURE:
            current, temperature = random_member(search), FIRST_TEMPERATURE


def _energy_rise(search: Search, current: Genome, trial: Genome) -> float:
    """The two designs count as members of the front, so that even far from it the better one has less energy."""
    archive = search.archive
    before = archive.dominators(current) + archive.beats(trial, current)
    after = archive.dominators(trial) + archive.beats(current, trial)
    return (after - before) / (len(archive) + 2)
