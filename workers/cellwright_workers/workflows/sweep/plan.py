"""The exact engine as a workflow: a short heuristic run, then the subproblems, in shards that any worker can take."""

import math
from collections.abc import Collection, Iterator
from dataclasses import asdict, replace
from functools import cached_property

from cellwright_schemas.model.options import Options
from cellwright_schemas.model.pareto import covers, front_of, normalised, thin
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.result import Result
from cellwright_schemas.model.rules import Scored, certify, evaluate
from cellwright_schemas.model.timing import retimed
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.result import dump_result, restore_baseline
from cellwright_workers.engines.control import Progress
from cellwright_workers.engines.exact.grid import Grid
from cellwright_workers.engines.exact.ledger import SEED, SEPARATOR, Ledger, Verdict, step_name
from cellwright_workers.engines.exact.partitions import shards
from cellwright_workers.engines.exact.subproblem import is_as_good, margin
from cellwright_workers.engines.presolve import Presolve
from cellwright_workers.workflows.workflow import MOST_STEPS, Answers, Step

FIRST_TRY = 0.25
"""The share of the time limit that one shard may take before the others have had their turn."""


class Sweep:
    def __init__(self, plant: Plant, options: Options) -> None:
        self.presolve, self.seconds, self.given = Presolve(plant), options.seconds, options
        self.plant = self.presolve.plant
        self.options = replace(options, bounds=self.presolve.reduced_bounds(options.bounds))
        self.shards = len(shards(self.plant))
        self._last: tuple[set[str], Grid] | None = None

    def steps(self, answers: Answers, running: Collection[str]) -> list[Step]:
        if SEED not in answers:
            seconds = min(
                0.1 * self.seconds + 0.05, 0.1 + 0.004 * (len(self.plant.operations) + len(self.plant.machines)) ** 2
            )
            return [] if running else [Step(SEED, "seed", "exact", self.seconds, {"seconds": seconds})]
        grid = self._grid(answers)
        if grid.infeasible:
            return []
        retry = not grid.candidates
        steps = [
            self._step(verdict, shard, attempt, alone=len(grid.verdicts) == 1)
            for verdict in (grid.verdicts if retry else self._widest_gaps_first(grid, running))
            for shard, attempt in grid.ledger.open_shards(verdict, retry)
        ]
        return [step for step in steps if step.name not in running][:MOST_STEPS]

    def progress(self, answers: Answers) -> Progress:
        grid = self._grid(answers)
        expected = len(grid.verdicts) if grid.complete else self.options.grid ** len(grid.bounded) + len(grid.bounded)
        proven = sum(verdict.proven for verdict in grid.verdicts)
        points = [
            self.presolve.original_values(scored.objectives).named(self.options.reported)
            for scored in self._front(grid)[0]
        ]
        return Progress(proven / max(expected, len(grid.verdicts)), points, {"subproblems": expected, "proven": proven})

    def document(self, answers: Answers) -> Document:
        return dump_result(self.presolve.original, self.given, self.result(answers))

    def result(self, answers: Answers) -> Result:
        grid, seed = self._grid(answers), answers.get(SEED, {})
        designs, proofs = self._front(grid)
        if grid.infeasible:
            outcome, reasons = "infeasible", (self._why_infeasible(), *seed.get("reasons", ()))
        elif designs:
            outcome, reasons = "optimal" if _all_proven(grid) else "feasible", ()
        else:
            outcome, reasons = (
                "unknown",
                ("The solver found no design and no proof in its time.", *seed.get("reasons", ())),
            )
        originals = [self._familiar(self._original(scored)) for scored in designs]
        seconds = sum(verdict.seconds for verdict in grid.verdicts)
        return Result(
            outcome,
            "exact",
            tuple(front_of(originals, self.options.objectives)),
            frozenset(
                original.objectives for original, scored in zip(originals, designs, strict=True) if scored in proofs
            ),
            reasons,
            tuple(verdict.dump(self.presolve, self.options.reported) for verdict in grid.verdicts),
            {"evaluations": seed.get("evaluations", 0), "solver_seconds": round(seconds, 3)},
            restore_baseline(seed.get("baseline")),
        )

    def _original(self, scored: Scored) -> Scored:
        presolve = self.presolve
        return certify(presolve.original, presolve.original_design(scored.design)) if presolve.origin else scored

    def _familiar(self, scored: Scored) -> Scored:
        """Among equally good designs, the one that people already have."""
        return next((start for start in self._starts if is_as_good(start, scored, self.given.objectives)), scored)

    @cached_property
    def _starts(self) -> list[Scored]:
        """The starting designs that keep all rules and bounds: as they are, or else with their work timed afresh."""
        plant = self.presolve.original
        complete = [design for design in self.given.start_from if evaluate(plant, design)[0]]
        designs = [*complete, *(retimed(plant, design) for design in complete)]
        return [
            Scored(design, objectives)
            for design in designs
            for objectives, violations in [evaluate(plant, design)]
            if objectives and not violations and objectives.within(self.given.bounds)
        ]

    def _grid(self, answers: Answers) -> Grid:
        if self._last is None or self._last[0] != answers.keys():
            self._last = set(answers), Grid(self.options, Ledger(answers, self.shards, self.presolve))
        return self._last[1]

    def _front(self, grid: Grid) -> tuple[list[Scored], list[Scored]]:
        """The designs to offer, and those of them that are proven Pareto-optimal."""
        names = self.options.objectives
        optima = [
            verdict.best
            for verdict in grid.verdicts
            if verdict.status == "optimal" and verdict.subproblem.objectives == grid.objectives
        ]
        proofs = front_of(filter(None, optima), names)
        if _all_proven(grid) or len(proofs) >= self.options.max_designs:
            front, keep = proofs, []
        else:
            front = front_of([*proofs, *self._unbeaten(grid.ledger.designs, proofs)], names)
            keep = [index for index, scored in enumerate(front) if scored in proofs]
        kept = thin([scored.objectives.pick(names) for scored in front], self.options.max_designs, keep)
        return [front[index] for index in kept], proofs

    def _unbeaten(self, designs: list[Scored], proofs: list[Scored]) -> Iterator[Scored]:
        names = self.options.objectives
        for scored in designs:
            beaten = any(covers(proof.objectives.pick(names), scored.objectives.pick(names)) for proof in proofs)
            if scored.objectives.within(self.options.bounds) and not beaten:
                yield scored

    def _widest_gaps_first(self, grid: Grid, running: Collection[str]) -> list[Verdict]:
        """But a subproblem that was begun is finished first."""
        proven = {verdict.best.objectives for verdict in grid.verdicts if verdict.best and verdict.proven}
        known = list(proven | {verdict.best.objectives for verdict in grid.candidates if verdict.best})
        scaled = dict(zip(known, normalised([values.pick(self.options.objectives) for values in known]), strict=True))
        begun = {*grid.ledger.findings, *(name.split(SEPARATOR)[0] for name in running)}

        def rank(verdict: Verdict) -> tuple[bool, float]:
            best = verdict.best if grid.complete else None
            gaps = [math.dist(scaled[best.objectives], scaled[values]) for values in proven] if best else []
            return verdict.subproblem.name not in begun, -min(gaps, default=0.0)

        return sorted(grid.candidates, key=rank)

    def _step(self, verdict: Verdict, shard: int, attempt: int, alone: bool) -> Step:
        subproblem = verdict.subproblem
        value = verdict.best.objectives.of(subproblem.minimised) if verdict.best else None
        arguments = {
            "subproblem": asdict(subproblem),
            "shard": shard,
            "cutoff": None if value is None else value + margin(value),
            "second_opinion": attempt > 0 and verdict.status != "timeout",
        }
        seconds = self.seconds if attempt or alone else self.seconds * FIRST_TRY
        return Step(step_name(subproblem, shard, attempt), "prove", "exact", seconds, arguments, expendable=True)

    def _why_infeasible(self) -> str:
        bounds = " and ".join(f"{name} at most {bound:g}" for name, bound in self.given.bounds.items())
        return f"The solver proved that no design obeys the layout rules{' with ' + bounds if bounds else ''}."


def _all_proven(grid: Grid) -> bool:
    return grid.complete and all(verdict.proven for verdict in grid.verdicts)
