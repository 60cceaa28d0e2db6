"""The genomes that nothing found so far beats."""

import math
import time
from collections.abc import Iterable

import moocore
import numpy as np

from cellwright_schemas.model.objectives import OBJECTIVES
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.precision import noise
from cellwright_workers.engines.heuristic.arrays import MAKESPAN, Floats, Values
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.genome import Genome

NOISE = 1e-8
"""Values closer than this, in units of one typical move, are the same."""
CORE_SIDE_WEIGHT = 0.15


class Archive:
    def __init__(self, problem: Problem, options: Options) -> None:
        self.axes = [OBJECTIVES.index(name) for name in options.objectives]
        bounds, self._move_size = problem.presolve.reduced_bounds(options.bounds), problem.move_size
        self.bounds: Values = tuple(bounds.get(name, math.inf) for name in OBJECTIVES)
        self._tie_breakers = [OBJECTIVES.index(name) for name in options.tie_breakers]
        self._limits = [bound + noise(bound) / 2 for bound in self.bounds]
        self._limits[MAKESPAN] = min(self._limits[MAKESPAN], problem.horizon)
        self.capacity = max(4 * options.max_designs, 200)
        self.genomes: list[Genome] = []
        self.points: Floats = np.empty((0, len(self.axes)))
        self.changed_at = time.monotonic()
        self.nearest: Genome | None = None
        """Of those that are past a bound, the one that is least so."""
        self.anchors: list[Genome] = []
        """Thinning always keeps a genome that is no worse than each of these."""
        self.familiar: list[Genome] = []
        """Plans that people already have. One gives way only to a genome that is better in something optimised."""

    def __len__(self) -> int:
        return len(self.genomes)

    def point(self, genome: Genome) -> Floats:
        """The optimised objectives, in units of one typical move."""
        return np.array([genome.values[axis] / self._move_size[axis] for axis in self.axes])

    def excess(self, genome: Genome) -> float:
        """How far it is past the bounds; 0 if it keeps them."""
        rows = zip(genome.values, self._limits, self._move_size, strict=True)
        return float(sum((value - limit) / move_size for value, limit, move_size in rows if value > limit))

    def add(self, genome: Genome) -> bool:
        """Keep the genome if it is within the bounds and none here is as good. The other objectives break a tie."""
        point = self.point(genome)
        if excess := self.excess(genome):
            if self.nearest is None or excess < self.excess(self.nearest):
                self.nearest = genome
            return False
        if (covering := (self.points <= point + NOISE).all(axis=1)).any():
            rival = int(covering.argmax())
            is_tie = (point <= self.points[rival] + NOISE).all() and self.genomes[rival] not in self.familiar
            if is_tie and self._rank(genome) < self._rank(self.genomes[rival]):
                self.genomes[rival] = genome
            return False
        kept = np.flatnonzero(~(point <= self.points + NOISE).all(axis=1))
        self.genomes = [*(self.genomes[index] for index in kept), genome]
        self.points, self.changed_at = np.vstack([self.points[kept], point]), time.monotonic()
        if len(self) > 1.25 * self.capacity:
            self.genomes = self.best(self.capacity)
            self.points = np.array([self.point(genome) for genome in self.genomes])
        return True

    def _rank(self, genome: Genome) -> list[float]:
        return [round(genome.values[axis] / self._move_size[axis], 6) for axis in self._tie_breakers]

    def extend(self, genomes: Iterable[Genome]) -> None:
        for genome in genomes:
            self.add(genome)

    def beats(self, one: Genome, other: Genome) -> bool:
        """Dominance, in which being nearer to the bounds comes first."""
        if (excess := self.excess(one)) != (others := self.excess(other)):
            return excess < others
        gains = [(other.values[axis] - one.values[axis]) / self._move_size[axis] for axis in self.axes]
        return bool(min(gains) >= -NOISE and max(gains) > NOISE)

    def dominators(self, genome: Genome) -> int:
        point = self.point(genome)
        return (
            len(self)
            if self.excess(genome)
            else int(((self.points <= point + NOISE).all(axis=1) & (self.points < point - NOISE).any(axis=1)).sum())
        )

    def core_spans(self) -> Floats:
        """Each objective's range over the front without its far tails."""
        whole: Floats = np.maximum(np.ptp(self.points, axis=0), NOISE)
        spans = whole
        for _ in range(2):
            leaders = (self.points / spans @ (np.eye(len(spans)) + CORE_SIDE_WEIGHT)).argmin(axis=0)
            spans = np.maximum(np.ptp(self.points[leaders], axis=0), whole / 10)
        return spans

    def best(self, count: int) -> list[Genome]:
        """Drop whichever adds least hypervolume until `count` are left, but keep the extremes and the anchors."""
        if len(self) <= count:
            return list(self.genomes)
        # The far tails, where much is given up for little, are squeezed so that they keep fewer designs.
        scaled = np.log1p((self.points - self.points.min(axis=0)) / self.core_spans())
        reference = 1.1 * scaled.max(axis=0) + NOISE
        protected = [int(np.lexsort((scaled.sum(axis=1), column))[0]) for column in scaled.T]
        for anchor in self.anchors:
            covering = np.flatnonzero((self.points <= self.point(anchor) + 10 * NOISE).all(axis=1))
            if len(covering) and not set(covering) & set(protected):
                protected.append(int(covering[0]))
        spared = np.isin(np.arange(len(self)), list(dict.fromkeys(protected))[:count])
        left = np.arange(len(self))
        while len(left) > count:
            worth = moocore.hv_contributions(scaled[left], ref=reference)
            left = np.delete(left, np.where(spared[left], np.inf, worth).argmin())
        return [self.genomes[index] for index in left]
