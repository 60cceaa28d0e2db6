"""The earliest start and the latest end of each operation. They set every big M of the timetable."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from cellwright_schemas.model.plant import Plant
from cellwright_workers.engines.exact.milp.algebra import Ranged
from cellwright_workers.engines.exact.milp.queues import Queue, fixed_spans
from cellwright_workers.engines.exact.milp.routing import Routing

NO_LAG = Ranged(0.0, 0.0, 0.0)


class Lags(NamedTuple):
    """The time that has to pass outside the machines."""

    before: list[dict[int | None, Ranged]]
    """By operation, from the end of each that it waits for. None is the lot's release at a dock."""
    after: dict[int, Ranged]
    """By a part's last operation, from its end to the part's finish."""


class Windows:
    def __init__(
        self, plant: Plant, routing: Routing, queues: Sequence[Queue], lags: Lags, caps: Mapping[str, float]
    ) -> None:
        """`caps` are values that no objective will pass."""
        self.plant, self.durations, self.queues, self.lags, self.caps = plant, routing.durations, queues, lags, caps
        self.fixed = fixed_spans(plant)
        self.shortest = [min(durations.values()) for durations in self.durations]
        ends = dict(zip(plant.part_by_id, accumulate(len(part.operations) for part in plant.parts), strict=True))
        self.last_steps = [[ends[part.id] - 1 for part in product.parts] for product in plant.products]
        self.order = [
            step
            for part in plant.assembly_order
            for step in range(ends[part.id] - len(part.operations), ends[part.id])
            if step not in self.fixed
        ]
        """The operations that are not fixed, each after all that it waits for."""
        self.earliest = self._earliest_starts()
        self.soonest_finishes = [
            max(self.earliest[step] + self.shortest[step] + lags.after[step].least for step in steps)
            for steps in self.last_steps
        ]
        self.latest_end = self._latest_ends()

    def _earliest_starts(self) -> dict[int, float]:
        starts = {step: start for step, (start, _) in self.fixed.items()}
        for step in self.order:
            release = self.plant.operations[step][0].release
            arrivals = (
                (release if other is None else starts[other] + self.shortest[other]) + lag.least
                for other, lag in self.lags.before[step].items()
            )
            starts[step] = max(release, min(self.queues[machine].opens for machine in self.durations[step]), *arrivals)
        return starts

    def _horizon(self) -> float:
        """No objective gains from a needless wait, so nothing ends later than if all were done in series."""
        horizon = max(*(queue.opens for queue in self.queues), *(part.release for part in self.plant.parts))
        work = sum(
            max(time + self.queues[machine].longest_changeover(step) for machine, time in self.durations[step].items())
            for step in self.order
        )
        lags = sum(max(lag.most for lag in (NO_LAG, *self.lags.before[step].values())) for step in self.order)
        return horizon + (work + lags)

    def _latest_finishes(self) -> list[float]:
        """A product may use up what a cap leaves if all the others finish as soon as they can."""
        products, caps = list(zip(self.plant.products, self.soonest_finishes, strict=True)), self.caps
        spare = caps.get("completion", math.inf) - sum(product.weight * finish for product, finish in products)
        spare_delay = caps.get("tardiness", math.inf) - sum(
            product.weight * max(finish - product.due, 0.0) for product, finish in products if product.due is not None
        )
        latest = []
        for product, finish in products:
            limits = [caps.get("makespan", math.inf)]
            if product.weight:
                limits.append(finish + spare / product.weight)
            if product.weight and product.due is not None:
                limits.append(max(finish, product.due) + spare_delay / product.weight)
            latest.append(min(limits))
        return latest

    def _latest_ends(self) -> dict[int, float]:
        horizon, idle = self._horizon(), self.caps.get("idle", math.inf)
        closes = [
            queue.opens + sum(self.durations[step][machine] for step in queue.steps) + idle
            for machine, queue in enumerate(self.queues)
        ]
        ends = {step: min(horizon, max(closes[machine] for machine in self.durations[step])) for step in self.order}
        for finish, steps in zip(self._latest_finishes(), self.last_steps, strict=True):
            for step in ends.keys() & steps:
                ends[step] = min(ends[step], finish - self.lags.after[step].least)
        for step in reversed(self.order):
            for other, lag in self.lags.before[step].items():
                if other is not None and other in ends:
                    ends[other] = min(ends[other], ends[step] - self.shortest[step] - lag.least)
        return ends
