"""What one local search aims at."""

import math
from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import Floats, Triple

UNBOUNDED: Triple = (math.inf, math.inf, math.inf)
FINE = 20.0
"""How much dearer a unit past a bound is than a unit of the objectives."""


class Goal(NamedTuple):
    """A weighted sum of the objectives, with a fine for each unit by which one passes its bound."""

    weights: Triple
    bounds: Triple = UNBOUNDED
    fines: Triple = (0.0, 0.0, 0.0)

    def price(self, values: Triple) -> float:
        return sum(
            weight * value + fine * max(value - bound, 0.0)
            for value, weight, bound, fine in zip(values, *self, strict=True)
        )

    def prices(self, rows: Floats) -> Floats:
        prices: Floats = rows @ self.weights + (rows - self.bounds).clip(min=0) @ self.fines
        return prices

    @property
    def stakes(self) -> Triple:
        """Plain weights that stand in for the goal where a search knows no bounds."""
        completion, transport, idle = (
            weight + fine / FINE for weight, fine in zip(self.weights, self.fines, strict=True)
        )
        return completion, transport, idle


class Multipliers:
    """Lagrange multipliers: an objective's weight rises while it is past its bound, and falls while it is not."""

    def __init__(self, goal: Goal) -> None:
        self._goal, self._factors = goal, [1 / FINE] * 3

    @property
    def weights(self) -> Triple:
        goal = self._goal
        completion, transport, idle = (goal.weights[i] + goal.fines[i] * self._factors[i] for i in range(3))
        return completion, transport, idle

    def adjust(self, values: Triple) -> None:
        for index, (value, bound) in enumerate(zip(values, self._goal.bounds, strict=True)):
            factor = self._factors[index] * (1.04 if value > bound else 0.92)
            self._factors[index] = min(max(factor, 1e-4), 3.0)
