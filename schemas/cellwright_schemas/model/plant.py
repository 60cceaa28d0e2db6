"""A plant: the floor, its machines, and the products to make on them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from cellwright_schemas.model.geometry import TOLERANCE, Box

LAYOUT_RULES = ("standard", "virtual", "staggered")


@dataclass(frozen=True)
class Units:
    length: str | None = None
    time: str | None = None
    currency: str | None = None


@dataclass(frozen=True)
class Obstacle:
    id: str
    x: float
    y: float
    width: float
    depth: float

    @property
    def box(self) -> Box:
        return Box.around(self.x, self.y, self.width, self.depth)


@dataclass(frozen=True)
class Floor:
    width: float
    depth: float
    clearance: float = 0.0
    obstacles: tuple[Obstacle, ...] = ()

    def holds(self, box: Box) -> bool:
        return min(box.left, box.bottom, self.width - box.right, self.depth - box.top) >= -TOLERANCE


@dataclass(frozen=True)
class Cells:
    count: int
    min_machines: int = 1
    max_machines: int | None = None
    aisle: float = 0.0


@dataclass(frozen=True)
class Rate:
    time_per_distance: float = 0.0
    cost_per_time: float = 0.0


@dataclass(frozen=True)
class Transport:
    within: Rate | None = None
    between: Rate | None = None


@dataclass(frozen=True)
class Place:
    x: float
    y: float
    rotated: bool = False
    cell: int | None = None


@dataclass(frozen=True)
class Machine:
    id: str
    width: float
    depth: float
    rotatable: bool = False
    available_from: float = 0.0
    cell: int | None = None
    position: Place | None = None
    current: Place | None = None

    @property
    def orientations(self) -> tuple[bool, ...]:
        """The values of `rotated` worth trying."""
        if self.position:
            return (self.position.rotated,)
        return (False, True) if self.rotatable and self.width != self.depth else (False,)

    def size(self, rotated: bool) -> tuple[float, float]:
        return (self.depth, self.width) if rotated else (self.width, self.depth)

    def footprint(self, x: float, y: float, rotated: bool) -> Box:
        return Box.around(x, y, *self.size(rotated))


@dataclass(frozen=True)
class Operation:
    id: str
    times: Mapping[str, float]
    setup: float = 0.0


@dataclass(frozen=True)
class Part:
    id: str
    operations: tuple[Operation, ...]
    quantity: float = 1.0
    transfer_batch: float | None = None
    release: float = 0.0
    transport: Transport = Transport()

    @property
    def trips(self) -> int:
        batches = self.quantity / (self.transfer_batch or self.quantity)
        # 4.2 / 1.4 is a little over 3 in floating point.
        return max(math.ceil(batches - max(1e-9, 1e-13 * batches)), 1)

    def duration(self, operation: Operation, machine: str) -> float:
        return operation.setup + self.quantity * operation.times[machine]

    def quickest(self, operation: Operation) -> float:
        return min(self.duration(operation, machine) for machine in operation.times)


@dataclass(frozen=True)
class Product:
    id: str
    parts: tuple[Part, ...]
    weight: float = 1.0


@dataclass(frozen=True)
class Tariff:
    """What one unit of distance takes and costs a whole lot."""

    time: float
    cost: float


@dataclass(frozen=True)
class Plant:
    floor: Floor
    cells: Cells
    machines: tuple[Machine, ...]
    products: tuple[Product, ...]
    name: str | None = None
    units: Units = Units()
    layout_rules: str = "standard"
    transport: Transport = Transport()

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple(part for product in self.products for part in product.parts)

    @cached_property
    def operations(self) -> tuple[tuple[Part, Operation], ...]:
        return tuple((part, operation) for part in self.parts for operation in part.operations)

    @cached_property
    def machine_by_id(self) -> Mapping[str, Machine]:
        return {machine.id: machine for machine in self.machines}

    @cached_property
    def tariffs(self) -> Mapping[str, tuple[Tariff, Tariff]]:
        """By part id, the tariff between cells and the one within: index it by 'same cell'."""
        return {
            part.id: (
                _tariff(part, part.transport.between or self.transport.between),
                _tariff(part, part.transport.within or self.transport.within),
            )
            for part in self.parts
        }

    def with_parts(self, change: Callable[[Part], Part]) -> "Plant":
        products = (replace(product, parts=tuple(map(change, product.parts))) for product in self.products)
        return replace(self, products=tuple(products))

    @property
    def cell_capacity(self) -> int:
        return min(self.cells.max_machines or len(self.machines), len(self.machines))


def _tariff(part: Part, rate: Rate | None) -> Tariff:
    rate = rate or Rate()
    return Tariff(rate.time_per_distance, rate.time_per_distance * rate.cost_per_time * part.trips)
