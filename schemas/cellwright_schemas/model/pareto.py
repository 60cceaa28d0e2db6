"""Dominance, and thinning a front."""

from collections.abc import Iterable, Sequence
from math import dist

from cellwright_schemas.model.precision import noise
from cellwright_schemas.model.rules import Scored

Point = Sequence[float]


def covers(point: Point, other: Point) -> bool:
    """Whether `point` is no worse than `other` in any objective, noise apart."""
    return all(a <= b + noise(b) for a, b in zip(point, other, strict=True))


def front_of(designs: Iterable[Scored], names: tuple[str, ...]) -> list[Scored]:
    """The designs that none beats or repeats in the named objectives, in order of those."""
    front: list[tuple[Point, Scored]] = []
    for scored in sorted(designs, key=lambda scored: (scored.objectives.pick(names), scored.objectives)):
        point = scored.objectives.pick(names)
        if not any(covers(kept, point) for kept, _ in front):
            front = [entry for entry in front if not covers(point, entry[0])] + [(point, scored)]
    return [scored for _, scored in front]


def normalised(points: Sequence[Point]) -> list[tuple[float, ...]]:
    """The points scaled so that each objective runs from 0 to 1."""
    spans = [(min(column), max(column) - min(column) or 1.0) for column in zip(*points, strict=True)]
    return [tuple((value - low) / span for value, (low, span) in zip(point, spans, strict=True)) for point in points]


def thin(points: Sequence[Point], limit: int, keep: Iterable[int] = ()) -> list[int]:
    """Indexes of at most `limit` points: the extremes, then `keep`, then always the one farthest from the chosen."""
    indexes = range(len(points))
    if len(points) <= limit:
        return list(indexes)
    scaled = normalised(points)
    extremes = [min(indexes, key=lambda i: (scaled[i][axis], sum(scaled[i]))) for axis in range(len(scaled[0]))]
    chosen = list(dict.fromkeys([*extremes, *keep]))[:limit]
    distances = [min(dist(point, scaled[index]) for index in chosen) for point in scaled]
    while len(chosen) < limit:
        chosen.append(max(indexes, key=distances.__getitem__))
        distances = [
            min(known, dist(point, scaled[chosen[-1]])) for known, point in zip(distances, scaled, strict=True)
        ]
    return sorted(set(chosen))
