"""Figures that help an engineer read a design."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from cellwright_schemas.model.design import Design, Plan
from cellwright_schemas.model.geometry import TOLERANCE


class Flow(NamedTuple):
    source: str
    target: str
    trips: int
    distance: float
    cost: float


def part_families(plan: Plan) -> Mapping[str, int]:
    """By part, the cell that does most of its work; of equals, the one with more of its operations."""
    placement, families = plan.design.placement, {}
    for part, runs in plan.routes.items():
        work: dict[int, float] = defaultdict(float)
        for run in runs:
            work[placement[run.machine].cell] += run.end - run.start + TOLERANCE
        families[part] = max(work, key=work.__getitem__)
    return families


def grouping_efficacy(plan: Plan, families: Mapping[str, int]) -> float:
    """Kumar and Chandrasekharan's: visits inside the cells' blocks, over all visits plus the voids in the blocks."""
    visits = {(run.part, run.machine) for run in plan.design.operations}
    inside = sum(plan.design.placement[machine].cell == families[part] for part, machine in visits)
    blocks = sum(len(plan.members[cell]) for cell in families.values())
    return inside / (len(visits) + blocks - inside)


def makespan(plan: Plan) -> float:
    return max(plan.finishes.values())


def utilisation(plan: Plan) -> Mapping[str, float]:
    """By machine, its busy share of the time from its opening to the makespan."""
    end = makespan(plan)
    return {
        machine.id: plan.busy_time(machine.id) / (end - machine.available_from) if end > machine.available_from else 0.0
        for machine in plan.plant.machines
    }


def flows(plan: Plan) -> list[Flow]:
    """The from-to chart, busiest first."""
    trips: Counter[tuple[str, str]] = Counter()
    costs: dict[tuple[str, str], float] = defaultdict(float)
    for move in plan.moves:
        if move.before.machine != move.after.machine:
            way = move.before.machine, move.after.machine
            trips[way] += move.trips
            costs[way] += move.cost
    at = plan.design.placement
    return [Flow(*way, count, at[way[0]].distance(at[way[1]]), costs[way]) for way, count in trips.most_common()]


def moved_machines(today: Design, design: Design) -> list[str]:
    """Those that stand elsewhere or are turned; a change of cell alone moves nothing."""
    before = today.placement
    return [
        at.id for at in design.machines if at.distance(before[at.id]) > TOLERANCE or at.rotated != before[at.id].rotated
    ]
