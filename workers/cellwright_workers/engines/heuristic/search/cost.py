"""What one local search minimises."""

import math
from typing import NamedTuple

from cellwright_schemas.model.objectives import OBJECTIVES
from cellwright_workers.engines.heuristic.arrays import Floats, Values, by_name

BOUND_PENALTY = 20.0
"""How much more a unit past a bound costs than a unit of the objectives."""


class CostEvaluator(NamedTuple):
    """A weighted sum of the objectives, with a penalty for each unit by which one passes its bound."""

    weights: Values
    bounds: Values = (math.inf,) * len(OBJECTIVES)
    penalties: Values = by_name()

    def cost(self, values: Values) -> float:
        return sum(
            weight * value + penalty * max(value - bound, 0.0)
            for value, weight, bound, penalty in zip(values, *self, strict=True)
        )

    def costs(self, rows: Floats) -> Floats:
        costs: Floats = rows @ self.weights + (rows - self.bounds).clip(min=0) @ self.penalties
        return costs

    @property
    def linear_weights(self) -> Values:
        """For a search that knows no bounds: a bounded objective gets an ordinary weight instead."""
        pairs = zip(self.weights, self.penalties, strict=True)
        return tuple(weight + penalty / BOUND_PENALTY for weight, penalty in pairs)


class PenaltyManager:
    """Lagrange multipliers: an objective's weight rises while it is past its bound, and falls while it is not."""

    def __init__(self, evaluator: CostEvaluator) -> None:
        self._evaluator, self._factors = evaluator, [1 / BOUND_PENALTY] * len(OBJECTIVES)

    @property
    def weights(self) -> Values:
        rows = zip(self._evaluator.weights, self._evaluator.penalties, self._factors, strict=True)
        return tuple(weight + penalty * factor for weight, penalty, factor in rows)

    def adjust(self, values: Values) -> None:
        for index, (value, bound) in enumerate(zip(values, self._evaluator.bounds, strict=True)):
            factor = self._factors[index] * (1.04 if value > bound else 0.92)
            self._factors[index] = min(max(factor, 1e-4), 3.0)
