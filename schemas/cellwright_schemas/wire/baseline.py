"""Today's layout, read back from a result."""

import math

from cellwright_schemas.model.design import Design, Placement, Run
from cellwright_schemas.model.objectives import OBJECTIVES, Objectives
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.result import Baseline
from cellwright_schemas.model.rules import Scored
from cellwright_schemas.model.violation import Violation
from cellwright_schemas.wire.design import restore_scored
from cellwright_schemas.wire.faults import Document


def restore_described_baseline(plant: Plant, document: Document) -> Baseline:
    """From a result's `baseline`. Written again, it has the same front, bests and noise."""
    scored, front = restore_scored(document), tuple(map(Objectives.from_names, document.get("front", ())))
    bests = {name: _reaching(name, value, front) for name, value in document.get("best", {}).items()}
    layout = document.get("least_transport")
    return Baseline(
        scored,
        tuple(Violation(violation["rule"], violation["message"]) for violation in document.get("violations", ())),
        (*front, *bests.values()),
        Scored(_untimed(plant, layout), bests["transport"]) if layout else None,
        document.get("noise", {}),
    )


def _reaching(name: str, value: float, front: tuple[Objectives, ...]) -> Objectives:
    """Of a plan that is not on the front, a result keeps only the value in which it is best."""
    unknown = Objectives(value if other == name else math.inf for other in OBJECTIVES)
    return next((point for point in front if point.of(name) == value), unknown)


def _untimed(plant: Plant, layout: Document) -> Design:
    """Times do not matter to transport."""
    steps = zip(plant.operations, layout["route"], strict=True)
    runs = tuple(Run(part.id, operation.id, machine, 0.0, 0.0) for (part, operation), machine in steps)
    return Design(tuple(Placement(**at) for at in layout["machines"]), runs)
