"""Lay out a floor that is nearly full as a slicing floor plan: cells are cut from the floor, and machines from cells.

Annealing positions seldom solves such a puzzle, since each cell must get a room of just the right shape. Here the
shapes are worked out exactly, and only which machine is in which cell is annealed.
"""

import math

import numpy as np

from cellwright_workers.engines.control import Deadline, StopRule
from cellwright_workers.engines.heuristic.arrays import NONE, STANDARD, Floats, Ints, Layout, blank_layout
from cellwright_workers.engines.heuristic.layout.slicing import Block, Slicer
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.workspace import Workspace

OVERSIZE = 1.2
"""Plans this much too large are still worked out, to show which way the search should go."""
OVERFLOW_PRICE, TEMPERATURE = 20.0, 0.07
"""In units of a typical machine's flows: the price of a plan of twice the floor's size, and the temperature."""
SHAPE_SECONDS, TRY_SECONDS = 8e-9, 5e-5
"""The usual costs of one shape and of one grouping. They count the effort where it must be repeatable."""
MOST_MACHINES = 80


def may_slice(problem: Problem) -> bool:
    """On larger floors, too few groupings can be tried to find one that fits."""
    site = problem.site
    is_open = not (site.pin_count or problem.plant.floor.aisles or problem.plant.floor.accept_current)
    return is_open and site.rules == STANDARD and site.cell_count > 1 and problem.machines <= MOST_MACHINES


def sliced_layout(workspace: Workspace, effort: float, stop: StopRule, by_clock: bool = False) -> Layout | None:
    """The plan that fits with least flow between cells, from the workspace's cells on.

    Only an obstacle in a corner is allowed for, so the layout may still need repair.
    """
    floor, flows, random = _Floor(workspace.problem), _flows(workspace), workspace.random
    cells, best, least, tries = workspace.layout.cell.copy(), None, math.inf, 0
    crossing, overflow, start = _crossing(flows, cells), floor.overflow(cells), _crossing(flows, cells)
    clock = Deadline(effort)
    while least > start and not stop():
        if (clock.elapsed if by_clock else floor.slicer.tried * SHAPE_SECONDS + tries * TRY_SECONDS) >= effort:
            break
        if not overflow and crossing < least:
            best, least = cells, crossing
        trial, tries = _regrouped(workspace, flows, cells), tries + 1
        allowed = crossing + OVERFLOW_PRICE * overflow - TEMPERATURE * math.log(1 - random.random())
        if (flow := _crossing(flows, trial)) < allowed and trial is not cells:
            over = floor.overflow(trial)
            if flow + OVERFLOW_PRICE * over < allowed:
                cells, crossing, overflow = trial, flow, over
    return None if best is None else floor.layout(best)


def _flows(workspace: Workspace) -> Floats:
    """Between every two machines, in units of a typical machine's."""
    links, machines = workspace.gather_flows(1.0)[0], workspace.problem.machines
    flows, matrix = workspace.flows, np.zeros(workspace.flows.link_of.shape)
    matrix[flows.source[:links], flows.target[:links]] = flows.price[:links, 0]
    matrix = matrix[:machines, :machines]
    scaled: Floats = matrix * machines / (2 * matrix.sum() or 1.0)
    return scaled


def _crossing(flows: Floats, cells: Ints) -> float:
    return float(flows[cells[:, None] != cells].sum())


def _regrouped(workspace: Workspace, flows: Floats, cells: Ints) -> Ints:
    """Some machines join another cell, or change cells with some of that. The same array if that is not allowed."""
    site, random, trial = workspace.site, workspace.random, cells.copy()
    one, other = random.integers(len(cells), size=2)
    for machine, host in ((one, other), (other, one))[: 1 + (random.random() < 0.7)]:
        movers = np.arange(len(cells)) == machine
        # Those that it exchanges parts with, and theirs, may go along.
        for _ in range(3 * (random.random() < 0.3)):
            movers |= (flows[movers].any(axis=0) | flows[:, movers].any(axis=1)) & (cells == cells[machine])
        trial[movers] = cells[host]
    changed, sizes = trial != cells, np.bincount(trial, minlength=site.cell_count)
    is_lawful = site.min_machines <= sizes.min() and sizes.max() <= site.max_machines
    return trial if is_lawful and changed.any() and (site.pinned_cell[changed] == NONE).all() else cells


class _Floor:
    """Every rectangle is grown by the gap that it must keep, and the floor by an aisle, so that all may touch."""

    def __init__(self, problem: Problem) -> None:
        self.site = site = problem.site
        self.margin, self.aisle = problem.plant.floor.margin, max(site.aisle, site.clearance)
        self.size = np.array([site.floor_width, site.floor_depth])
        self.room = self.size - 2 * self.margin + self.aisle
        self.slicer = Slicer((OVERSIZE * self.room[0], OVERSIZE * self.room[1]))
        sizes = np.column_stack([site.width, site.depth]) + site.clearance
        self.machines = [
            Block(np.unique([size, size[::-1] if site.rotatable[name] else size], axis=0), name)
            for name, size in enumerate(sizes)
        ]
        self.corner, self.mirrored = self._corner()
        self._cells: dict[bytes, Block] = {}
        self._overflows: dict[bytes, float] = {}

    def overflow(self, cells: Ints) -> float:
        """By what share the best plan for these cells is larger than the floor."""
        if (key := cells.tobytes()) not in self._overflows:
            least = (self._plan(cells).shapes / self.room).max(axis=1).min(initial=OVERSIZE)
            self._overflows[key] = float(least - 1) if least > 1 + 1e-14 else 0.0
        return self._overflows[key]

    def layout(self, cells: Ints) -> Layout:
        plan, layout = self._plan(cells), blank_layout(len(cells))
        layout.cell[:], shape = cells, int((plan.shapes / self.room).max(axis=1).argmin())
        for machine, turn, *corner in self.slicer.corners(plan, shape, self.margin, self.margin):
            if machine != NONE:
                size = self.machines[machine].shapes[turn] - self.site.clearance
                centre = corner + size / 2
                layout.x[machine], layout.y[machine] = np.where(self.mirrored, self.size - centre, centre)
                layout.rotated[machine] = not math.isclose(size[0], self.site.width[machine])
        return layout

    def _plan(self, cells: Ints) -> Block:
        rooms = [self._cell(np.flatnonzero(cells == cell)) for cell in np.unique(cells)]
        return self.slicer.joined([*self.corner, *rooms])

    def _cell(self, members: Ints) -> Block:
        if (key := members.tobytes()) not in self._cells:
            parts = [self.machines[member] for member in members]
            self._cells[key] = self.slicer.joined(parts, self.aisle - self.site.clearance)
        return self._cells[key]

    def _corner(self) -> tuple[list[Block], Floats]:
        """The largest obstacle in a corner, if there is one, and how to mirror the floor to have it at the origin."""
        inside = self.site.obstacles.clip(0, np.tile(self.size, 2))
        low, high = inside[:, :2], inside[:, 2:]
        areas = np.prod(high - low, axis=1) * ((low == 0) | (high == self.size)).all(axis=1)
        if not areas.any():
            return [], np.zeros(2)
        largest = areas.argmax()
        return [Block((high - low)[largest, None])], low[largest]
