"""Pick one design from a front."""

import math
from collections.abc import Mapping, Sequence

from cellwright_schemas.model.objectives import OBJECTIVES, Objectives
from cellwright_schemas.model.pareto import normalised


def choose(
    points: Sequence[Objectives], optimised: Sequence[str], weights: Mapping[str, float], priorities: Sequence[str]
) -> int:
    """The index of the best by the priorities in turn, then by the weights, on objectives scaled from 0 to 1.

    Without weights it is the knee: the point nearest to the ideal of being best in all that was optimised.
    """
    scaled = normalised(points)

    def rank(index: int) -> tuple[float, ...]:
        shares = dict(zip(OBJECTIVES, scaled[index], strict=True))
        distance = math.hypot(*(shares[name] for name in optimised))
        total = sum(weight * shares[name] for name, weight in weights.items()) if weights else distance
        return *(round(points[index].of(name), 6) for name in priorities), total, sum(scaled[index])

    return min(range(len(points)), key=rank)
