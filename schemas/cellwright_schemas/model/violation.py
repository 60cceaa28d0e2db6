"""A broken rule."""

from typing import NamedTuple


class Violation(NamedTuple):
    rule: str
    message: str
