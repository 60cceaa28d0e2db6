"""Restate a plant in units that keep the MILP's numbers near 1 to 1,000, since a solver's tolerances are absolute."""

import math
from dataclasses import replace

from cellwright_schemas.model.plant import Machine, Operation, Part, Place, Plant, Rate, Transport
from cellwright_workers.engines.presolve import objective_sizes, typical


class Scaling:
    """Each unit is a power of two, so converting loses no digit."""

    def __init__(self, plant: Plant) -> None:
        size = typical(machine.width + machine.depth for machine in plant.machines) / 2
        tariffs = [tariff for part in plant.parts if len(part.operations) > 1 for tariff in plant.tariffs[part.id]]
        duration = typical(part.quickest(operation) for part, operation in plant.operations)
        self.length = _unit(size / 3)
        self.time = _unit((duration + size * typical(tariff.time for tariff in tariffs)) / 20)
        self.cost = _unit(size * typical(tariff.cost for tariff in tariffs) / 20)
        self.weight = _unit(typical(product.weight for product in plant.products) / 2)
        self.units = objective_sizes(self.time, self.cost, self.weight)

    def plant(self, plant: Plant) -> Plant:
        length, floor = self.length, plant.floor
        obstacles = tuple(
            replace(it, x=it.x / length, y=it.y / length, width=it.width / length, depth=it.depth / length)
            for it in floor.obstacles
        )
        return replace(
            plant,
            floor=replace(
                floor,
                width=floor.width / length,
                depth=floor.depth / length,
                clearance=floor.clearance / length,
                obstacles=obstacles,
            ),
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

    def _machine(self, machine: Machine) -> Machine:
        length, pin = self.length, machine.position
        return replace(
            machine,
            width=machine.width / length,
            depth=machine.depth / length,
            available_from=machine.available_from / self.time,
            position=pin and Place(pin.x / length, pin.y / length, pin.rotated),
        )

    def _part(self, part: Part) -> Part:
        operations = tuple(
            Operation(
                step.id, {machine: time / self.time for machine, time in step.times.items()}, step.setup / self.time
            )
            for step in part.operations
        )
        return replace(
            part, operations=operations, release=part.release / self.time, transport=self._transport(part.transport)
        )

    def _transport(self, transport: Transport) -> Transport:
        def rate(old: Rate | None) -> Rate | None:
            return old and Rate(
                old.time_per_distance * self.length / self.time, old.cost_per_time * self.time / self.cost
            )

        return Transport(rate(transport.within), rate(transport.between))


def _unit(magnitude: float) -> float:
    return float(16.0 ** round(math.log(magnitude, 16))) if magnitude > 0 else 1.0
