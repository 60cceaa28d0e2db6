"""A plant and a genome as the kernels see them. Machines, cells, parts and operations count from 0."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cellwright_schemas.model.objectives import OBJECTIVES
from cellwright_schemas.model.plant import Machine, Place

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Records = Any
"""A structured array. Each array costs compile time wherever it is passed, so columns that go together share one."""
RandomState = NDArray[np.uint64]
Values = tuple[float, ...]
"""A number for each objective: its value, weight or bound."""
COMPLETION, TRANSPORT, IDLE, MAKESPAN, TARDINESS, RELOCATION = range(len(OBJECTIVES))

NONE = -1
STANDARD, VIRTUAL, STAGGERED = range(3)
ROUNDING = 1e-13
"""An overlap below this share of the floor's length is rounding."""
CHECKER_TOLERANCE = 9e-7
"""The overlap that the checker's tolerance forgives, which a floor that is full to the last digit may need."""


class Site(NamedTuple):
    """What a layout must obey."""

    rules: int
    floor_width: float
    floor_depth: float
    clearance: float
    aisle: float
    cell_count: int
    min_machines: int
    max_machines: int
    tolerance: Floats
    """One number: the overlap that counts as none. A search would use up any that it is given."""
    pin_count: int
    obstacles: Floats
    """A row of left, bottom, right and top for each."""
    width: Floats
    depth: Floats
    rotatable: Flags
    pinned: Flags
    pinned_cell: Ints


class Ways(NamedTuple):
    """Docks and aisles. The stops are the machines, then the docks. Each thread has its own `stops` and `entries`."""

    direct_within: bool
    aisles: Records
    junctions: Records
    """Aisle by aisle, in order along each."""
    between: Floats
    """The shortest way between every two junctions."""
    stops: Records
    entries: Records
    """For each stop, its nearest points of the network, as they were for the position in `stops`."""


class Rules(NamedTuple):
    """The shop-floor rules. `schedule/data.py` has the columns of the records."""

    operations: Records
    options: Records
    parts: Records
    machines: Records
    periods: Records
    buckets: Ints
    changeovers: Floats
    movable: Ints
    """The operations that are not fixed."""
    fixed_idle: float
    ways: Ways


class Work(NamedTuple):
    """What a schedule must do. An option is one machine that an operation could run on.

    Each machine has a queue, and one more queue holds the fixed operations, which wait for nothing.
    """

    opens: Floats
    """By queue."""
    part_of: Ints
    before: Ints
    after: Ints
    first_option: Ints
    option_machine: Ints
    option_duration: Floats
    first_operation: Ints
    product_of: Ints
    release: Floats
    travel_time: Floats
    """For each part, per distance: column 0 between cells, column 1 within one."""
    travel_cost: Floats
    first_part: Ints
    weight: Floats
    due: Floats
    """Infinite for a product that has none."""
    needs: Records
    """An arc from each needed part's last operation to the first of the part that needs it."""
    homes: Records
    """By machine, where it stands today and what moving it costs."""
    rules: Rules | None
    """None for a plant that uses none of them. Its kernels are compiled apart, and so pay nothing for them."""


class Layout(NamedTuple):
    cell: Ints
    rotated: Flags
    x: Floats
    y: Floats


class Schedule(NamedTuple):
    order: Ints
    """Every operation, each after all that its lot waits for. Machines serve them in this order."""
    option: Ints


class DispatchWeights(NamedTuple):
    """What dispatching weighs when it picks an operation's machine."""

    end: float
    transport: float
    duration: float
    """A long operation delays others too."""


def as_values(numbers: Floats) -> Values:
    return tuple(numbers.tolist())


def by_name(**numbers: float) -> Values:
    return tuple(float(numbers.get(name, 0.0)) for name in OBJECTIVES)


def ints(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)


def floats(*shape: int) -> Floats:
    return np.zeros(shape, np.float64)


def records(shape: int | tuple[int, int], **columns: type) -> Records:
    return np.zeros(shape, np.dtype(list(columns.items()), align=True))


def offsets(counts: Iterable[int]) -> Ints:
    return np.array(list(accumulate(counts, initial=0)), np.int64)


def homes_of(machines: Sequence[Machine]) -> Records:
    """A machine that stands nowhere yet is never at home, and costs nothing."""
    homes = records(len(machines), x=float, y=float, rotated=bool, cell=int, cost=float)
    for index, machine in enumerate(machines):
        place = machine.today or Place(-1e300, 0.0)
        homes[index] = place.x, place.y, place.rotated, (place.cell or machine.cell or 0) - 1, machine.relocation_cost
    return homes


def blank_layout(machines: int) -> Layout:
    return Layout(ints(machines), np.zeros(machines, np.bool_), floats(machines), floats(machines))


def blank_schedule(operations: int) -> Schedule:
    return Schedule(ints(operations), ints(operations))
