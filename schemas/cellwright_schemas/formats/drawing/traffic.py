"""The traffic on each stretch of the aisles, and of the ways between them and the machines."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cellwright_schemas.model.geometry import Box, Point

DIGITS = 6


class Stretch(NamedTuple):
    """A straight piece along x or y, with the trips that pass all of it from its start to its end."""

    start: Point
    end: Point
    trips: int

    def lane(self, width: float) -> Box:
        """A strip along its right side."""
        start, end = complex(*self.start), complex(*self.end)
        corner = end - 1j * width * (end - start) / abs(end - start)
        return Box.hull([Box(*self.start, *self.start), Box.around(corner.real, corner.imag, 0, 0)])


def stretches(ways: Iterable[tuple[Sequence[Point], int]]) -> list[Stretch]:
    """Adds up ways, each with its trips. A stretch ends wherever the traffic changes."""
    changes: dict[tuple[bool, bool, float], Counter[float]] = defaultdict(Counter)
    for points, trips in ways:
        for along_x, across, start, end in _legs(points):
            lane = changes[along_x, start < end, across]
            lane[min(start, end)] += trips
            lane[max(start, end)] -= trips
    found = []
    for (along_x, rising, across), lane in changes.items():
        trips = 0
        for low, high in pairwise(sorted(place for place, change in lane.items() if change)):
            trips += lane[low]
            if trips:
                one, other = ((place, across) if along_x else (across, place) for place in (low, high))
                found.append(Stretch(one, other, trips) if rising else Stretch(other, one, trips))
    return found


def _legs(points: Sequence[Point]) -> Iterator[tuple[bool, float, float, float]]:
    """A slanted step, from a machine beyond an aisle's end, is measured as two legs, and so it is drawn."""
    for (x1, y1), (x2, y2) in pairwise((round(x, DIGITS), round(y, DIGITS)) for x, y in points):
        if x1 != x2:
            yield True, y1, x1, x2
        if y1 != y2:
            yield False, x2, y1, y2
