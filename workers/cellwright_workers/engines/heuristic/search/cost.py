"""What one local search aims at."""

import math
from typing import NamedTuple

from cellwright_workers.engines.heuristic.arrays import Floats, Triple

UNBOUNDED: Triple = (math.inf, math.inf, math.inf)
BOUND_PENALTY = 20.0
"""How much dearer a unit past a bound is than a unit of the objectives."""


class CostEvaluator(NamedTuple):
    """A weighted sum of the objectives, with a fine for each unit by which one passes its bound."""

    weights: Triple
    bounds: Triple = UNBOUNDED
    penalties: Triple = (0.0, 0.0, 0.0)

    def cost(self, values: Triple) -> float:
        return sum(
            weight * value + penalty * max(value - bound, 0.0)
            for value, weight, bound, penalty in zip(values, *self, strict=True)
        )

    def costs(self, rows: Floats) -> Floats:
        prices: Floats = rows @ self.weights + (rows - self.bounds).clip(min=0) @ self.penalties
        return prices

    @property
    def linear_weights(self) -> Triple:
        """Plain weights that stand in for the goal where a search knows no bounds."""
        completion, transport, idle = (
            weight + penalty / BOUND_PENALTY for weight, penalty in zip(self.weights, self.penalties, strict=True)
        )
        return completion, transport, idle


class PenaltyManager:
    """Lagrange multipliers: an objective's weight rises while it is past its bound, and falls while it is not."""

    def __init__(self, evaluator: CostEvaluator) -> None:
        self._evaluator, self._factors = evaluator, [1 / BOUND_PENALTY] * 3

    @property
    def weights(self) -> Triple:
        evaluator = self._evaluator
        completion, transport, idle = (
            evaluator.weights[i] + evaluator.penalties[i] * self._factors[i] for i in range(3)
        )
        return completion, transport, idle

    def adjust(self, values: Triple) -> None:
        for index, (value, bound) in enumerate(zip(values, self._evaluator.bounds, strict=True)):
            factor = self._factors[index] * (1.04 if value > bound else 0.92)
            self._factors[index] = min(max(factor, 1e-4), 3.0)
