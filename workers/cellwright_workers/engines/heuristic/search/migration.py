"""The island model: searches of one plant that run apart, and pass each other the genomes of their archives."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cellwright_workers.engines.heuristic.arrays import CHECKER_TOLERANCE, Layout, floats
from cellwright_workers.engines.heuristic.layout.placement.penalty import total_penalty
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.run import Search
from cellwright_workers.engines.heuristic.search.workspace import Workspace

Publish = Callable[[Mapping[str, bytes], Sequence[str]], None]
"""Takes the new genomes by name, and the names of earlier ones that have left the archive."""


class Migration:
    """A search's `exchange`. It publishes each of its own genomes once, and never one that it has received."""

    def __init__(self, publish: Publish, receive: Callable[[], Iterable[bytes]]) -> None:
        self._publish, self._receive = publish, receive
        self._published: dict[Genome, str] = {}
        self._workspace: Workspace | None = None

    def __call__(self, search: Search) -> None:
        archive, arrivals = search.archive, list[Genome]()
        # The plans that people already have go in first, since of two equal genomes the earlier stays.
        if archive.anchors or not search.options.start_from or search.halted:
            # The search's own workspace may be in the middle of something.
            workspace = self._workspace = self._workspace or Workspace(search.problem)
            arrivals = list(filter(None, (unpack_genome(workspace, packed) for packed in self._receive())))
            archive.extend(arrivals)
        kept = set(archive.genomes)
        search.immigrants = [genome for genome in (*search.immigrants, *arrivals) if genome in kept]
        withdrawn = [self._published.pop(genome) for genome in self._published.keys() - kept]
        fresh = {}
        for genome in kept.difference(self._published, search.immigrants):
            packed = pack_genome(search.problem, genome)
            name = self._published[genome] = hashlib.blake2b(packed, digest_size=8).hexdigest()
            fresh[name] = packed
        if fresh or withdrawn:
            self._publish(fresh, withdrawn)


def pack_genome(problem: Problem, genome: Genome) -> bytes:
    layout, (order, option) = genome.layout, genome.schedule
    return np.array((*layout, order, option - problem.work.first_option[:-1]), _format(problem)).tobytes()


def unpack_genome(workspace: Workspace, packed: bytes) -> Genome | None:
    """Scored afresh; None if it is not of this plant. The kernels check no index, so each is checked here."""
    problem, first_option = workspace.problem, workspace.work.first_option
    if len(packed) != (form := _format(problem)).itemsize:
        return None
    cell, rotated, x, y, order, choice = np.frombuffer(packed, form)[0]
    if not (
        (cell < problem.site.cell_count).all()
        and np.isfinite([x, y]).all()
        and np.array_equal(np.sort(order), np.arange(problem.operations))
        and (choice < np.diff(first_option)).all()
    ):
        return None
    workspace.layout = Layout(cell.astype(np.int64), rotated != 0, x.astype(np.float64), y.astype(np.float64))
    if workspace.violation() and not _fits_by_the_checker(workspace):
        return None
    places = floats(problem.operations)
    places[order] = np.arange(problem.operations)
    workspace.order_by(places)
    workspace.schedule.option[:] = first_option[:-1] + choice
    return workspace.genome()


def _fits_by_the_checker(workspace: Workspace) -> bool:
    """On a floor that is full to the last digit, the sender has taken that tolerance, and so must this search."""
    site = workspace.site._replace(tolerance=np.array([CHECKER_TOLERANCE]))
    if total_penalty(site, workspace.problem.space, workspace.layout, workspace.placement):
        return False
    workspace.site.tolerance[0] = CHECKER_TOLERANCE
    return True


def _format(problem: Problem) -> np.dtype[Any]:
    """Little-endian, with each index in as few bytes as the plant allows."""
    machines, operations = (problem.machines,), (problem.operations,)
    return np.dtype(
        [
            ("cell", np.min_scalar_type(problem.site.cell_count), machines),
            ("rotated", np.uint8, machines),
            ("x", np.float64, machines),
            ("y", np.float64, machines),
            ("order", np.min_scalar_type(problem.operations), operations),
            ("choice", np.min_scalar_type(problem.machines), operations),
        ]
    ).newbyteorder("<")
