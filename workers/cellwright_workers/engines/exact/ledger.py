"""What the answers so far prove about each subproblem. All values are those of the presolved plant."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from cellwright_schemas.model.rules import Scored, evaluate
from cellwright_schemas.wire.design import restore_design, restore_scored
from cellwright_schemas.wire.faults import Document
from cellwright_workers.engines.exact.subproblem import Finding, Subproblem, is_as_good
from cellwright_workers.engines.presolve import Presolve

Answers = Mapping[str, Document]
SEED = "warm start"
ATTEMPTS = 2
SEPARATOR = "#"
"""Between the parts of a step's name. Release 1.0's steps have another, and their proofs are not believed."""
FAILURES = ("imprecise", "crashed", "timeout")


@dataclass(frozen=True)
class Verdict:
    subproblem: Subproblem
    status: str
    """optimal, infeasible, timeout, crashed, imprecise, refuted or unsolved."""
    best: Scored | None
    lower_bound: float = 0.0
    seconds: float = 0.0
    answered_by: Subproblem | None = None

    @property
    def proven(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def gap(self) -> float | None:
        if self.proven:
            return 0.0
        value = self.best and self.best.objectives.of(self.subproblem.minimised)
        return round(max(1 - self.lower_bound / value, 0.0), 6) if value and self.status == "timeout" else None

    def answers(self, other: Subproblem) -> bool:
        """An optimum answers every tighter box that holds it; an empty box, every box inside it."""
        return self.subproblem.holds(other) and (self.best is None or self.best.objectives.within(other.bounds))

    def dump(self, presolve: Presolve, names: Sequence[str]) -> Document:
        """In the original plant's values."""

        def original(subproblem: Subproblem) -> Subproblem:
            bounds = {name: presolve.original_value(name, bound) for name, bound in subproblem.bounds.items()}
            return replace(subproblem, bounds=bounds)

        return {
            "name": original(self.subproblem).name,
            "minimize": self.subproblem.minimised,
            "bounds": dict(original(self.subproblem).bounds),
            "status": self.status,
            "objectives": self.best and presolve.original_values(self.best.objectives).named(names),
            "gap": self.gap,
            "seconds": round(self.seconds, 3),
            "answered_by": self.answered_by and original(self.answered_by).name,
        }


def step_name(subproblem: Subproblem, shard: int, attempt: int) -> str:
    return SEPARATOR.join((subproblem.name, str(shard), str(attempt)))


class Ledger:
    def __init__(self, answers: Answers, shards: int, presolve: Presolve) -> None:
        self.shards = shards
        self.seeds = _known_designs(answers, presolve)
        self.findings: dict[str, dict[int, list[Finding]]] = defaultdict(lambda: defaultdict(list))
        """By subproblem and shard, each attempt's."""
        for name in sorted(name for name in answers if SEPARATOR in name):
            subproblem, shard, _ = name.split(SEPARATOR)
            self.findings[subproblem][int(shard)].append(Finding.restore(answers[name]))
        # The solver's designs come first: of equal designs, theirs have the cleaner numbers.
        self.designs = [*(design for name in self.findings for design in self.found_by(name)), *self.seeds]

    def found_by(self, name: str) -> list[Scored]:
        return [finding.design for tries in self.findings.get(name, {}).values() for finding in tries if finding.design]

    def verdict(self, subproblem: Subproblem) -> Verdict:
        best, tries = subproblem.best(self.designs), self.findings.get(subproblem.name, {})
        latest = [attempts[-1] for attempts in tries.values()]
        states = {finding.state for finding in latest}
        lower_bound = (
            min((finding.lower_bound for finding in latest), default=0.0) if len(latest) == self.shards else 0.0
        )
        if len(latest) == self.shards and states == {"closed"}:
            # A checked design that beats the solver's own shows that its proof was wrong.
            own = subproblem.best(finding.design for finding in latest if finding.design)
            if own is None:
                status = "infeasible" if best is None and lower_bound == math.inf else "refuted"
            elif any(subproblem.clearly_prefers(rival, own) for rival in self._inside(subproblem)):
                status = "refuted"
            else:
                status, best = "optimal", self._least_moved(subproblem, own)
        else:
            status = next((state for state in FAILURES if state in states), "timeout" if latest else "unsolved")
        if status != "optimal" and best and not any(best.objectives.pick(subproblem.objectives)):
            status = "optimal"
        seconds = sum(finding.seconds for attempts in tries.values() for finding in attempts)
        return Verdict(subproblem, status, best, lower_bound, seconds)

    def open_shards(self, verdict: Verdict, retry: bool) -> list[tuple[int, int]]:
        """The shards still to try, each with the number of its attempt."""
        tries = self.findings.get(verdict.subproblem.name, {})
        if verdict.proven:
            return []
        if not retry:
            return [(shard, 0) for shard in range(self.shards) if shard not in tries]
        doubt = verdict.status == "refuted" or any(
            len(attempts) > 1 and attempts[0].state == "closed" for attempts in tries.values()
        )
        return [
            (shard, len(attempts))
            for shard, attempts in tries.items()
            if len(attempts) < ATTEMPTS and (doubt or attempts[-1].state in ("timeout", "crashed"))
        ]

    def _least_moved(self, subproblem: Subproblem, own: Scored) -> Scored:
        """The solver has little time for ties, so a known design that is as good may move fewer machines."""
        if "relocation" not in subproblem.tie_breakers:
            return own
        equals = (rival for rival in self._inside(subproblem) if is_as_good(rival, own, subproblem.objectives))
        return min([own, *equals], key=lambda scored: scored.objectives.of("relocation"))

    def _inside(self, subproblem: Subproblem) -> list[Scored]:
        return [scored for scored in self.designs if scored.objectives.within(subproblem.bounds)]


def _known_designs(answers: Answers, presolve: Presolve) -> list[Scored]:
    """The heuristic's designs. A sweep that release 1.0 began has them, and its findings, of the original plant."""
    seed = answers.get(SEED, {})
    if seed.get("presolved"):
        return [restore_scored(design) for design in seed["designs"]]
    findings = [answer.get("design") for name, answer in answers.items() if SEPARATOR not in name]
    known = []
    for design in map(restore_design, filter(None, [*seed.get("designs", ()), *findings])):
        if evaluate(presolve.plant, design)[0]:
            reduced = presolve.reduced_design(design)
            objectives, violations = evaluate(presolve.plant, reduced)
            known += [Scored(reduced, objectives)] if objectives and not violations else []
    return known
