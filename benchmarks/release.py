"""Release 1.0, taken from the repository's history, so that a benchmark can measure it in the same run."""

import contextlib
import io
import os
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from platformdirs import user_cache_path

COMMIT = "19f653c"
ROOT = Path(__file__).parents[1]
SOURCES = ("schemas", "workers", "services")
FOLDER = user_cache_path("cellwright") / f"release-{COMMIT}"
"""Kept from run to run, because kernels are compiled anew for each folder, which takes minutes."""


class NoHistoryError(RuntimeError):
    """A shallow clone or a source archive does not hold the release."""


@contextlib.contextmanager
def release_environment() -> Iterator[dict[str, str]]:
    """The variables with which a Python process imports the release in place of today's sources."""
    if not FOLDER.exists():
        _unpack()
    yield {"PYTHONPATH": os.pathsep.join(str(FOLDER / name) for name in SOURCES)}


def _unpack() -> None:
    archive = subprocess.run(["git", "-C", str(ROOT), "archive", COMMIT, *SOURCES], capture_output=True)
    if archive.returncode:
        raise NoHistoryError(f"Release 1.0 is commit {COMMIT}, which git cannot read: {archive.stderr.decode()}")
    FOLDER.parent.mkdir(parents=True, exist_ok=True)
    unfinished = Path(tempfile.mkdtemp(dir=FOLDER.parent))
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as sources:
        sources.extraction_filter = getattr(tarfile, "data_filter", None)  # Since Python 3.11.4.
        sources.extractall(unfinished)
    unfinished.rename(FOLDER)
