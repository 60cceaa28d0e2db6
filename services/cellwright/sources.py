"""Plants and options as a program gives them."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cellwright_schemas.formats.hints import Hints
from cellwright_schemas.formats.reading import read_path
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.plant import dump_plant, load_plant

PathLike = str | os.PathLike[str]
Source = PathLike | Mapping[str, Any]


def read(
    path: PathLike, *, columns: Mapping[str, str] | None = None, encoding: str | None = None, decimal: str | None = None
) -> Document:
    """Read a plant in any format as an instance. Whatever was assumed or left out is issued as a warning."""
    return dump_plant(_read(path, Hints(columns or {}, encoding, decimal)))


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
