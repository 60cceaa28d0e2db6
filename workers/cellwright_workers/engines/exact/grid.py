"""The subproblems of a lexicographic epsilon-constraint sweep: first the payoff table, then the grid that it spans."""

import math
from collections.abc import Iterator, Mapping
from itertools import product

from cellwright_schemas.model.objectives import in_turn
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.pareto import front_of
from cellwright_schemas.model.precision import tidy
from cellwright_schemas.model.rules import Scored
from cellwright_workers.engines.exact.ledger import Ledger, Verdict
from cellwright_workers.engines.exact.subproblem import Subproblem


class Grid:
    def __init__(self, options: Options, ledger: Ledger) -> None:
        self.options, self.ledger = options, ledger
        self.objectives = in_turn(options.objectives)
        self.bounded = self.objectives[1:]
        self.verdicts: list[Verdict] = []
        self.candidates: list[Verdict] = []
        """The open subproblems that no other open one is likely to answer."""
        self._proofs: list[Verdict] = []
        self._seen: set[str] = set()
        self.complete = False
        """Whether every subproblem is known yet."""
        for subproblem in self._subproblems():
            if subproblem.name not in self._seen:
                self._seen.add(subproblem.name)
                self.verdicts.append(self._judge(subproblem))

    @property
    def infeasible(self) -> bool:
        return any(
            verdict.status == "infeasible" and verdict.subproblem.bounds == self.options.bounds
            for verdict in self.verdicts
        )

    def _subproblems(self) -> Iterator[Subproblem]:
        ideals = {name: Subproblem((name,), self.options.bounds) for name in self.bounded}
        corners = [self._box({})]
        yield from (*ideals.values(), corners[0])
        lows = {name: self._own_best(subproblem) for name, subproblem in ideals.items()}
        corners += [self._box({name: low.objectives.of(name)}) for name, low in lows.items() if low]
        yield from corners
        # A corner that another answers has that one's design.
        settled = [self._own_best(corner, *corners, *ideals.values()) for corner in corners]
        self.complete = self.infeasible or (all(lows.values()) and all(settled))
        if self.complete and not self.infeasible:
            spans = {
                name: (low.objectives.of(name), max(scored.objectives.of(name) for scored in settled if scored))
                for name, low in lows.items()
                if low
            }
            for levels in product(*(self._levels(*span) for span in spans.values())):
                yield self._box(dict(zip(self.bounded, levels, strict=True)))
            yield from self._halfway_boxes(spans)

    def _halfway_boxes(self, spans: Mapping[str, tuple[float, float]]) -> Iterator[Subproblem]:
        """A grid that gives fewer designs than it has levels is cheap, and may have stepped over one."""
        boxes = [verdict for verdict in self.verdicts if verdict.subproblem.objectives == self.objectives]
        designs = front_of((verdict.best for verdict in boxes if verdict.best), self.objectives)
        if all(verdict.proven for verdict in self.verdicts) and 1 < len(designs) < self.options.grid:
            steps = self.options.grid - 1
            for (name, (low, high)), step in product(spans.items(), reversed(range(steps))):
                yield self._box({name: tidy(low + (high - low) * (step + 0.5) / steps)})

    def _own_best(self, subproblem: Subproblem, *helpers: Subproblem) -> Scored | None:
        """Its best once it has been tried. Designs from the grid do not count, or the grid would keep moving."""
        verdict = next(verdict for verdict in self.verdicts if verdict.subproblem.name == subproblem.name)
        if self.ledger.open_shards(verdict, retry=False):
            return None
        if verdict.proven and not verdict.answered_by:
            return verdict.best
        if verdict.proven and verdict.answered_by in helpers:
            return verdict.best
        found = [design for source in (subproblem, *helpers) for design in self.ledger.found_by(source.name)]
        return subproblem.best([*found, *self.ledger.seeds])

    def _levels(self, low: float, high: float) -> list[float]:
        """The loosest is unbounded, since the payoff table can underestimate the nadir."""
        steps = self.options.grid - 1
        return [math.inf, *(tidy(low + (high - low) * step / steps) for step in reversed(range(steps)))]

    def _box(self, levels: dict[str, float]) -> Subproblem:
        tighter = {name: level for name, level in levels.items() if level < self.options.bounds.get(name, math.inf)}
        return Subproblem(self.objectives, {**self.options.bounds, **tighter}, self.options.tie_breakers)

    def _judge(self, subproblem: Subproblem) -> Verdict:
        tried = subproblem.name in self.ledger.findings
        own = self.ledger.verdict(subproblem) if tried else None
        if not (own and own.proven):
            for proof in self._proofs:
                if proof.answers(subproblem):
                    return Verdict(
                        subproblem,
                        proof.status,
                        proof.best,
                        proof.lower_bound,
                        own.seconds if own else 0.0,
                        proof.subproblem,
                    )
        verdict = own or self.ledger.verdict(subproblem)
        if verdict.proven:
            self._proofs.append(verdict)
        elif self.ledger.open_shards(verdict, retry=False) and (
            tried or not any(other.answers(subproblem) for other in self.candidates)
        ):
            self.candidates.append(verdict)
        return verdict
