"""The exact engine's time with each group of rules switched off."""

from collections.abc import Callable
from dataclasses import replace

from cellwright_schemas.model.objectives import PAPER_OBJECTIVES
from cellwright_schemas.model.plant import Cells, Operation, Plant
from cellwright_schemas.wire.faults import Document
from cellwright_workers.engines.exact.size import check_buildable
from cellwright_workers.workflows.studies.base import StudyWorkflow, Table
from cellwright_workers.workflows.studies.changes import row_length
from cellwright_workers.workflows.workflow import Answers, Step

FULL, NO_PRODUCTS, NO_SHAPES = "none", "products", "cell shapes"
COLUMNS = [
    "switched_off",
    "relaxed",
    "status",
    *(f"{name}_seconds" for name in PAPER_OBJECTIVES),
    "seconds",
    "change",
    *PAPER_OBJECTIVES,
]
NOTES = [
    "Three steps, with no warm start: least completion, then least transport at that completion, then least idle time "
    "at both. Change is in per cent of the full model's seconds.",
    "A relaxed row's values are of a model without those rules: they are not designs of this plant.",
]


def _one_cell(plant: Plant) -> Plant:
    # Under the standard rules, a lone cell would use no aisle but lie across them all.
    floor = replace(plant.floor, aisles=()) if plant.layout_rules == "standard" else plant.floor
    machines = tuple(replace(machine, cell=None) for machine in plant.machines)
    return replace(plant, floor=floor, cells=Cells(1), machines=machines)


def _any_machine(plant: Plant) -> Plant:
    def opened(operation: Operation) -> Operation:
        return replace(
            operation, times=dict.fromkeys(plant.machine_by_id, min(operation.times.values())) | dict(operation.times)
        )

    return plant.with_parts(lambda part: replace(part, operations=tuple(map(opened, part.operations))))


def _endless_floor(plant: Plant) -> Plant:
    row = row_length(plant)
    return replace(plant, floor=replace(plant.floor, width=plant.floor.width + row, depth=plant.floor.depth + row))


RELAXATIONS: dict[str, Callable[[Plant], Plant]] = {
    FULL: lambda plant: plant,
    NO_PRODUCTS: lambda plant: plant,
    "assignment to cells": _one_cell,
    "cell capacity": lambda plant: replace(plant, cells=replace(plant.cells, max_machines=None)),
    "cell minimum": lambda plant: replace(plant, cells=replace(plant.cells, min_machines=0)),
    "machine capability": _any_machine,
    NO_SHAPES: lambda plant: plant,
    "floor size": _endless_floor,
}


class Ablation(StudyWorkflow):
    def plan(self) -> list[Step]:
        check_buildable(self.plant, self.options)
        return [
            Step(group, "ablate", "exact", self.options.seconds, {"group": group}, expendable=True)
            for group in RELAXATIONS
        ]

    def table(self, answers: Answers) -> Table:
        rows: list[Document] = [
            {"switched_off": group, "relaxed": group != FULL, **answers[group]}
            for group in RELAXATIONS
            if group in answers
        ]
        if full := answers.get(FULL, {}).get("seconds"):
            for row in rows:
                row["change"] = row.get("seconds") and round(100 * (row["seconds"] / full - 1))
        return Table(COLUMNS, rows, NOTES)
