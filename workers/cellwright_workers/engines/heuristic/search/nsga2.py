"""NSGA-II on DEAP, made memetic: each offspring is refined by a local search along a direction of its own."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from deap import algorithms, base, tools

from cellwright_workers.engines.heuristic.arrays import Floats
from cellwright_workers.engines.heuristic.search.archive import Archive
from cellwright_workers.engines.heuristic.search.budget import Budget
from cellwright_workers.engines.heuristic.search.construction import dispatched
from cellwright_workers.engines.heuristic.search.cost import Goal
from cellwright_workers.engines.heuristic.search.directions import Compass
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.local_search.choice import SMALL, choose_recipe
from cellwright_workers.engines.heuristic.search.local_search.task import Errand
from cellwright_workers.engines.heuristic.search.run import Search
from cellwright_workers.engines.heuristic.search.variation import crossed, mutated
from cellwright_workers.engines.heuristic.search.workspace import Workbench

POPULATION, CROSSOVER, MUTATION = 8, 0.2, 0.2
LONE_CROSSOVER = 0.9
"""With one objective all parents aim at the same thing, so crossing them pays far more."""
_GLOBAL_RANDOM = threading.Lock()


def nsga2(search: Search) -> None:
    Nsga2(search).run()


class Nsga2:
    def __init__(self, search: Search) -> None:
        self.search, self.archive, options = search, search.archive, search.options
        # A repeatable run may not depend on the number of threads.
        self.size = options.population or (POPULATION if options.generations else max(POPULATION, 2 * search.threads))
        self.budget = Budget(search, self.size)
        self.population = search.starters()
        self._contenders = self._take_stock()
        self.compass = Compass(search.problem, self.archive, self.population[-1])
        usual = CROSSOVER if self.compass.count > 1 or search.problem.layout_matters else LONE_CROSSOVER
        self.crossover = usual if options.crossover is None else options.crossover
        self.mutation = MUTATION if options.mutation is None else options.mutation
        self.fitness = type("Fitness", (base.Fitness,), {"weights": (-1.0,) * max(self.compass.count, 2)})
        self.toolbox = toolbox = base.Toolbox()
        toolbox.register("clone", self._individual)
        toolbox.register(
            "mate",
            lambda one, other: tuple(
                self._individual(crossed(search.bench, *pair)) for pair in ((one, other), (other, one))
            ),
        )
        toolbox.register("mutate", lambda genome: (self._individual(mutated(search.bench, genome)),))
        toolbox.register("select", tools.selNSGA2, nd="log")

    def run(self) -> None:
        for count, effort in self.budget.founding_rounds():
            self._found(count, effort)
        while self.search.goes_on():
            self._breed()

    def _found(self, count: int, effort: float) -> None:
        """Anneal from scratch towards the landmarks of the front."""
        landmarks, errands = self.compass.landmarks(), []
        for number in range(count):
            goal = self.compass.goal(
                landmarks[number] if number < len(landmarks) else self.compass.anywhere(self.search.random)
            )
            self.search.bench.load(self._leader(goal))
            errands.append((dispatched(self.search.bench, goal.stakes), self.budget.errand(goal, effort, 1.0)))
        self._refine(errands)

    def _breed(self) -> None:
        with _seeded(self.search.next_seed()):
            contestants = [self.population[index % len(self.population)] for index in range(4 * -(-self.size // 4))]
            parents = tools.selTournamentDCD(contestants, len(contestants))[: self.size]
            goals = [self._goal_for(parent, number) for number, parent in enumerate(parents)]
            if self.compass.count > 1:
                parents[::2] = [self._individual(self._leader(goal)) for goal in goals[::2]]
            offspring = algorithms.varAnd(parents, self.toolbox, self.crossover, self.mutation)
        self._refine(list(zip(offspring, self.budget.breeding(goals), strict=True)))

    def _goal_for(self, parent: Genome, number: int) -> Goal:
        """Even offspring go to the extremes and all over the front; odd ones, where their parent is at its best."""
        compass, dice = self.compass, self.search.random
        if number % 8 == 0:
            return compass.goal(compass.extreme(self.search.generation + number // 8, dice))
        if number % 2 == 0 or compass.count == 1:
            return compass.goal(compass.anywhere(dice))
        if self.search.problem.operations <= SMALL:
            return compass.dent(
                self.archive.genomes[dice.integers(len(self.archive))] if len(self.archive) else parent, dice
            )
        goals = [compass.goal(compass.anywhere(dice)) for _ in range(4)]
        return min(goals, key=lambda goal: goal.price(parent.values) - goal.price(self._leader(goal).values))

    def _leader(self, goal: Goal) -> Genome:
        genomes, values = self._contenders
        return genomes[int(goal.prices(values).argmin())]

    def _take_stock(self) -> tuple[list[Genome], Floats]:
        genomes = self.archive.genomes or self.population
        return genomes, np.array([genome.values for genome in genomes])

    def _refine(self, errands: list[tuple[Genome, Errand]]) -> None:
        errands.sort(key=lambda entry: -entry[1].effort)
        outcomes = self.search.in_parallel([partial(self._local_search, *entry) for entry in errands])
        for _, passed in outcomes:
            self.archive.extend(passed)
        distinct = {genome.values: genome for genome in [*self.population, *(best for best, _ in outcomes)]}
        self.population = self.toolbox.select([self._individual(genome) for genome in distinct.values()], self.size)
        self.compass.rescale()
        self._contenders = self._take_stock()

    def _local_search(self, start: Genome, errand: Errand, bench: Workbench) -> tuple[Genome, list[Genome]]:
        """The best genome by the errand's goal, and all on the way that no other on the way beats."""
        passed, best, lowest = Archive(bench.problem, self.search.options), start, np.inf
        passed.add(start)
        bench.load(start)
        for genome in (
            () if self.search.halted else choose_recipe(bench.problem, errand.goal, bench.random)(bench, errand)
        ):
            passed.add(genome)
            if errand.goal.price(genome.values) <= lowest:
                best, lowest = genome, errand.goal.price(genome.values)
            if self.search.halted:
                break
        return best, [*passed.genomes, best]

    def _individual(self, genome: Genome) -> Genome:
        """A twin that DEAP may own. One that is past a bound ranks behind all that are not."""
        twin, excess = Genome(genome.layout, genome.schedule, genome.values), self.archive.excess(genome)
        point = np.resize(self.archive.point(genome), len(self.fitness.weights))  # type: ignore[attr-defined]
        twin.fitness = self.fitness(tuple(np.full_like(point, 1e100 * (1 + excess)) if excess else point))
        return twin


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """DEAP draws from the global generator, which belongs to the caller."""
    with _GLOBAL_RANDOM:
        state = random.getstate()
        random.seed(seed)
        try:
            yield
        finally:
            random.setstate(state)
