"""The decorators that compile a kernel and cache its machine code.

Kernels allocate nothing: callers pass named tuples of arrays, scratch space included.
"""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numba
from numba.core.caching import UserProvidedCacheLocator

from cellwright_workers.engines.heuristic.kernel_cache import cache_root

P = ParamSpec("P")
R = TypeVar("R")

_ENGINE = __name__.rsplit(".", 1)[0]
# Everything that lets loops vectorise, but infinity must keep its meaning.
_FAST_MATH = {"nsz", "arcp", "contract", "reassoc", "nnan"}


class ContentLocator(UserProvidedCacheLocator):  # type: ignore[misc]
    """The cache is keyed by the sources alone, so installations of the same code in other folders share it."""

    @classmethod
    def get_suitable_cache_subpath(cls, _: str) -> str:
        return numba.__version__  # type: ignore[no-any-return]


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """An entry point, called from Python. It releases the GIL."""
    defaults = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_DIR = str(cache_root() / _fingerprint(function.__module__))
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{ContentLocator.__name__}"
    try:
        return _compile(function, cache=True, nogil=True)
    finally:
        numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = defaults


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """A helper of kernels. A real call would copy every array's header, which costs more than most helpers do."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def _compile(function: Callable[P, R], **options: Any) -> Callable[P, R]:
    # Without its runtime, numba counts no references to arrays; that counting would dominate the inner loops.
    compiled: Callable[P, R] = numba.njit(_nrt=False, error_model="numpy", fastmath=_FAST_MATH, **options)(function)
    return compiled


@cache
def _fingerprint(module_name: str) -> str:
    """Numba notices a change to a kernel's own file but not to the files that it imports. This covers both."""
    module = sys.modules[module_name]
    origins = {getattr(value, "__module__", None) or "" for value in vars(module).values()}
    imported = sorted(name for name in origins if name.startswith(_ENGINE) and name != module_name)
    source = Path(module.__file__ or "").read_bytes()
    return hashlib.sha256(source + "".join(map(_fingerprint, imported)).encode()).hexdigest()[:16]
