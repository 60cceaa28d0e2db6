"""A plant as the engines solve it: without barred options, and with time counted from when work can first begin.

No scale, tolerance or big M can then depend on where the user's time starts, be it at Unix time or minute of the year.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from statistics import fmean, median_low

from cellwright_schemas.model.barred import without_barred_options
from cellwright_schemas.model.design import Design, Run
from cellwright_schemas.model.objectives import DEFINITIONS, OBJECTIVES, Objectives
from cellwright_schemas.model.plant import Fixed, Machine, Operation, Part, Plant
from cellwright_schemas.model.precision import tidy
from cellwright_schemas.model.timing import retimed

OUTLIER = 10
"""A value over this many times the median says nothing about a plant's usual size."""


class Presolve:
    def __init__(self, original: Plant) -> None:
        self.original = original
        plant = without_barred_options(original)
        opens = {machine.id: plant.opens(machine) for machine in plant.machines}
        firsts = ((part, part.operations[0]) for part in plant.parts)
        starts = (
            first.fixed.start if first.fixed else max(part.release, min(opens[name] for name in first.times))
            for part, first in firsts
        )
        # Shifts belong to their dates, and count from the clock's start as it is.
        self.origin = 0.0 if plant.has_closed_time else min(starts)
        needed = {name for _, step in plant.operations if len(step.times) == 1 for name in step.times}
        longest = max((row.time for row in plant.changeovers), default=0.0)
        self._notice = {it.id: longest if it.setup_group else 0.0 for it in plant.machines if it.id in needed}
        """A machine that every design uses idles in all of them until this long before the origin, to change over."""
        weight = math.fsum(product.weight for product in plant.products)
        offsets = {
            name: self.origin * (weight if it.weighted else 1) for name, it in DEFINITIONS.items() if it.since_zero
        }
        if self.origin:
            offsets["idle"] = math.fsum(max(self.origin - opens[name] - by, 0.0) for name, by in self._notice.items())
            overdue = (it.weight * max(self.origin - it.due, 0.0) for it in plant.products if it.due is not None)
            offsets["tardiness"] = math.fsum(overdue)
        self.offsets = Objectives.from_names(offsets)
        """What each objective is larger by in the original plant."""
        self.plant = self._shifted(plant) if self.origin else plant

    def reduced_bounds(self, bounds: Mapping[str, float]) -> dict[str, float]:
        """A bound may be a value from a result, which has 13 digits, so the subtraction allows for its rounding."""
        offsets = self.offsets.named()
        return {
            name: bound - offsets[name] + 5e-13 * abs(bound) if offsets[name] else bound
            for name, bound in bounds.items()
        }

    def original_values(self, values: Iterable[float]) -> Objectives:
        return Objectives(self.original_value(name, value) for name, value in zip(OBJECTIVES, values, strict=True))

    def original_value(self, name: str, value: float) -> float:
        return tidy(value + self.offsets.of(name)) if self.offsets.of(name) else value

    def reduced_design(self, design: Design) -> Design:
        return retimed(self.plant, design) if self.origin else design

    def original_design(self, design: Design) -> Design:
        if not self.origin:
            return design
        if self.needs_retiming:
            return retimed(self.original, design)
        runs = (
            Run(part, operation, machine, round(start + self.origin, 10), round(end + self.origin, 10))
            for part, operation, machine, start, end in design.operations
        )
        return Design(design.machines, tuple(runs))

    @property
    def needs_retiming(self) -> bool:
        """Moments this large lost digits in the shift, so adding the origin back would not give lawful times."""
        return abs(self.origin) > 1e6

    def _shifted(self, plant: Plant) -> Plant:
        def since_origin(moment: float) -> float:
            # Of a large moment, the last digits are only rounding.
            size = max(abs(moment), abs(self.origin))
            return round(moment - self.origin, min(14 - math.ceil(math.log10(size)), 12))

        def opened(machine: Machine) -> Machine:
            opens = since_origin(plant.opens(machine))
            return replace(machine, available_from=max(opens, 0.0 - self._notice.get(machine.id, math.inf)))

        def shifted_step(part: Part, step: Operation) -> Operation:
            if not step.fixed:
                return step
            return replace(
                step, fixed=Fixed(step.fixed.machine, *map(since_origin, plant.fixed_span(part, step, step.fixed)))
            )

        def shifted_part(part: Part) -> Part:
            operations = tuple(shifted_step(part, step) for step in part.operations)
            return replace(part, release=since_origin(part.release), operations=operations)

        def shifted_due(due: float | None) -> float | None:
            return None if due is None else max(since_origin(due), 0.0)

        products = (
            replace(it, parts=tuple(map(shifted_part, it.parts)), due=shifted_due(it.due)) for it in plant.products
        )
        machines = tuple(map(opened, plant.machines))
        return replace(plant, machines=machines, products=tuple(products), now=since_origin(plant.now), clock=None)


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
