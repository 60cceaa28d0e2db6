"""Figures that help an engineer read a design."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from cellwright_schemas.model.design import Design, Placement, Plan, travel_distance
from cellwright_schemas.model.geometry import TOLERANCE
from cellwright_schemas.model.plant import Machine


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
            work[placement[run.machine].cell] += plan.work(run) + TOLERANCE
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


def open_time_until(plan: Plan, machine: Machine, end: float) -> float:
    """From when the machine opens, or from its first fixed operation if that is sooner."""
    opens = min([plan.plant.opens(machine), *(run.start for run in plan.queues.get(machine.id, ())[:1])])
    return plan.plant.open_time[machine.id].between(opens, end)


def utilisation(plan: Plan) -> Mapping[str, float]:
    """By machine, its busy share of its open time up to the makespan."""
    end = makespan(plan)
    hours = {machine.id: open_time_until(plan, machine, end) for machine in plan.plant.machines}
    return {name: plan.busy_time(name) / open_time if open_time else 0.0 for name, open_time in hours.items()}


def flows(plan: Plan) -> list[Flow]:
    """The from-to chart, busiest first. Docks are in it too."""
    trips: Counter[tuple[Placement, Placement]] = Counter()
    costs: dict[tuple[Placement, Placement], float] = defaultdict(float)
    for move in plan.moves:
        if move.source != move.target:
            trips[move.source, move.target] += move.trips
            costs[move.source, move.target] += move.cost
    return [
        Flow(source.id, target.id, count, travel_distance(plan.plant, source, target), costs[source, target])
        for (source, target), count in trips.most_common()
    ]


def moves_between_cells(plan: Plan) -> int:
    return sum(not move.within for move in plan.moves if move.before and move.after)


def moved_machines(today: Design, design: Design) -> list[str]:
    """Those that stand elsewhere or are turned; a change of cell alone moves nothing."""
    before = today.placement
    return [
        at.id for at in design.machines if at.distance(before[at.id]) > TOLERANCE or at.rotated != before[at.id].rotated
    ]
