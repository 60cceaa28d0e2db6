"""Random numbers and small array helpers."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cellwright_workers.engines.heuristic.arrays import Ints, Layout, RandomState, Records, Schedule
from cellwright_workers.engines.heuristic.compiler import inlined

AT_HOME = 1e-9
"""Far below the checker's tolerance, or a search would shift machines by that much for nothing."""


@inlined
def uniform(rng: RandomState) -> float:
    """SplitMix64, scaled to [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(rng: RandomState, limit: int) -> int:
    return int(uniform(rng) * limit)


@inlined
def coin(rng: RandomState) -> bool:
    return uniform(rng) < 0.5


@inlined
def tolerated_rise(rng: RandomState, temperature: float) -> float:
    """The Metropolis test, drawn before the move is judged so that judging can stop early."""
    return -temperature * math.log(1.0 - uniform(rng))


@inlined
def copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def copy_layout(source: Layout, target: Layout) -> None:
    for machine in range(len(source.x)):
        target.cell[machine] = source.cell[machine]
        target.rotated[machine] = source.rotated[machine]
        target.x[machine] = source.x[machine]
        target.y[machine] = source.y[machine]


@inlined
def copy_schedule(source: Schedule, target: Schedule) -> None:
    copy(source.order, target.order)
    copy(source.option, target.option)


@inlined
def find(values: Ints, value: int) -> int:
    index = 0
    while values[index] != value:
        index += 1
    return index


@inlined
def shift(values: Ints, source: int, target: int) -> None:
    """Move one entry, closing up behind it."""
    moved = values[source]
    for index in range(source, target):
        values[index] = values[index + 1]
    for index in range(source, target, -1):
        values[index] = values[index - 1]
    values[target] = moved


@inlined
def reverse(values: Ints, first: int, end: int) -> None:
    for offset in range((end - first) // 2):
        values[first + offset], values[end - 1 - offset] = values[end - 1 - offset], values[first + offset]


@inlined
def move_block(values: Ints, first: int, end: int, target: int) -> None:
    """Move the entries from `first` up to `end` so that they come just before the entry now at `target`."""
    low, middle, high = (target, first, end) if target <= first else (first, end, max(target, end))
    reverse(values, low, middle)
    reverse(values, middle, high)
    reverse(values, low, high)


@inlined
def is_home(homes: Records, layout: Layout, machine: int) -> bool:
    home = homes[machine]
    offset = max(abs(layout.x[machine] - home.x), abs(layout.y[machine] - home.y))
    return bool(offset <= AT_HOME and layout.rotated[machine] == home.rotated)


@inlined
def relocation_cost(homes: Records, layout: Layout) -> float:
    total = 0.0
    for machine in range(len(homes)):
        if homes[machine].cost and not is_home(homes, layout, machine):
            total += homes[machine].cost
    return total
