"""What the answers so far prove about each subproblem."""

import math
from collections import defaultdict
from dataclasses import dataclass

from cellwright_schemas.model.rules import Scored
from cellwright_schemas.wire.design import restore_scored
from cellwright_schemas.wire.faults import Document
from cellwright_workers.exact.subproblem import Finding, Subproblem, margin
from cellwright_workers.steps.workflow import Answers

SEED = "warm start"
ATTEMPTS = 2


@dataclass(frozen=True)
class Verdict:
    subproblem: Subproblem
    status: str
    """optimal, infeasible, timeout, crashed, refuted or unsolved."""
    best: Scored | None
    floor: float = 0.0
    seconds: float = 0.0
    answered_by: str | None = None

    @property
    def proven(self) -> bool:
        return self.status in ("optimal", "infeasible")

    def answers(self, other: Subproblem) -> bool:
        """An optimum answers every tighter box that holds it; an empty box, every box inside it."""
        return self.subproblem.holds(other) and (self.best is None or self.best.objectives.within(other.bounds))

    def dump(self) -> Document:
        value = self.best and self.subproblem.value(self.best.objectives)
        gap = (
            0.0
            if self.proven
            else round(max(1 - self.floor / value, 0.0), 6)
            if value and self.status == "timeout"
            else None
        )
        return {
            "name": self.subproblem.name,
            "minimize": self.subproblem.minimised,
            "bounds": dict(self.subproblem.bounds),
            "status": self.status,
            "objectives": self.best and self.best.objectives._asdict(),
            "gap": gap,
            "seconds": round(self.seconds, 3),
            "answered_by": self.answered_by,
        }


def step_name(subproblem: Subproblem, shard: int, attempt: int) -> str:
    return f"{subproblem.name}|{shard}|{attempt}"


class Ledger:
    def __init__(self, answers: Answers, shards: int) -> None:
        self.shards = shards
        self.seeds = [restore_scored(design) for design in answers.get(SEED, {}).get("designs", ())]
        self.findings: dict[str, dict[int, list[Finding]]] = defaultdict(lambda: defaultdict(list))
        """By subproblem and shard, each attempt's."""
        for name in sorted(answers.keys() - {SEED}):
            subproblem, shard, _ = name.split("|")
            self.findings[subproblem][int(shard)].append(Finding.restore(answers[name]))
        # The solver's designs come first: of equal designs, theirs have the cleaner numbers.
        self.designs = [*(design for name in self.findings for design in self.found_by(name)), *self.seeds]

    def found_by(self, name: str) -> list[Scored]:
        return [finding.design for tries in self.findings.get(name, {}).values() for finding in tries if finding.design]

    def verdict(self, subproblem: Subproblem) -> Verdict:
        best, tries = subproblem.best(self.designs), self.findings.get(subproblem.name, {})
        value = subproblem.value(best.objectives) if best else math.inf
        latest = [attempts[-1] for attempts in tries.values()]
        states = {finding.state for finding in latest}
        floor = min((finding.floor for finding in latest), default=0.0) if len(latest) == self.shards else 0.0
        if value == 0:
            status = "optimal"
        elif len(latest) < self.shards or states != {"closed"}:
            status = "crashed" if "crashed" in states else "timeout" if latest else "unsolved"
        elif best is None:
            status = "infeasible" if floor == math.inf else "refuted"
        else:
            # A checked design below the proven floor shows that the solver's proof was wrong.
            status = "optimal" if abs(floor - value) <= margin(value) / 2 else "refuted"
        return Verdict(
            subproblem, status, best, floor, sum(finding.seconds for attempts in tries.values() for finding in attempts)
        )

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
            if len(attempts) < ATTEMPTS and (doubt or attempts[-1].state != "closed")
        ]
