"""How each objective's best value answers a change of one parameter."""

import math
from collections.abc import Iterator
from statistics import fmean, stdev

from cellwright_schemas.model.plant import Floor
from cellwright_schemas.model.study import COUNTS
from cellwright_schemas.wire.faults import Document
from cellwright_workers.engines.exact.size import check_buildable
from cellwright_workers.workflows.studies.base import HEURISTIC_SECONDS, StudyWorkflow, Table
from cellwright_workers.workflows.studies.changes import Change
from cellwright_workers.workflows.workflow import Answers, Step

SEEDS = 3
SCALES = (0.8, 1.2)
NARROWEST = "narrowest floor"
LEGEND = (
    "Each value is that objective's best over the front; change is in per cent of the unchanged plant's. Noise is the "
    "standard deviation of that change between seeds, 0 where both values are proven: a smaller change means nothing."
)


class Sensitivity(StudyWorkflow):
    def plan(self) -> list[Step]:
        method = self.options.method
        if method == "auto":
            method = "exact" if self.is_provable(grid=2) else "nsga2"
        if method == "exact":
            check_buildable(self.plant, self.options)
        seeds = range(1 if method == "exact" else self.study.seeds or SEEDS)
        # A grid of one level leaves just the payoff table, which holds each objective's best.
        trials = [
            self.trial(f"{_name(change)}|{seed}", method, seed, grid=1, max_designs=50, change=change and list(change))
            for change in (None, *self._changes())
            for seed in seeds
        ]
        seconds = 2 * (self.options.time_limit or HEURISTIC_SECONDS)
        return [*trials, Step(NARROWEST, "narrow", "exact", seconds, expendable=True)]

    def table(self, answers: Answers) -> Table:
        names = self.options.objectives
        columns = [
            "parameter",
            "step",
            "outcome",
            *(f"{name}{end}" for name in names for end in ("", "_change", "_noise")),
        ]
        runs = {
            change: [answer for name, answer in answers.items() if name.split("|")[0] == _name(change)]
            for change in (None, *self._changes())
        }
        rows = [self._row(change, own, runs[None]) for change, own in runs.items() if own]
        reasons = [
            f"{_name(change)}: {own[0]['reasons'][0]}" for change, own in runs.items() if own and own[0]["reasons"]
        ]
        narrowest = answers.get(NARROWEST)
        return Table(
            columns,
            rows,
            [LEGEND, *reasons, *([_said(narrowest) + _provisos(self.plant.floor)] if narrowest else [])],
            {"narrowest_floor": narrowest},
        )

    def _changes(self) -> Iterator[Change]:
        study, counts = self.study, dict(zip(COUNTS, (self.plant.cells.count, self.plant.cell_capacity), strict=True))
        for parameter in study.parameters:
            if study.scale or study.values:
                yield from (Change(parameter, "scale", factor) for factor in study.scale)
                yield from (Change(parameter, "set", value) for value in study.values)
            elif parameter in counts:
                yield from (
                    Change(parameter, "set", count) for count in (counts[parameter] - 1, counts[parameter] + 1) if count
                )
            else:
                yield from (Change(parameter, "scale", factor) for factor in SCALES)

    def _row(self, change: Change | None, runs: list[Document], unchanged: list[Document]) -> Document:
        outcome = max(runs, key=lambda run: len(run["points"]))["outcome"]
        row: Document = {
            "parameter": change.parameter if change else "unchanged",
            "step": change and change.label,
            "outcome": outcome,
        }
        for axis, name in enumerate(self.options.objectives):
            own, base = _bests(runs, axis), _bests(unchanged, axis)
            row[name] = round(fmean(own), 4) if own else None
            if own and base and (fmean(base) or not fmean(own)):
                percent = 100 / (fmean(base) or 1.0)
                noise = math.hypot(_spread(own, runs), _spread(base, unchanged) if change else 0.0)
                row[f"{name}_change"] = round((fmean(own) - fmean(base)) * percent, 2) + 0.0
                row[f"{name}_noise"] = None if math.isnan(noise) else round(noise * percent, 2)
        return row


def _name(change: Change | None) -> str:
    return f"{change.parameter} {change.label}" if change else "unchanged"


def _bests(runs: list[Document], axis: int) -> list[float]:
    return [min(point[axis] for point in run["points"]) for run in runs if run["points"]]


def _spread(values: list[float], runs: list[Document]) -> float:
    """Not a number where a single unproven run cannot tell."""
    return 0.0 if runs[0]["outcome"] == "optimal" else stdev(values) if len(values) > 1 else math.nan


def _said(narrowest: Document) -> str:
    if narrowest["width"] is None:
        return "No floor width was found that works."
    certainty = "no narrower one can" if narrowest["proven"] else "a narrower one was not found, but is not ruled out"
    return f"A floor {narrowest['width']:g} wide still works; {certainty}."


def _provisos(floor: Floor) -> str:
    fixtures = " Docks, aisles and zones stay where they are." if floor.docks or floor.aisles or floor.zones else ""
    excuses = " No machine is excused here, since accept_current would let today's layout fit any floor."
    return fixtures + (excuses if floor.accept_current else "")
