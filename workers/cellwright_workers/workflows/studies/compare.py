"""The searches side by side, over several seeds."""

from statistics import fmean

import numpy as np

from cellwright_schemas.wire.faults import Document
from cellwright_workers.workflows.studies.base import StudyWorkflow, Table
from cellwright_workers.workflows.studies.measures import (
    Points,
    external_distance,
    hypervolume_ratio,
    igd_plus,
    non_dominated,
)
from cellwright_workers.workflows.workflow import Answers, Step

SEEDS = 10
COLUMNS = ["method", "runs", "ed", "designs", "seconds", "seconds_to_front", "hypervolume", "igd_plus"]
LEGEND = (
    "Means over the runs that found a design, each on one core. Lower is better for ed and igd_plus; hypervolume is a "
    "share of the reference's; seconds_to_front is when the front last changed."
)


class Comparison(StudyWorkflow):
    def plan(self) -> list[Step]:
        seeds = range(self.study.seeds or SEEDS)
        reference = [self.trial("exact", "exact", 0, max_designs=10_000)] if self.is_provable(self.options.grid) else []
        return reference + [
            self.trial(f"{method} {seed}", method, seed) for seed in seeds for method in self.study.methods
        ]

    def table(self, answers: Answers) -> Table:
        found = {name: answer for name, answer in answers.items() if answer["points"]}
        if not found:
            return Table(
                COLUMNS, [], [*dict.fromkeys(reason for answer in answers.values() for reason in answer["reasons"])]
            )
        exact = found.get("exact", {}).get("outcome") == "optimal"
        sources = [found["exact"]] if exact else list(found.values())
        reference = non_dominated(np.array([point for answer in sources for point in answer["points"]]))
        groups = {
            method: [answer for answer in found.values() if answer["method"] == method] for method in self.study.methods
        }
        origin = (
            f"the exact front at grid {self.options.grid}"
            if exact
            else "the union of all runs, since no exact front could be had"
        )
        return Table(
            COLUMNS,
            [_row(method, runs, reference) for method, runs in groups.items()],
            [f"The reference is {origin}: {len(reference)} designs.", LEGEND],
            {"reference": "exact" if exact else "union", "reference_points": reference.tolist()},
        )


def _row(method: str, runs: list[Document], reference: Points) -> Document:
    fronts = [np.array(run["points"]) for run in runs]
    samples: dict[str, list[float]] = {
        "ed": [external_distance(front, reference) for front in fronts],
        "designs": [len(front) for front in fronts],
        "seconds": [run["seconds"] for run in runs],
        "seconds_to_front": [run["seconds_to_front"] for run in runs],
        "hypervolume": [hypervolume_ratio(front, reference) for front in fronts],
        "igd_plus": [igd_plus(front, reference) for front in fronts],
    }
    return {
        "method": method,
        "runs": len(runs),
        **{name: round(fmean(values), 4) for name, values in samples.items() if runs},
    }
