"""Time a schedule of which only the machines and the order are known."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence

from cellwright_schemas.model.design import Design, Placement, Run, dock_stop, travel_distance
from cellwright_schemas.model.plant import Operation, Part, Plant

INSTANT = 2e-6
"""Parts two operations that take no time and have different setup groups, so that their order can be told."""


def earliest_runs(
    plant: Plant, placements: Iterable[Placement], route: Sequence[str], priority: Sequence[float]
) -> tuple[Run, ...]:
    """Start each operation as early as it can, each machine taking its own in order of priority.

    `route` and `priority` follow the order of `plant.operations`. A fixed operation keeps its own machine and times.
    """
    timer, runs = _Timer(plant, placements), {}
    for step, (part, operation) in enumerate(plant.operations):
        if fixed := operation.fixed:
            runs[step] = Run(part.id, operation.id, fixed.machine, *plant.fixed_span(part, operation, fixed))
    for step in sorted(runs, key=lambda step: round(runs[step].start + runs[step].end, 6)):
        timer.book(step, runs[step])
    for step in _in_order(plant, route, priority):
        runs[step] = timer.earliest(step, route[step])
        timer.book(step, runs[step])
    return tuple(runs[step] for step in range(len(route)))


def predecessors(plant: Plant) -> list[list[int]]:
    """By operation: the one before it in its part, or for a part's first, the last of each part that it needs."""
    last = {part.id: step for step, (part, _) in enumerate(plant.operations)}
    return [
        [last[name] for name in part.needs] if operation is part.operations[0] else [step - 1]
        for step, (part, operation) in enumerate(plant.operations)
    ]


def _in_order(plant: Plant, route: Sequence[str], priority: Sequence[float]) -> Iterator[int]:
    """The operations that are not fixed, each after all that it waits for."""
    before, done = predecessors(plant), [bool(operation.fixed) for _, operation in plant.operations]
    ranked = sorted((step for step in range(len(route)) if not done[step]), key=priority.__getitem__)
    queues: dict[str, deque[int]] = defaultdict(deque)
    for step in ranked:
        queues[route[step]].append(step)

    def is_ready(step: int) -> bool:
        return not done[step] and all(done[other] for other in before[step])

    while any(queues.values()):
        # If the priorities contradict the routes, as ties can, the routes win.
        heads = [queue[0] for queue in queues.values() if queue and is_ready(queue[0])]
        for step in heads or [next(filter(is_ready, ranked))]:
            queues[route[step]].remove(step)
            done[step] = True
            yield step


class _Timer:
    def __init__(self, plant: Plant, placements: Iterable[Placement]) -> None:
        self.plant, self.before = plant, predecessors(plant)
        self.at: Mapping[str, Placement] = {placement.id: placement for placement in placements}
        self.free = {machine.id: plant.opens(machine) for machine in plant.machines}
        self.group = {machine.id: machine.setup_group for machine in plant.machines}
        self.runs: dict[int, Run] = {}
        self.last: dict[str, Run] = {}

    def book(self, step: int, run: Run) -> None:
        part, operation = self.plant.operations[step]
        self.runs[step] = self.last[run.machine] = run
        self.free[run.machine], self.group[run.machine] = max(self.free[run.machine], run.end), part.group(operation)

    def earliest(self, step: int, machine: str) -> Run:
        plant, (part, operation) = self.plant, self.plant.operations[step]
        hours, work, free = plant.open_time[machine], part.duration(operation, machine), self.free[machine]
        if changeover := plant.changeover_table.time(machine, self.group[machine], part.group(operation)):
            free = hours.after(free, changeover)
        elif plant.changeovers and not work and self.group[machine] != part.group(operation):
            free += INSTANT * (machine in self.last and self.last[machine].start == free)
        start = _rounded(hours.first_start(max(free, self._ready(step, machine)), work, operation.unbroken))
        return Run(part.id, operation.id, machine, start, _rounded(hours.after(start, work)))

    def _ready(self, step: int, machine: str) -> float:
        (part, operation), here = self.plant.operations[step], self.at[machine]
        ready, dock = part.release, self.plant.docks[part.id][0]
        if dock and operation is part.operations[0]:
            ready += self.plant.tariffs[part.id][False].time * travel_distance(self.plant, dock_stop(dock), here)
        return max([ready, *(self._arrival(other, part, operation, here) for other in self.before[step])])

    def _arrival(self, step: int, part: Part, operation: Operation, here: Placement) -> float:
        plant, (lot, done), run = self.plant, self.plant.operations[step], self.runs[step]
        there = self.at[run.machine]
        tariff = plant.tariffs[lot.id][here.cell == there.cell]
        lag = done.wait + tariff.time * travel_distance(plant, there, here)
        if not (lot is part and tariff.overlap and part.lead and part.duration(operation, here.id)):
            return run.end + lag
        first_leaves = plant.open_time[there.id].before(run.end, part.lead * done.times[there.id])
        never_starved = plant.open_time[here.id].before(run.end + lag, part.lead * operation.times[here.id])
        return max(max(first_leaves, run.start) + lag, never_starved)


def retimed(plant: Plant, design: Design) -> Design:
    """The design's layout, routes and order of work, at the earliest times that this plant allows."""
    by_key = {run[:2]: run for run in design.operations}
    runs = [by_key[part.id, operation.id] for part, operation in plant.operations]
    middles = [(run.start + run.end) / 2 for run in runs]
    return Design(design.machines, earliest_runs(plant, design.machines, [run.machine for run in runs], middles))


def _rounded(time: float) -> float:
    return round(time, 10 if time >= 1 else 13)
