"""Restate a plant in units that keep the MILP's numbers near 1 to 1,000, since a solver's tolerances are absolute."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from cellwright_schemas.model.plant import Fixed, Machine, Obstacle, Operation, Part, Place, Plant, Rate, Transport
from cellwright_workers.engines.presolve import objective_sizes, typical

Rectangle = TypeVar("Rectangle", bound=Obstacle)
WIDEST_SPREAD = 1000
"""A unit follows the typical value only up to this many times the least. What is too large for the solver is noticed,
and proves nothing; what is too small would vanish unseen."""


class Scaling:
    """Each unit is a power of two, so converting loses no digit."""

    def __init__(self, plant: Plant) -> None:
        size = typical(machine.width + machine.depth for machine in plant.machines) / 2
        needed = {name for part in plant.parts for name in part.needs}
        moving = (it for it in plant.parts if len(it.operations) > 1 or it.id in needed or any(plant.docks[it.id]))
        tariffs = [tariff for part in moving for tariff in plant.tariffs[part.id]]
        durations = [part.quickest(operation) for part, operation in plant.operations]
        if not any(durations):
            durations = [*(step.wait for _, step in plant.operations), *(row.time for row in plant.changeovers)]
        costs, weights = [size * tariff.cost for tariff in tariffs], [product.weight for product in plant.products]
        # With aisles no length is a variable, and their tolerance for equally near points is in the plant's own unit.
        self.length = 1.0 if plant.floor.aisles else _unit(size / 3)
        travel = size * typical(tariff.time for tariff in tariffs)
        self.time = _unit(_capped(typical(durations) + travel, durations) / 20)
        self.cost = _unit(_capped(typical(costs), costs) / 20)
        self.weight = _unit(_capped(typical(weights), weights) / 2)
        moves = [machine.relocation_cost for machine in plant.machines]
        self.move_cost = _unit(_capped(typical(moves), moves) / 20)
        self.units = objective_sizes(self.time, self.cost, self.weight) | {"relocation": self.move_cost}

    def plant(self, plant: Plant) -> Plant:
        length, floor = self.length, plant.floor
        return replace(
            plant,
            floor=replace(
                floor,
                width=floor.width / length,
                depth=floor.depth / length,
                clearance=floor.clearance / length,
                obstacles=tuple(map(self._rectangle, floor.obstacles)),
                zones=tuple(map(self._rectangle, floor.zones)),
                margin=floor.margin / length,
                docks=tuple(replace(dock, x=dock.x / length, y=dock.y / length) for dock in floor.docks),
            ),
            keep_apart=tuple(replace(row, distance=row.distance / length) for row in plant.keep_apart),
            now=plant.now / self.time,
            changeovers=tuple(replace(row, time=row.time / self.time) for row in plant.changeovers),
            cells=replace(plant.cells, aisle=plant.cells.aisle / length),
            transport=self._transport(plant.transport),
            machines=tuple(map(self._machine, plant.machines)),
            products=tuple(
                replace(
                    product,
                    weight=product.weight / self.weight,
                    due=product.due and product.due / self.time,
                    parts=tuple(map(self._part, product.parts)),
                )
                for product in plant.products
            ),
        )

    def _rectangle(self, it: Rectangle) -> Rectangle:
        length = self.length
        return replace(it, x=it.x / length, y=it.y / length, width=it.width / length, depth=it.depth / length)

    def _place(self, place: Place | None) -> Place | None:
        return place and replace(place, x=place.x / self.length, y=place.y / self.length)

    def _machine(self, machine: Machine) -> Machine:
        length, pin, current = self.length, machine.position, machine.current
        if pin and current and current.matches(pin.x, pin.y, pin.rotated):
            # What the checker counts as one place has to be one in any unit.
            current = replace(current, x=pin.x, y=pin.y)
        return replace(
            machine,
            width=machine.width / length,
            depth=machine.depth / length,
            available_from=machine.available_from / self.time,
            position=self._place(pin),
            current=self._place(current),
            clearance=machine.clearance / length,
            move_cost=machine.relocation_cost / self.move_cost,
        )

    def _part(self, part: Part) -> Part:
        operations = tuple(map(self._operation, part.operations))
        return replace(
            part, operations=operations, release=part.release / self.time, transport=self._transport(part.transport)
        )

    def _operation(self, operation: Operation) -> Operation:
        def by_machine(times: Mapping[str, float]) -> dict[str, float]:
            return {machine: time / self.time for machine, time in times.items()}

        fixed = operation.fixed
        return replace(
            operation,
            times=by_machine(operation.times),
            setup=operation.setup / self.time,
            setups=by_machine(operation.setups),
            wait=operation.wait / self.time,
            fixed=fixed and Fixed(fixed.machine, fixed.start / self.time, fixed.end and fixed.end / self.time),
        )

    def _transport(self, transport: Transport) -> Transport:
        def rate(old: Rate | None) -> Rate | None:
            return old and Rate(
                old.time_per_distance * self.length / self.time, old.cost_per_time * self.time / self.cost, old.overlap
            )

        return Transport(rate(transport.within), rate(transport.between))


def _capped(magnitude: float, values: Iterable[float]) -> float:
    return min([magnitude, *(WIDEST_SPREAD * value for value in values if value > 0)])


def _unit(magnitude: float) -> float:
    return float(16.0 ** round(math.log(magnitude, 16))) if magnitude > 0 else 1.0
