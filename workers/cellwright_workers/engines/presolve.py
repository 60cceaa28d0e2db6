"""A plant as the engines solve it: without barred options, and with time counted from when work can first begin.

No scale, tolerance or big M can then depend on where the user's time starts, be it at Unix time or minute of the year.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from statistics import fmean, median_low

from cellwright_schemas.model.barred import without_barred_options
from cellwright_schemas.model.design import Design
from cellwright_schemas.model.objectives import DEFINITIONS, OBJECTIVES, Objectives
from cellwright_schemas.model.plant import Machine, Plant
from cellwright_schemas.model.precision import tidy
from cellwright_schemas.model.timing import retimed

OUTLIER = 10
"""A value over this many times the median says nothing about a plant's usual size."""


class Presolve:
    def __init__(self, original: Plant) -> None:
        self.original = original
        plant = without_barred_options(original)
        opens = {machine.id: machine.available_from for machine in plant.machines}
        self.origin = min(
            max(part.release, min(opens[name] for name in part.operations[0].times)) for part in plant.parts
        )
        # A machine that every design uses idles until the origin in all of them.
        self._needed = {name for _, step in plant.operations if len(step.times) == 1 for name in step.times}
        weight = math.fsum(product.weight for product in plant.products)
        offsets = {
            name: self.origin * (weight if it.weighted else 1) for name, it in DEFINITIONS.items() if it.since_zero
        }
        offsets["idle"] = math.fsum(max(self.origin - opens[name], 0.0) for name in self._needed)
        self.offsets = Objectives.from_names(offsets)
        """What each objective is larger by in the original plant."""
        self.plant = self._shifted(plant) if self.origin else plant

    def reduced_bounds(self, bounds: Mapping[str, float]) -> dict[str, float]:
        """A bound may be a value from a result, which has 13 digits, so the subtraction allows for its rounding."""
        offsets = self.offsets.named()
        return {
            name: bound - offsets[name] + 5e-13 * bound if offsets[name] else bound for name, bound in bounds.items()
        }

    def original_values(self, values: Iterable[float]) -> Objectives:
        return Objectives(self.original_value(name, value) for name, value in zip(OBJECTIVES, values, strict=True))

    def original_value(self, name: str, value: float) -> float:
        return tidy(value + self.offsets.of(name)) if self.offsets.of(name) else value

    def reduced_design(self, design: Design) -> Design:
        return retimed(self.plant, design) if self.origin else design

    def original_design(self, design: Design) -> Design:
        return retimed(self.original, design) if self.origin else design

    def _shifted(self, plant: Plant) -> Plant:
        def since_origin(moment: float) -> float:
            # Of a large moment, the last digits are only rounding.
            return round(moment - self.origin, min(14 - math.ceil(math.log10(max(moment, self.origin))), 12))

        def opened(machine: Machine) -> Machine:
            opens = since_origin(machine.available_from)
            return replace(machine, available_from=max(opens, 0.0) if machine.id in self._needed else opens)

        plant = replace(plant, machines=tuple(map(opened, plant.machines)))
        return plant.with_parts(lambda part: replace(part, release=max(since_origin(part.release), 0.0)))


def typical(values: Iterable[float]) -> float:
    """The mean, with outliers cut down so that a few absurd values cannot set a scale. 0 if there are none."""
    values = list(values)
    if not (positive := [value for value in values if value > 0]):
        return 0.0
    ceiling = OUTLIER * median_low(positive)
    return fmean(min(value, ceiling) for value in values)


def objective_sizes(time: float, currency: float, weight: float) -> dict[str, float]:
    """A size for each objective, from one for each kind of unit."""
    return {
        name: (time if objective.unit == "time" else currency) * (weight if objective.weighted else 1.0)
        for name, objective in DEFINITIONS.items()
    }
