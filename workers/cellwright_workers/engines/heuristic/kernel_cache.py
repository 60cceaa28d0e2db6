"""Where compiled kernels are kept. It loads no numba, so a command can ask whether compiling is still to come."""

import hashlib
import os
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

_HERE = Path(__file__).parent


@cache
def cache_root() -> Path:
    root = Path(os.environ.get("CELLWRIGHT_CACHE_DIR") or user_cache_path("cellwright"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="cellwright-"))
    return root


def readiness_mark() -> Path:
    """A file that exists once the kernels of these sources are all compiled."""
    sources = [path.read_bytes() for path in sorted(_HERE.rglob("*.py"))]
    digest = hashlib.sha256(b"".join(sources) + f"{sys.version} {version('numba')}".encode())
    return cache_root() / f"ready-{digest.hexdigest()[:16]}"
