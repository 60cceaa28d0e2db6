"""The public functions. They take and give the JSON documents of docs/formats.md as plain dicts."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from cellwright_schemas.formats.hints import Hints
from cellwright_schemas.formats.reading import read_path
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.wire.design import load_design
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.options import load_options
from cellwright_schemas.wire.plant import dump_plant, load_plant
from cellwright_schemas.wire.result import dump_evaluation, dump_result
from cellwright_schemas.wire.stored_result import check_result, chosen_design, pinned

PathLike = str | os.PathLike[str]
Source = PathLike | Mapping[str, Any]


def read(
    path: PathLike, *, columns: Mapping[str, str] | None = None, encoding: str | None = None, decimal: str | None = None
) -> Document:
    """Read a plant in any format as an instance. Whatever was assumed or left out is issued as a warning."""
    return dump_plant(_read(path, Hints(columns or {}, encoding, decimal)))


def solve(
    plant: Source,
    *,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Document], None] | None = None,
    **options: Any,
) -> Document:
    """Solve an instance or a file on this machine. Once `stop` returns true, the front so far is returned."""
    # The solvers take a second to load, which a program that only uses the client should not pay.
    from cellwright_workers import solving

    loaded, settled = as_plant(plant), load_options(given_options(options))
    result = solving.solve(loaded, settled, stop or (lambda: False), lambda progress: on_progress and on_progress(progress.dump()))
    return dump_result(loaded, settled, result)


def evaluate(plant: Source, design: Mapping[str, Any]) -> Document:
    """A design's `objectives`, its `violations` and its figures."""
    return dump_evaluation(as_plant(plant), load_design(design))


def choose(result: Mapping[str, Any], *, weights: Mapping[str, float] | None = None, priorities: Sequence[str] = ()) -> Document:
    """The result's best design by the priorities in turn, then by the weights; with neither, the knee."""
    return chosen_design(check_result(result), {"weights": weights or {}, "priorities": priorities})


def pin(plant: Source, design: Mapping[str, Any]) -> Document:
    """The instance with every machine pinned where the design has it, so that a solve only schedules."""
    return dump_plant(pinned(as_plant(plant), load_design(design)))


def as_plant(source: Source) -> Plant:
    return _read(source, Hints()) if isinstance(source, str | os.PathLike) else load_plant(source)


def given_options(options: Mapping[str, Any]) -> Document:
    """Without those that are None, and with a whole result or a single design allowed as `start_from`."""
    given = {name: value for name, value in options.items() if value is not None}
    if isinstance(start := given.get("start_from"), Mapping):
        given["start_from"] = start.get("designs", [start])
    return given


def _read(path: PathLike, hints: Hints) -> Plant:
    reading = read_path(Path(path), hints)
    for note in reading.notes:
        warnings.warn(note, stacklevel=3)
    return reading.plant
