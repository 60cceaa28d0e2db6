"""A plant with one parameter scaled or set."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeVar

from cellwright_schemas.model.plant import Floor, Machine, Part, Plant, Rate
from cellwright_schemas.model.study import COUNTS, RATES
from cellwright_schemas.wire.plant import dump_plant, load_plant

Adjust = Callable[[float], float]
Sized = TypeVar("Sized", Floor, Machine)


class Change(NamedTuple):
    parameter: str
    how: str
    """scale or set."""
    amount: float

    @property
    def label(self) -> str:
        return f"x{self.amount:g}" if self.how == "scale" else f"={self.amount:g}"

    def applied_to(self, plant: Plant) -> Plant:
        """Raises InputError if the outcome is no valid plant, such as one with a width of 0."""
        return load_plant(dump_plant(_changed(plant, self.parameter, self._adjust)))

    def _adjust(self, value: float) -> float:
        return value * self.amount if self.how == "scale" else self.amount


def row_length(plant: Plant) -> float:
    """Room enough for all machines side by side, however they are turned and grouped."""
    margin = max(map(plant.margin, plant.machines))
    clearance = max([plant.floor.clearance, *(it.clearance for it in plant.machines), *plant.kept_apart.values()])
    return sum(max(it.width, it.depth) + clearance + plant.cells.aisle for it in plant.machines) + 2 * margin


def _changed(plant: Plant, parameter: str, adjust: Adjust) -> Plant:
    if parameter in COUNTS:
        name, now = ("count", plant.cells.count) if parameter == "cells" else ("max_machines", plant.cell_capacity)
        return replace(plant, cells=replace(plant.cells, **{name: round(adjust(now))}))
    if parameter == "weights":
        return replace(
            plant, products=tuple(replace(product, weight=adjust(product.weight)) for product in plant.products)
        )
    if parameter in RATES:
        return plant.with_parts(lambda part: _rerated(plant, part, parameter, adjust))
    subject, side = parameter.split("_")
    sides = ("width", "depth") if side == "size" else (side,)

    def resized(thing: Sized) -> Sized:
        return replace(thing, **{side: adjust(getattr(thing, side)) for side in sides})  # type: ignore[arg-type]

    if subject == "floor":
        return replace(plant, floor=resized(plant.floor))
    return replace(plant, machines=tuple(map(resized, plant.machines)))


def _rerated(plant: Plant, part: Part, parameter: str, adjust: Adjust) -> Part:
    kind, measure = parameter.split("_")
    rate: Rate = getattr(part.transport, kind) or getattr(plant.transport, kind) or Rate()
    name = "time_per_distance" if measure == "time" else "cost_per_time"
    return replace(
        part,
        transport=replace(part.transport, **{kind: replace(rate, **{name: adjust(getattr(rate, name))})}),  # type: ignore[arg-type]
    )
