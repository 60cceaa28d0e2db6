"""Axis-parallel rectangles."""

from collections.abc import Iterable
from typing import NamedTuple

TOLERANCE = 1e-6
Point = tuple[float, float]


def rectilinear(one: Point, other: Point) -> float:
    return abs(one[0] - other[0]) + abs(one[1] - other[1])


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, x: float, y: float, width: float, depth: float) -> "Box":
        return cls(x - width / 2, y - depth / 2, x + width / 2, y + depth / 2)

    @classmethod
    def hull(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, bottoms, rights, tops = zip(*boxes, strict=True)
        return cls(min(lefts), min(bottoms), max(rights), max(tops))

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.bottom + self.top) / 2

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def depth(self) -> float:
        return self.top - self.bottom

    def grown(self, along_x: float, along_y: float) -> "Box":
        return Box(self.left - along_x, self.bottom - along_y, self.right + along_x, self.top + along_y)

    def nearest(self, point: Point) -> Point:
        return min(max(point[0], self.left), self.right), min(max(point[1], self.bottom), self.top)

    def gaps(self, other: "Box") -> tuple[float, float]:
        """The free space between the two along x and along y; negative where they overlap."""
        return (
            max(self.left - other.right, other.left - self.right),
            max(self.bottom - other.top, other.bottom - self.top),
        )

    def contains(self, other: "Box") -> bool:
        room = other.left - self.left, other.bottom - self.bottom, self.right - other.right, self.top - other.top
        return min(room) >= -TOLERANCE

    def overlaps(self, other: "Box") -> bool:
        return max(self.gaps(other)) < -TOLERANCE
