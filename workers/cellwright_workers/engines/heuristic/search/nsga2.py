"""NSGA-II on DEAP, made memetic: each offspring is refined by a local search along a direction of its own."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from deap import algorithms, base, tools

from cellwright_workers.engines.heuristic.arrays import RELOCATION, Floats
from cellwright_workers.engines.heuristic.search.archive import Archive
from cellwright_workers.engines.heuristic.search.budget import Budget
from cellwright_workers.engines.heuristic.search.construction import dispatched
from cellwright_workers.engines.heuristic.search.cost import CostEvaluator
from cellwright_workers.engines.heuristic.search.crowded import Sliced, slice_floor
from cellwright_workers.engines.heuristic.search.directions import ReferenceDirections
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.local_search.choice import SMALL, choose_local_search
from cellwright_workers.engines.heuristic.search.local_search.task import SearchTask
from cellwright_workers.engines.heuristic.search.path_relinking import PathRelinking, suits_path_relinking
from cellwright_workers.engines.heuristic.search.run import Search
from cellwright_workers.engines.heuristic.search.slicing import may_slice
from cellwright_workers.engines.heuristic.search.variation import crossed, mutated
from cellwright_workers.engines.heuristic.search.workspace import Workspace

POPULATION, CROSSOVER, MUTATION = 8, 0.2, 0.2
BUDGET_SHARE = 0.8
"""Of the offspring, where relocation is optimised: it comes in lumps, which weighted sums step over."""
BRANCHING_HEAT = 0.62
"""Hot enough to rearrange each cell for another direction, but not to move the cells."""
AGREEMENT = 1.06
LONE_CROSSOVER = 0.9
"""With one objective all parents aim at the same thing, so crossing them pays far more."""
_GLOBAL_RANDOM = threading.Lock()


def nsga2(search: Search) -> None:
    (PathRelinking if suits_path_relinking(search) else Nsga2)(search).run()


class Nsga2:
    def __init__(self, search: Search) -> None:
        self.search, self.archive, options = search, search.archive, search.options
        # A repeatable run may not depend on the number of threads.
        self.size = options.population or (POPULATION if options.generations else max(POPULATION, 2 * search.threads))
        self.population = search.initial_genomes()
        self.budget = Budget(search, self.size)
        self._candidates = self._current_candidates()
        self.directions = ReferenceDirections(search.problem, self.archive, self.population[-1])
        self.fitness = type("Fitness", (base.Fitness,), {"weights": (-1.0,) * max(self.directions.count, 2)})
        self.toolbox = toolbox = base.Toolbox()
        toolbox.register("clone", self._individual)
        toolbox.register(
            "mate",
            lambda one, other: tuple(
                self._individual(crossed(search.workspace, *pair)) for pair in ((one, other), (other, one))
            ),
        )
        toolbox.register("mutate", lambda genome: (self._individual(mutated(search.workspace, genome)),))
        toolbox.register("select", tools.selNSGA2, nd="log")

    def run(self) -> None:
        if self.search.problem.is_crowded and self.search.problem.layout_matters and not self.search.interrupted():
            self._lay_out()
        if self.budget.is_short and self.directions.count > 1 and not self.search.problem.is_crowded:
            for count, effort in self.budget.trunk_rounds():
                self._initialise(self.directions.trunks(), count, effort)
            self._initialise(self.directions.principal()[1:], *self.budget.branch_round(), BRANCHING_HEAT)
        else:
            for count, effort in self.budget.initial_rounds():
                self._initialise(self.directions.principal(), count, effort)
        while self.search.goes_on():
            if self.budget.is_filling and len(self.archive) > self.size:
                self._fill()
            else:
                self._breed()

    def _lay_out(self) -> None:
        """A crowded floor takes long to pack, and short ways serve every objective, so all start from one good layout.

        It is tried again until two anneals have bettered their start and agree, or the start is good already.
        """
        evaluator = self.directions.least_transport()
        (start, is_good), costs = self._sliced(self.population[-1], evaluator), list[float]()
        for count, effort in self.budget.layout_rounds():
            bests = self._refine([(start, self.budget.task(evaluator, effort, 1.0)) for _ in range(count)])
            costs = sorted([*costs, *(evaluator.cost(best.values) for best in bests)])
            if is_good or costs[1] <= AGREEMENT * costs[0] < evaluator.cost(start.values):
                return

    def _sliced(self, start: Genome, evaluator: CostEvaluator) -> Sliced:
        search = self.search
        if not may_slice(search.problem) or evaluator.linear_weights[RELOCATION]:
            return Sliced(start, False)
        task = self.budget.task(evaluator, self.budget.slicing_effort, 1.0)
        outcomes = search.in_parallel([partial(slice_floor, start, task, lambda: search.halted)] * 2)
        self.archive.extend(outcome.genome for outcome in outcomes)
        return min(outcomes, key=lambda outcome: evaluator.cost(outcome.genome.values))

    def _initialise(self, directions: list[Floats], count: int, effort: float, heat: float = 1.0) -> None:
        """Anneal in these directions, and then in any. At full heat, each starts from a new dispatch."""
        workspace, rng = self.search.workspace, self.search.random
        # Many samples go in batches, so that the front so far does not wait for them all.
        batch = 4 * self.search.threads if self.budget.is_sampling else count
        for first in range(0, count, batch):
            tasks = []
            for number in range(first, 0 if self.search.interrupted() else min(first + batch, count)):
                direction = directions[number] if number < len(directions) else self.directions.anywhere(rng)
                evaluator = self.directions.evaluator(direction)
                workspace.load(start := self._best_for(evaluator))
                start = dispatched(workspace, evaluator.linear_weights) if heat == 1 else start
                tasks.append((start, self.budget.task(evaluator, effort, heat)))
            self._refine(tasks)

    def _breed(self) -> None:
        with _seeded(self.search.next_seed()):
            entrants = [self.population[index % len(self.population)] for index in range(4 * -(-self.size // 4))]
            parents = tools.selTournamentDCD(entrants, len(entrants))[: self.size]
            evaluators = [self._evaluator_for(parent, number) for number, parent in enumerate(parents)]
            if self.directions.count > 1:
                step = 1 if self.directions.has_budgets or self.budget.is_short else 2
                parents[::step] = [self._individual(self._best_for(evaluator)) for evaluator in evaluators[::step]]
            offspring = algorithms.varAnd(parents, self.toolbox, *self._variation_rates())
        self._refine(list(zip(offspring, self.budget.offspring_tasks(evaluators), strict=True)))

    def _fill(self) -> None:
        """Short, cold walks from all over the front. The designs that they pass through close its gaps."""
        rng, directions = self.search.random, self.directions
        front = self.archive.best(max(self.search.options.max_designs, self.size))
        parents = [front[index] for index in rng.integers(len(front), size=2 * self.size)]
        evaluators = [
            directions.epsilon_constraint(parent, rng) if number % 3 else directions.evaluator(directions.anywhere(rng))
            for number, parent in enumerate(parents)
        ]
        self._refine(list(zip(parents, self.budget.filling_tasks(evaluators), strict=True)))

    def _variation_rates(self) -> tuple[float, float]:
        """Of crossover and of mutation. A short refinement cannot make good what they disturb."""
        options, rates = self.search.options, (LONE_CROSSOVER, MUTATION)
        if self.directions.count > 1 or self.search.problem.layout_matters:
            rates = (0.0, 0.0) if self.budget.is_short else (CROSSOVER, MUTATION)
        return (
            rates[0] if options.crossover is None else options.crossover,
            rates[1] if options.mutation is None else options.mutation,
        )

    def _evaluator_for(self, parent: Genome, number: int) -> CostEvaluator:
        """Even offspring go to the extremes and all over the front; odd ones, where their parent is at its best."""
        directions, rng = self.directions, self.search.random
        if number % 8 and directions.has_budgets and rng.random() < BUDGET_SHARE:
            return directions.within_budget(rng)
        if number % 8 == 0:
            return directions.evaluator(directions.extreme(self.search.generation + number // 8, rng))
        if number % 2 == 0 or directions.count == 1 or self.budget.is_short:
            return directions.evaluator(directions.anywhere(rng))
        if self.search.problem.operations <= SMALL:
            return directions.epsilon_constraint(
                self.archive.genomes[rng.integers(len(self.archive))] if len(self.archive) else parent, rng
            )
        evaluators = [directions.evaluator(directions.anywhere(rng)) for _ in range(4)]
        return min(
            evaluators,
            key=lambda evaluator: evaluator.cost(parent.values) - evaluator.cost(self._best_for(evaluator).values),
        )

    def _best_for(self, evaluator: CostEvaluator) -> Genome:
        genomes, values = self._candidates
        return genomes[int(evaluator.costs(values).argmin())]

    def _current_candidates(self) -> tuple[list[Genome], Floats]:
        genomes = self.archive.genomes or self.population
        return genomes, np.array([genome.values for genome in genomes])

    def _refine(self, tasks: list[tuple[Genome, SearchTask]]) -> list[Genome]:
        """Returns the best of each local search."""
        tasks.sort(key=lambda entry: -entry[1].effort)
        outcomes = self.search.in_parallel([partial(self._local_search, *entry) for entry in tasks])
        for _, passed in outcomes:
            self.archive.extend(passed)
        bests = [best for best, _ in outcomes]
        distinct = {genome.values: genome for genome in [*self.population, *self.search.immigrants, *bests]}
        self.population = self.toolbox.select([self._individual(genome) for genome in distinct.values()], self.size)
        self.directions.rescale()
        self._candidates = self._current_candidates()
        return bests

    def _local_search(self, start: Genome, task: SearchTask, workspace: Workspace) -> tuple[Genome, list[Genome]]:
        """The best genome by the task's evaluator, and all on the way that no other on the way beats."""
        passed, best, lowest = Archive(workspace.problem, self.search.options), start, np.inf
        passed.add(start)
        workspace.load(start)
        for genome in (
            ()
            if self.search.halted
            else choose_local_search(workspace.problem, task.evaluator, workspace.random)(workspace, task)
        ):
            passed.add(genome)
            if task.evaluator.cost(genome.values) <= lowest:
                best, lowest = genome, task.evaluator.cost(genome.values)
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
