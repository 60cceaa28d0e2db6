"""Tabu search with path relinking, where the latest finish is all that counts.

It follows Peng, Lü and Cheng. As with Constantino and Segura, survivors must differ by a distance that shrinks to
nothing as the time runs out, so the population converges when the limit comes, whatever the limit is.
"""

from functools import partial

import numpy as np

from cellwright_workers.engines.heuristic.arrays import Floats, by_name, floats
from cellwright_workers.engines.heuristic.search.budget import Budget
from cellwright_workers.engines.heuristic.search.cost import CostEvaluator
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.local_search.critical_path import shorten_critical_path
from cellwright_workers.engines.heuristic.search.local_search.task import SearchTask
from cellwright_workers.engines.heuristic.search.non_delay import dispatch_without_delay
from cellwright_workers.engines.heuristic.search.run import Search
from cellwright_workers.engines.heuristic.search.variation import crossed
from cellwright_workers.engines.heuristic.search.workspace import Workspace

STEPS_PER_OPERATION, GENERATIONS, LARGEST_POPULATION = 60, 30, 24
FIRST_DISTANCE = 0.5
"""As a share of the mean distance in the initial population."""
SCATTER, GLANCE = 0.3, 0.05
REPEATABLE_SHARE = 0.5
"""Of the time limit. A repeatable run cannot hurry, so it leaves room for a slow machine."""
OTHER_MACHINE = 3.0
"""An operation on another machine differs as much as one that is this many places away in its queue."""


def suits_path_relinking(search: Search) -> bool:
    problem, options = search.problem, search.options
    is_lone = len(options.relevant) == 1 and not (problem.layout_matters or problem.is_single_machine)
    is_plain = options.crossover is None and options.mutation is None
    return is_lone and is_plain and problem.is_makespan(by_name(**{options.objectives[0]: 1}))


class PathRelinking:
    def __init__(self, search: Search) -> None:
        self.search, options, problem = search, search.options, search.problem
        self.evaluator = CostEvaluator(by_name(**{options.objectives[0]: 1}))
        self.population = search.initial_genomes()
        self.budget, first = Budget(search, 2), self.population[-1]
        # A first short search gives a schedule to show, and the pace.
        glance = self.budget.task(self.evaluator, min(GLANCE, self.budget.left / 50), 1.0)
        search.archive.add(self._searched(first, 0.0, glance, search.workspace))
        self.effort = STEPS_PER_OPERATION * problem.operations * glance.step_seconds(problem.paces.tabu)
        size = int(np.clip(self.budget.left / (GENERATIONS * self.effort), 2, LARGEST_POPULATION))
        # A repeatable run may not depend on the number of threads.
        unit = 1 if options.generations else search.threads
        self.size = options.population or -(-size // unit) * unit
        rounds = 1 + (options.generations or GENERATIONS / 3)
        share = REPEATABLE_SHARE if options.generations else 1.0
        self.effort = min(self.effort, share * self.budget.left / (self.size * rounds))

    def run(self) -> None:
        search, (*warm, dispatched) = self.search, self.population
        scatters = np.linspace(0, SCATTER * (self.size > 2), self.size).tolist()
        self._grow([*((dispatched, scatter) for scatter in scatters), *((genome, None) for genome in warm)])
        places = self._places(self.population[:: -(-len(self.population) // LARGEST_POPULATION)])
        distance = FIRST_DISTANCE * np.mean([_distances(places, place) for place in places])
        while search.goes_on():
            self.population += [genome for genome in search.immigrants if genome not in self.population]
            self._survive(distance * (1 - self.budget.done))
            self._grow([(self._child(), None) for _ in range(self.size) if not search.interrupted()])

    def _child(self) -> Genome:
        """Parents win tournaments of two. Where time allows only a few searches, the best is simply searched on."""
        if self.size <= 2 or len(self.population) < 2:
            return self.population[0]
        random, count = self.search.random, len(self.population)
        mother = random.integers(count, size=2).min()
        father = random.integers(count - 1, size=2).min()
        return crossed(self.search.workspace, self.population[mother], self.population[father + (father >= mother)])

    def _grow(self, starts: list[tuple[Genome, float | None]]) -> None:
        task = self.budget.task(self.evaluator, self.effort, 1.0)
        found = self.search.in_parallel([partial(self._searched, *start, task) for start in starts])
        self.search.archive.extend(found)
        self.population += found

    def _searched(self, start: Genome, scatter: float | None, task: SearchTask, workspace: Workspace) -> Genome:
        """With a `scatter`, the start is dispatched anew first."""
        workspace.load(best := start)
        if scatter is not None and not self.search.halted:
            dispatch_without_delay(workspace, scatter)
        for best in () if self.search.halted else shorten_critical_path(workspace, task):  # noqa: B007
            if self.search.halted:
                break
        return best

    def _survive(self, distance: float) -> None:
        """Take the best that is far enough from those taken, or else the farthest. The population ends up sorted."""
        self.population.sort(key=lambda genome: self.evaluator.cost(genome.values))
        places, nearest, taken = self._places(self.population), np.full(len(self.population), np.inf), list[int]()
        while len(taken) < min(self.size, len(places)) and not (taken and self.search.interrupted()):
            taken.append(int((nearest > distance).argmax() if nearest.max() > distance else nearest.argmax()))
            nearest = np.minimum(nearest, _distances(places, places[taken[-1]]))
            nearest[taken] = -1
        self.population = [self.population[index] for index in sorted(taken)]

    def _places(self, genomes: list[Genome]) -> Floats:
        """For each genome, the machine of each operation and its place in that machine's queue."""
        places = floats(len(genomes), 2, self.search.problem.operations)
        for genome, (machine, place) in zip(genomes, places, strict=True):
            order, machine[:] = genome.schedule.order, self.search.problem.work.option_machine[genome.schedule.option]
            queued = order[np.argsort(machine[order], kind="stable")]
            place[queued] = np.arange(len(order)) - np.searchsorted(machine[queued], machine[queued])
        return places


def _distances(places: Floats, own: Floats) -> Floats:
    distances: Floats = np.where(places[:, 0] == own[0], abs(places[:, 1] - own[1]), OTHER_MACHINE).sum(axis=1)
    return distances
