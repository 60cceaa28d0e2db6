"""Crossover and mutation, shared by all four searches."""

import numpy as np

from cellwright_workers.engines.heuristic.arrays import Floats
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.mutation import mutate
from cellwright_workers.engines.heuristic.search.workspace import Workbench


def crossed(bench: Workbench, mother: Genome, father: Genome) -> Genome:
    """The mother's layout, with a schedule part of the way from hers to his."""
    share = bench.random.uniform(0.15, 0.5)
    bench.load(mother)
    inherited = bench.random.random(bench.problem.operations) < share
    bench.schedule.option[inherited] = father.schedule.option[inherited]
    bench.order_by((1 - share) * _places(mother) + share * _places(father))
    return bench.genome()


def mutated(bench: Workbench, genome: Genome) -> Genome:
    """A few moves of machines, of operations, or of both."""
    kind, moves = bench.random.random(), int(bench.random.geometric(0.55))
    layout_moves = moves if kind < 0.6 and bench.problem.layout_matters else 0
    schedule_moves = moves if kind > 0.45 or not layout_moves else 0
    bench.load(genome)
    mutate(bench.site, bench.work, bench.layout, bench.schedule, bench.walk, layout_moves, schedule_moves, bench.dice)
    return bench.genome()


def _places(genome: Genome) -> Floats:
    return np.argsort(genome.schedule.order).astype(np.float64)
