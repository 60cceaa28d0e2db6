"""The rules of space as arrays, and the scratch space of a walk over placements."""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from cellwright_schemas.model.geometry import Box
from cellwright_schemas.model.plant import Machine, Plant
from cellwright_workers.engines.heuristic.arrays import Floats, Ints, Records, floats, homes_of, ints, records

X, Y, HALF_WIDTH, HALF_DEPTH, CELL, EXCUSED, MISTURNED = range(7)
"""The rows of `Placement.boxes`."""


class Space(NamedTuple):
    gaps: Floats
    """How far apart every two machines must be. Hugely negative to itself and between pins, so never binding."""
    machines: Records
    """The rectangle that each must stay in, and its margin to obstacles."""
    blocks: Floats
    """Obstacles, then aisles: the centre, half the size, and 1 if the margin applies."""
    first_aisle: int
    homes: Records
    accept_current: bool
    spacing: float
    movable: Ints


class Placement(NamedTuple):
    """What is derived from a layout to judge moves quickly, and the move on trial."""

    boxes: Floats
    """A row for each of X to MISTURNED, so that a pass over all machines is vectorised."""
    weights: Floats
    """Of the overlap of every two machines, and after those of every two cells. The diagonal is against the floor."""
    hulls: Floats
    """By cell: left, bottom, right, top, and 1 if it stands as it does today."""
    kept_hulls: Floats
    sizes: Ints
    access: Records
    """By stop: its one nearest aisle or NONE, its place along that, and how far it is from it."""
    first_link: Ints
    links: Records
    """Each machine's flows, from `first_link` on."""
    moved: Records
    """The machines of the move on trial, with their new states; once it is applied, with their old ones."""
    listed: Ints
    """One number: how many those are."""


def space_of(plant: Plant, spacing: float) -> Space:
    floor, index = plant.floor, {machine.id: number for number, machine in enumerate(plant.machines)}
    own = np.array([machine.clearance for machine in plant.machines])
    gaps = np.maximum(np.maximum.outer(own, own), floor.clearance).astype(np.float64)
    for row in plant.keep_apart:
        for one, other in permutations(map(index.__getitem__, row.machines), 2):
            gaps[one, other] = max(gaps[one, other], row.distance)
    pinned = np.array([bool(machine.position) for machine in plant.machines])
    gaps[np.outer(pinned, pinned)] = -1e300
    np.fill_diagonal(gaps, -1e300)
    machines = records(len(own), left=float, bottom=float, right=float, top=float, margin=float, may_turn=bool)
    machines[:] = [(*_room(plant, machine), plant.margin(machine), machine.rotatable) for machine in plant.machines]
    boxes = [*((obstacle.box, 1.0) for obstacle in floor.obstacles), *((aisle.box, 0.0) for aisle in floor.aisles)]
    blocks = np.array([(box.x, box.y, box.width / 2, box.depth / 2, padded) for box, padded in boxes]).reshape(-1, 5)
    movable = np.array([number for number, machine in enumerate(plant.machines) if not machine.position] or [0])
    homes = homes_of(plant.machines)
    return Space(gaps, machines, blocks, len(floor.obstacles), homes, floor.accept_current, float(spacing), movable)


def needs_placement(plant: Plant) -> bool:
    """Whether the plant has a rule that a sequence pair cannot keep."""
    floor = plant.floor
    special = any(machine.clearance or machine.zone for machine in plant.machines)
    return bool(special or floor.margin or floor.aisles or floor.accept_current or plant.keep_apart)


def blank_placement(machines: int, cells: int, stops: int, links: int) -> Placement:
    return Placement(
        boxes=floats(7, machines),
        weights=np.ones((machines + cells, machines + cells)),
        hulls=floats(cells, 5),
        kept_hulls=floats(cells, 5),
        sizes=ints(cells),
        access=records(stops, aisle=int, along=float, spur=float),
        first_link=ints(machines + 2),
        links=records(2 * links, other=int, between=float, within=float),
        moved=records(machines + 4, machine=int, x=float, y=float, rotated=bool, cell=int),
        listed=ints(1),
    )


def _room(plant: Plant, machine: Machine) -> Box:
    margin, zone = plant.margin(machine), plant.zone_of(machine)
    room = Box(0, 0, plant.floor.width, plant.floor.depth).grown(-margin, -margin)
    if zone is None:
        return room
    return Box(*map(max, room[:2], zone.box[:2]), *map(min, room[2:], zone.box[2:]))
