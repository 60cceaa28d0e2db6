"""Checking and writing the front: what it costs, as measured on real designs, and how many there is time for."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from cellwright_schemas.model.bulk import without_cycle_collection
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.result import Result
from cellwright_schemas.model.rules import Scored, certify
from cellwright_schemas.model.savings import transport_saving
from cellwright_schemas.model.today import has_today, numbered_as_today
from cellwright_schemas.wire.result import dump_result
from cellwright_workers.engines.control import Deadline, Writer
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.genome import Genome, design_of

SHARE = 1 / 3
"""The most of the time limit that writing takes."""
FEW_DESIGNS, SHARE_FOR_FEW = 4, 1 / 2
"""The extremes and one between them are worth more of it."""
GRACE = 0.4
"""Seconds by which it is better to be late than to drop designs."""
SMALL_FRONT = 20_000
"""A front of this many operations and machines in all is never thinned, whatever a held-up measurement says."""
REPEATABLE_SIZE = 10_000
"""A repeatable run may not look at the clock, so it writes this many for each second of its limit."""
FIRST_REHEARSAL_SHARE, REHEARSAL_SHARE = 1 / 4, 0.015
"""The most of the search's time that goes to timing the writer at all, and to timing it again."""
DESCRIBING = 1.5
"""Where there is no time to measure it, writing a design is taken to cost this many times what checking it did.

Both are plain Python on the same objects, so the ratio holds on any machine. It is about 1 for a result alone, and
nearer 2 with a report.
"""
TELLING_SECONDS = 0.5
"""Checking that takes less than this says more about chance than about the machine's load."""
COPY = 0.4
"""Where the baseline is one of the designs, it is written again but not described again: this share of the work."""


class FrontWriter:
    def __init__(
        self, plant: Plant, problem: Problem, options: Options, write: Writer | None, polish: Callable[[Genome], Genome]
    ) -> None:
        self.plant, self.problem, self.options, self._write, self._polish = plant, problem, options, write, polish
        self._size = problem.operations + problem.machines
        self._baselines = has_today(plant) * (1.0 if problem.layout_is_open else COPY)
        self._certified: dict[Genome, Scored] = {}
        self._checking = self._describing = self._fixed = 0.0
        """Seconds: for a design in the checker, for it in the caller's writer, and there for the rest of a result."""
        self._rehearsals, self._rehearsing, self._reserved = 0, 0.0, 0

    def seconds(self, designs: int) -> float:
        return self._fixed + designs * self._checking + (designs + self._baselines) * self._describing

    def reserved_designs(self, found: int, deadline: Deadline) -> int:
        """How many to set time aside for. One that is found too late to be written must not end the search."""
        fitting = math.inf if self.options.generations else self.affordable(deadline.remaining)
        self._reserved = int(min(found, self.planned, max(fitting, self._reserved)))
        return self._reserved

    def reserve(self, designs: int) -> float:
        """The seconds to set aside for so many."""
        if self.options.generations or designs * self._size <= SMALL_FRONT:
            return min(self.seconds(designs), SHARE * self.options.seconds)
        return self.seconds(designs)

    @property
    def planned(self) -> int:
        """The most designs that the result is to have."""
        limit = self.options.seconds
        if self.options.generations:
            count = max(int(REPEATABLE_SIZE * limit + SMALL_FRONT) // self._size, FEW_DESIGNS)
            return min(count, self.options.max_designs)
        few = min(self.affordable(SHARE_FOR_FEW * limit), FEW_DESIGNS)
        return max(self.affordable(SHARE * limit), few)

    def affordable(self, seconds: float) -> int:
        each = self._checking + self._describing
        count = (seconds - self.seconds(0)) / each if each else math.inf
        return int(min(max(count, SMALL_FRONT // self._size, 1), self.options.max_designs))

    def is_slow_to_check_again(self, genome: Genome) -> bool:
        return genome in self._certified and self._checking > GRACE

    def wants_rehearsal(self, elapsed: float) -> bool:
        """Once, and again as often as that costs next to nothing, since the machine's load may change."""
        if not (self._write and self._rehearsals):
            return bool(self._write)
        after_another = self._rehearsing * (1 + 1 / self._rehearsals)
        return not self.options.generations and after_another < REHEARSAL_SHARE * elapsed

    def rehearse(self, genome: Genome, deadline: Deadline) -> None:
        """Take a design the whole way, and drop what was written."""
        started, empty = time.monotonic(), Result("unknown", self.options.method)
        if self._rehearsals:
            self._certified.pop(genome, None)
        (scored,) = self.certified([genome], keep_others=True)
        if not self._rehearsals:
            # Some figures are worked out once for a plant, and so must be neither timed nor left to the end.
            dump_result(self.plant, self.options, empty)
            guess = DESCRIBING * self._checking
            spare = deadline.remaining - self._checking - (1 + self._baselines) * guess
            if guess > FIRST_REHEARSAL_SHARE * spare:
                self._describing, self._rehearsals, self._rehearsing = guess, 1, math.inf
                return
        fixed, clock = self._timed(empty), Deadline(0)
        self._timed(replace(empty, outcome="feasible", designs=(scored,)))
        if self._baselines:
            transport_saving(scored.plan(self.plant), scored.plan(self.plant))
        self._describing = _blended(self._describing, max(clock.elapsed - fixed, 0.0))
        self._fixed = _blended(self._fixed, fixed)
        self._rehearsals, self._rehearsing = self._rehearsals + 1, self._rehearsing + time.monotonic() - started

    def in_time(self, best: Callable[[int], list[Genome]], count: int, deadline: Deadline) -> list[Scored]:
        """The `best` so many, or fewer if checking the first of them shows that the machine has become slower."""
        count = min(count, self._nearest_to(deadline.remaining))
        if count * self._checking > TELLING_SECONDS:
            expected, first = self._checking, best(max(count // 3, 1))
            self.certified(first, keep_others=True)
            self._describing *= max(self._checking / expected, 1.0)
            count = min(count, self._nearest_to(deadline.remaining + len(first) * self._checking))
        return self.certified(best(count))

    @without_cycle_collection()
    def certified(self, genomes: Sequence[Genome], keep_others: bool = False) -> list[Scored]:
        clock, fresh = Deadline(0), [genome for genome in genomes if genome not in self._certified]
        for genome in fresh:
            design = design_of(self.problem, self._polish(genome))
            design = numbered_as_today(self.plant, design) if has_today(self.plant) else design
            self._certified[genome] = certify(self.plant, design)
        if fresh:
            earlier = self._checking if clock.elapsed < TELLING_SECONDS else 0.0
            self._checking = _blended(earlier, clock.elapsed / len(fresh), len(fresh))
        if not keep_others:
            self._certified = {genome: self._certified[genome] for genome in genomes}
        return [self._certified[genome] for genome in genomes]

    def _nearest_to(self, seconds: float) -> int:
        """Dropping a design that only just misses would end a large plant's solve seconds early."""
        return self.affordable(seconds + max(GRACE, (self._checking + self._describing) / 2))

    def _timed(self, result: Result) -> float:
        clock = Deadline(0)
        if self._write:
            self._write(result)
        return clock.elapsed


def _blended(earlier: float, measured: float, weight: int = 1) -> float:
    return (earlier + weight * measured) / (1 + weight) if earlier else measured
