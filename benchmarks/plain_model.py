"""The MILP in its plainest big-M form, with no strengthening: the yardstick and the second opinion for the real one."""

from collections.abc import Mapping
from itertools import combinations, pairwise, permutations, product
from typing import Any

import mip

from cellwright_schemas.model.plant import Plant


class PlainModel:
    def __init__(self, plant: Plant, solver: str = mip.CBC) -> None:
        self.plant, self.model = plant, mip.Model(solver_name=solver)
        self.model.verbose, self.model.max_mip_gap, self.model.integer_tol, self.model.threads = 0, 1e-8, 1e-8, 1
        floor = plant.floor
        self.names, self.cells, self.extent = (
            list(plant.machine_by_id),
            range(plant.cells.count),
            (floor.width, floor.depth),
        )
        self.far = 2 * (floor.width + floor.depth + floor.clearance + plant.cells.aisle)
        self._group()
        self._place()
        self._separate_cells()
        self.objectives = self._schedule()

    def optimum(self, name: str, bounds: Mapping[str, float]) -> float | None:
        """None if there is no design."""
        rows = [self.model.add_constr(self.objectives[other] <= bound) for other, bound in bounds.items()]
        self.model.objective = self.objectives[name]
        status = self.model.optimize()
        if status.name not in ("OPTIMAL", "INFEASIBLE", "INT_INFEASIBLE"):
            raise RuntimeError(f"The plain model ended as {status.name}.")
        self.values = {key: term.x for key, term in self.objectives.items()} if status.name == "OPTIMAL" else {}
        if rows:
            self.model.remove(rows)
        return self.values.get(name)

    def _binary(self) -> Any:
        return self.model.add_var(var_type=mip.BINARY)

    def _either(self, *excesses: Any) -> list[Any]:
        """At least one of the terms is at most 0."""
        switches = [self._binary() for _ in excesses]
        self.model += mip.xsum(switches) >= 1
        for switch, excess in zip(switches, excesses, strict=True):
            self.model += excess <= self.far * (1 - switch)
        return switches

    def _group(self) -> None:
        model, plant = self.model, self.plant
        self.inside = {key: self._binary() for key in product(self.names, self.cells)}
        for machine in plant.machines:
            model += mip.xsum(self.inside[machine.id, cell] for cell in self.cells) == 1
            if machine.cell:
                model += self.inside[machine.id, machine.cell - 1] == 1
        for cell in self.cells:
            model += mip.xsum(self.inside[name, cell] for name in self.names) <= plant.cell_capacity
            model += mip.xsum(self.inside[name, cell] for name in self.names) >= plant.cells.min_machines
        self.same = {}
        for one, other in combinations(self.names, 2):
            same = self.same[one, other] = self.same[other, one] = self._binary()
            for cell in self.cells:
                model += same >= self.inside[one, cell] + self.inside[other, cell] - 1
                model += same <= 1 - self.inside[one, cell] + self.inside[other, cell]

    def _place(self) -> None:
        model, floor = self.model, self.plant.floor
        self.centre, self.low, self.high, self.before = {}, {}, {}, {}
        for machine in self.plant.machines:
            turned, name = self._binary(), machine.id
            if len(machine.orientations) == 1:
                model += turned == int(machine.orientations[0])
            for axis in range(2):
                half = (machine.size(False)[axis] * (1 - turned) + machine.size(True)[axis] * turned) / 2
                centre = self.centre[name, axis] = model.add_var()
                self.low[name, axis], self.high[name, axis] = centre - half, centre + half
                model += centre - half >= 0
                model += centre + half <= self.extent[axis]
                if pin := machine.position:
                    model += centre == (pin.x, pin.y)[axis]
            for box in (obstacle.box for obstacle in floor.obstacles):
                self._either(
                    *(
                        term
                        for axis in range(2)
                        for term in (self.high[name, axis] - box[axis], box[axis + 2] - self.low[name, axis])
                    )
                )
        for pair in combinations(self.names, 2):
            ways = [(*order, axis) for axis in range(2) for order in (pair, pair[::-1])]
            for group in (ways[:2], ways[2:]) if self.plant.layout_rules == "staggered" else (ways,):
                crowding = (self.high[a, axis] + floor.clearance - self.low[b, axis] for a, b, axis in group)
                self.before.update(zip(group, self._either(*crowding), strict=True))

    def _separate_cells(self) -> None:
        model, before = self.model, self.before
        if self.plant.layout_rules == "staggered":
            for (west, middle, east), rising in product(permutations(self.names, 3), (True, False)):
                south, north = (west, east) if rising else (east, west)
                between = (
                    before[west, middle, 0]
                    + before[middle, east, 0]
                    + before[south, middle, 1]
                    + before[middle, north, 1]
                )
                model += between + self.same[west, east] - self.same[west, middle] <= 4
        if self.plant.layout_rules == "standard":
            low, high = (
                {key: model.add_var(lb=-self.far / 2, ub=self.far / 2) for key in product(self.cells, range(2))}
                for _ in range(2)
            )
            for name, cell, axis in product(self.names, self.cells, range(2)):
                model += low[cell, axis] <= self.low[name, axis] + self.far * (1 - self.inside[name, cell])
                model += high[cell, axis] >= self.high[name, axis] - self.far * (1 - self.inside[name, cell])
            for pair in combinations(self.cells, 2):
                self._either(
                    *(
                        high[a, axis] + self.plant.cells.aisle - low[b, axis]
                        for axis in range(2)
                        for a, b in (pair, pair[::-1])
                    )
                )

    def _distance(self, one: str, other: str) -> Any:
        along = [self.model.add_var(), self.model.add_var()]
        for axis, sign in product(range(2), (1, -1)):
            self.model += along[axis] >= sign * (self.centre[one, axis] - self.centre[other, axis])
        return along[0] + along[1]

    def _schedule(self) -> dict[str, Any]:
        model, plant, span = self.model, self.plant, sum(self.extent)
        distance = {frozenset(pair): self._distance(*pair) for pair in combinations(self.names, 2)}
        horizon = max(machine.available_from for machine in plant.machines) + max(part.release for part in plant.parts)
        for part, step in plant.operations:
            horizon += max(part.duration(step, name) for name in step.times) + span * max(
                tariff.time for tariff in plant.tariffs[part.id]
            )
        runs = {(part.id, step.id): {name: self._binary() for name in step.times} for part, step in plant.operations}
        start, end, costs = {key: model.add_var(ub=horizon) for key in runs}, {}, []
        for part, step in plant.operations:
            key = part.id, step.id
            end[key] = start[key] + mip.xsum(part.duration(step, name) * runs[key][name] for name in step.times)
            model += mip.xsum(runs[key].values()) == 1
            model += start[key] >= part.release
            model += start[key] >= mip.xsum(
                plant.machine_by_id[name].available_from * runs[key][name] for name in step.times
            )
        for part in plant.parts:
            for earlier, later in pairwise((part.id, step.id) for step in part.operations):
                costs.append(model.add_var())
                model += start[later] >= end[earlier]
                for source, target, within in product(runs[earlier], runs[later], (False, True)):
                    if source != target:
                        same, tariff = self.same[source, target], plant.tariffs[part.id][within]
                        length = distance[frozenset((source, target))] - span * (
                            2 - runs[earlier][source] - runs[later][target] + (1 - same if within else same)
                        )
                        model += start[later] >= end[earlier] + tariff.time * length
                        model += costs[-1] >= tariff.cost * length
        for one, other in combinations(runs, 2):
            first = self._binary() if runs[one].keys() & runs[other].keys() else None
            for name in sorted(runs[one].keys() & runs[other].keys()):
                apart = 2 - runs[one][name] - runs[other][name]
                model += end[one] <= start[other] + 2 * horizon * (apart + 1 - first)
                model += end[other] <= start[one] + 2 * horizon * (apart + first)
        finishes, idles = [model.add_var() for _ in plant.products], [model.add_var() for _ in plant.machines]
        for item, finish in zip(plant.products, finishes, strict=True):
            for part in item.parts:
                model += finish >= end[part.id, part.operations[-1].id]
        for machine, idle in zip(plant.machines, idles, strict=True):
            own = [(part, step) for part, step in plant.operations if machine.id in step.times]
            busy = mip.xsum(part.duration(step, machine.id) * runs[part.id, step.id][machine.id] for part, step in own)
            for key in ((part.id, step.id) for part, step in own):
                model += idle >= end[key] - machine.available_from - busy - 2 * horizon * (1 - runs[key][machine.id])
        totals = {name: model.add_var() for name in ("completion", "transport", "idle")}
        model += totals["completion"] == mip.xsum(
            item.weight * finish for item, finish in zip(plant.products, finishes, strict=True)
        )
        model += totals["transport"] == mip.xsum(costs)
        model += totals["idle"] == mip.xsum(idles)
        return totals
