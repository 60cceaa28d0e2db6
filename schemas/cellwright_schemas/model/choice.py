"""Pick one design from a front."""

from collections.abc import Mapping, Sequence

from cellwright_schemas.model.objectives import OBJECTIVES, Objectives
from cellwright_schemas.model.pareto import normalised


def choose(
    points: Sequence[Objectives], optimised: Sequence[str], weights: Mapping[str, float], priorities: Sequence[str]
) -> int:
    """The index of the best by the priorities in turn, then by the weights, on objectives scaled from 0 to 1.

    Equal weights, the default, give the knee: the point farthest beyond the plane through the front's worst corners.
    """
    scaled, weights = normalised(points), weights or dict.fromkeys(optimised, 1.0)

    def rank(index: int) -> tuple[float, ...]:
        total = sum(weights.get(name, 0.0) * share for name, share in zip(OBJECTIVES, scaled[index], strict=True))
        return *(round(points[index].of(name), 6) for name in priorities), total, sum(scaled[index])

    return min(range(len(points)), key=rank)
