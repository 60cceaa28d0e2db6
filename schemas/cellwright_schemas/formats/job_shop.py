"""FJSPLIB and classic job-shop text, as a plant with one product and no transport: completion is the makespan."""

import re
from collections.abc import Callable, Iterator
from pathlib import PurePath

from cellwright_schemas.wire.faults import Document, InputError
from cellwright_schemas.wire.fields import shown

Route = list[dict[int, float]]
Line = tuple[int, list[float]]
MOST_MACHINES = 10_000
_HEADER = re.compile(r"\s*\d+\s+\d+(\s+[\d.,]+)?\s*")


class _MisfitError(ValueError):
    """A line does not follow the format that is being tried."""


def looks_like_job_shop(text: str) -> bool:
    return bool(_HEADER.fullmatch(next((line for _, line in _content(text)), "")))


def read_job_shop(name: str, text: str) -> Document:
    (header_number, header), *lines = [(number, _numbers(name, number, line)) for number, line in _content(text)]
    jobs, machines = int(min(header[0], 1e9)), int(min(header[1], 1e9))
    if jobs != len(lines) or not 0 < machines <= MOST_MACHINES:
        detail = (
            f"Declares {jobs} jobs and {machines} machines; {len(lines)} job lines follow, "
            f"and 1 to {MOST_MACHINES} machines are allowed."
        )
        raise InputError.at(f"{name}, line {header_number}", detail)
    flexible = len(header) == 3 or PurePath(name).suffix.lower() == ".fjs"
    parser, routes = _routes(name, lines, machines, (_flexible,) if flexible else (_classic, _flexible))
    used = {machine for route in routes for times in route for machine in times}
    first = 0 if 0 in used or (parser is _classic and machines not in used) else 1
    for (number, _), route in zip(lines, routes, strict=True):
        if first == 0 and any(machines in times for times in route):
            raise InputError.at(
                f"{name}, line {number}", f"Machines 0 and {machines} both occur, but there are only {machines}."
            )
    parts = [
        {
            "id": f"J{job}",
            "operations": [
                {"id": str(step), "times": {f"M{machine + 1 - first}": time for machine, time in times.items()}}
                for step, times in enumerate(route, 1)
            ],
        }
        for job, route in enumerate(routes, 1)
    ]
    return {
        "name": PurePath(name).stem[:200],
        "floor": {"width": machines, "depth": machines},
        "cells": {"count": 1},
        "machines": [{"id": f"M{number + 1}", "width": 1, "depth": 1} for number in range(machines)],
        "products": [{"id": "all", "parts": parts}],
    }


def _content(text: str) -> Iterator[tuple[int, str]]:
    lines = ((number, line.partition("#")[0]) for number, line in enumerate(text.splitlines(), 1))
    return ((number, line) for number, line in lines if line.strip())


def _numbers(name: str, number: int, line: str) -> list[float]:
    for word in line.split():
        if not re.fullmatch(r"\d{1,15}([.,]\d*)?", word):
            raise InputError.at(f"{name}, line {number}", f"{shown(word)} is not a number from 0 up.")
    return [float(word.replace(",", ".")) for word in line.split()]


def _routes(
    name: str, lines: list[Line], machines: int, parsers: tuple[Callable[[list[float], int], Route], ...]
) -> tuple[object, list[Route]]:
    """By the first format that fits every line; else the fault of the one that got farthest."""
    failures = []
    for parser in parsers:
        routes: list[Route] = []
        try:
            routes.extend(parser(numbers, machines) for _, numbers in lines)
        except _MisfitError as misfit:
            failures.append((lines[len(routes)][0], str(misfit)))
        else:
            return parser, routes
    number, detail = max(failures, key=lambda failure: failure[0])
    raise InputError.at(f"{name}, line {number}", detail)


def _classic(numbers: list[float], machines: int) -> Route:
    if len(numbers) % 2:
        raise _MisfitError(f"Must be pairs of a machine and a time, but has {len(numbers)} numbers.")
    return [_times(numbers[at : at + 2], machines) for at in range(0, len(numbers), 2)]


def _flexible(numbers: list[float], machines: int) -> Route:
    route, at = Route(), 1
    while at < len(numbers):
        end = at + 1 + 2 * int(numbers[at])
        if end > len(numbers) or numbers[at] < 1 or not numbers[at].is_integer():
            raise _MisfitError(f"Operation {len(route) + 1} declares {numbers[at]:g} machines, but they do not follow.")
        route.append(_times(numbers[at + 1 : end], machines))
        at = end
    if len(route) != numbers[0]:
        raise _MisfitError(f"Declares {numbers[0]:g} operations, but lists {len(route)}.")
    return route


def _times(pairs: list[float], machines: int) -> dict[int, float]:
    for machine in pairs[::2]:
        if not machine.is_integer() or machine > machines:
            raise _MisfitError(f"There is no machine {machine:g}: the header declares {machines}.")
    times = {int(machine): time for machine, time in zip(pairs[::2], pairs[1::2], strict=True)}
    if 2 * len(times) < len(pairs):
        raise _MisfitError("An operation lists one machine twice.")
    return times
