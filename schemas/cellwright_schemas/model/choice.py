"""Pick one design from a front."""

import math
from collections.abc import Mapping, Sequence

from cellwright_schemas.model.objectives import Objectives
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.pareto import normalised


def choose(
    points: Sequence[Mapping[str, float]],
    optimised: Sequence[str],
    weights: Mapping[str, float],
    priorities: Sequence[str],
) -> int:
    """The index of the best by the priorities in turn, then by the weights, on objectives scaled from 0 to 1.

    Without weights it is the knee: the point nearest to the ideal of being best in all that was optimised.
    """
    names = list(points[0])
    scaled = normalised([[point[name] for name in names] for point in points])

    def rank(index: int) -> tuple[float, ...]:
        shares = dict(zip(names, scaled[index], strict=True))
        distance = math.hypot(*(shares[name] for name in optimised))
        total = sum(weight * shares[name] for name, weight in weights.items()) if weights else distance
        return *(round(shares[name], 8) for name in priorities), total, sum(scaled[index])

    return min(range(len(points)), key=rank)


def recommended(points: Sequence[Objectives], options: Options) -> int:
    names = {*options.reported, *options.weights, *options.priorities}
    values = [point.named(sorted(names)) for point in points]
    return choose(values, options.objectives, options.weights, options.priorities)
