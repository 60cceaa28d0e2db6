"""The MILP under the rules of space, held to enumeration.

With even sizes and whole coordinates, some best layout has whole coordinates too, so a grid holds every optimum.
"""

import math
from dataclasses import replace
from itertools import combinations, pairwise, product

import mip
import pytest

from cellwright_schemas.model.design import Design, Placement, Plan, travel_distance
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.rules import certify
from cellwright_schemas.model.space_rules import layout_violations
from cellwright_schemas.model.timing import earliest_runs, retimed
from cellwright_schemas.wire.design import dump_scored, restore_design
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.control import never
from cellwright_workers.engines.exact import partitions
from cellwright_workers.engines.exact.ledger import SEED
from cellwright_workers.engines.exact.milp.formulation import Formulation
from cellwright_workers.engines.exact.prover import Prover, Stage
from cellwright_workers.engines.exact.size import binaries
from cellwright_workers.engines.exact.subproblem import Subproblem
from tests.support.plants import instance, machine, pair, part, small_floor
from tests.support.sweeps import swept

OF_ONE = {"floor", "margin", "obstacle", "zone", "blocked_aisle", "rotation"}
OF_TWO = {"clearance", "keep_apart"}
UNSEEDED = {SEED: {"designs": []}}


def broken(plant, placements):
    these = replace(plant, machines=tuple(plant.machine_by_id[at.id] for at in placements))
    return {violation.rule for violation in layout_violations(Plan(these, Design(placements, ())))}


def places(plant, it):
    grid = product(range(1, int(plant.floor.width)), range(1, int(plant.floor.depth)), it.orientations)
    given = {(at.x, at.y, at.rotated) for at in [it.position or it.current] if at}
    candidates = (Placement(it.id, 1, *place) for place in given | set(() if it.position else grid))
    return [at for at in candidates if not broken(plant, (at,)) & OF_ONE]


def enumerated_front(plant):
    """The least transport at each relocation that lowers it."""
    options = [places(plant, it) for it in plant.machines]
    fitting = {two for both in combinations(options, 2) for two in product(*both) if not broken(plant, two) & OF_TWO}
    layouts = [layout for layout in product(*options) if fitting.issuperset(combinations(layout, 2))]
    index = {it.id: number for number, it in enumerate(plant.machines)}
    moves = [
        (plant.tariffs[lot.id], *(index[next(iter(step.times))] for step in steps))
        for lot in plant.parts
        for steps in pairwise(lot.operations)
    ]
    ranked = []
    for cells in product(*([it.cell] if it.cell else range(1, plant.cells.count + 1) for it in plant.machines)):
        if all(plant.cells.min_machines <= cells.count(cell + 1) for cell in range(plant.cells.count)):
            grouped = {at: at._replace(cell=cell) for own, cell in zip(options, cells, strict=True) for at in own}
            for layout in (tuple(map(grouped.get, layout)) for layout in layouts):
                stood = zip(plant.machines, layout, strict=True)
                relocation = sum(
                    it.relocation_cost for it, at in stood if it.current and not it.current.matches(*at[2:])
                )
                transport = sum(
                    tariffs[cells[a] == cells[b]].cost * travel_distance(plant, layout[a], layout[b])
                    for tariffs, a, b in moves
                )
                ranked.append((relocation, transport, layout))
    front = []
    for relocation, transport, layout in sorted(ranked):
        if not (front and transport >= front[-1][1]) and not any(layout_violations(Plan(plant, Design(layout, ())))):
            front.append((relocation, transport))
    return front


def proven(plant, names, bounds, pieces=None):
    finding = Prover(plant, Subproblem(names, bounds), "cbc").prove(pieces or [plant], math.inf, 60, never)
    assert finding.state == "closed"
    return finding.design and finding.design.objectives.pick(names)


@pytest.mark.parametrize("seed", range(20))
def test_the_proofs_are_the_enumerated_optima(seed, monkeypatch):
    plant = load_plant(small_floor(seed))
    front = enumerated_front(plant)
    monkeypatch.setattr(partitions, "FEWEST", 1)
    for pieces in ([plant], [piece for shard in partitions.shards(plant) for piece in shard]):
        assert proven(plant, ("transport",), {}, pieces) == (pytest.approx(front[-1][1:]) if front else None)
        assert proven(plant, ("relocation", "transport"), {}, pieces) == (pytest.approx(front[0]) if front else None)
    for relocation, transport in front:
        budget = {"relocation": relocation}
        assert proven(plant, ("transport", "relocation"), budget) == pytest.approx((transport, relocation))
    if front and front[0][0]:
        assert proven(plant, ("transport",), {"relocation": front[0][0] * 0.99}) is None


def in_a_row(*xs, width=2, **floor):
    """A part passes through them in the order A, B, C, ..."""
    names = "ABCDEFG"[: len(xs)]
    machines = [machine(name, width, current={"x": x, "y": 1}) for name, x in zip(names, xs, strict=True)]
    return instance(machines, part("P", *({name: 1} for name in names)), floor={"width": 40, "depth": 2, **floor})


def test_a_layout_that_fits_only_within_the_tolerance_may_stay():
    plant = load_plant(in_a_row(0.333333, 0.9999993, 1.666666, width=0.6666667))
    assert proven(plant, ("relocation", "transport"), {}) == pytest.approx((0, 1.333333))


@pytest.mark.parametrize(("rotatable", "accepted", "moved"), [(True, False, 0), (False, True, 0), (False, False, 1)])
def test_a_square_machine_that_is_turned_today_stays_so_if_it_may(rotatable, accepted, moved):
    plant = in_a_row(1, 3, accept_current=accepted)
    plant["machines"][0] |= {"rotatable": rotatable, "current": {"x": 1, "y": 1, "rotated": True}}
    assert proven(load_plant(plant), ("relocation",), {}) == (moved,)


def test_the_screening_keeps_the_excuses_and_the_budget():
    plant = load_plant(in_a_row(-1, 0, 1, 2, 30, accept_current=True))
    # Only E moves, next to D. With D excused but E not, they are 2 apart.
    assert proven(plant, ("makespan",), {"transport": 5, "relocation": 1}) == (10,)
    assert proven(plant, ("makespan",), {"transport": 5, "relocation": 0}) is None


def test_the_front_starts_at_today_and_shows_what_each_move_buys():
    plant = in_a_row(1, 11, 31)
    for each, cost in zip(plant["machines"], (3000, 9000, 4000), strict=True):
        each["move_cost"] = cost
    result = swept(plant, UNSEEDED, objectives=("relocation", "transport", "makespan"))
    front = sorted((it["objectives"]["relocation"], it["objectives"]["transport"]) for it in result["designs"])
    assert (result["outcome"], front) == ("optimal", [(0, 30), (4000, 12), (7000, 4)])


def test_no_machine_is_moved_for_nothing():
    result = swept(in_a_row(20, 22, 33), UNSEEDED, objectives=("makespan",))
    assert [at["x"] for at in result["designs"][0]["machines"]] == [20, 22, 24]


def design_at(plant, *xs):
    at = tuple(Placement(it.id, 1, x, 1) for it, x in zip(plant.machines, xs, strict=True))
    route = [next(iter(operation.times)) for _, operation in plant.operations]
    return Design(at, earliest_runs(plant, at, route, range(len(route))))


def test_a_known_design_breaks_the_tie_that_the_solver_had_no_time_for(monkeypatch):
    monkeypatch.setattr(Stage, "improve", lambda _, pieces, known: ("timeout", known, pieces))
    plant = in_a_row(20, 22, 33)
    known = certify(load_plant(plant), design_at(load_plant(plant), 20, 22, 24))
    result = swept(plant, {SEED: {"presolved": True, "designs": [dump_scored(known)]}}, objectives=("makespan",))
    assert (result["outcome"], restore_design(result["designs"][0])) == ("optimal", known.design)


@pytest.mark.parametrize("release", [0, 1000])
@pytest.mark.parametrize(("xs", "kept"), [((7, 5), True), ((7, 4), False), ((7, 6), False)])
def test_a_sweep_keeps_a_starting_design_that_is_lawful_and_as_good(xs, kept, release):
    plant = pair()
    plant["products"][0]["parts"][0]["release"] = release
    start = design_at(load_plant(plant), *xs)
    (design,) = (result := swept(plant, UNSEEDED, start_from=(start,)))["designs"]
    assert (result["outcome"], design["proven"], design["objectives"]["transport"]) == ("optimal", True, 2)
    assert (restore_design(design) == start) == kept


def test_retiming_puts_a_fixed_operation_on_its_own_machine():
    shop = instance([machine("A"), machine("B")], part("P", {"A": 3, "B": 3}, {"A": 4}))
    earlier = design_at(load_plant(shop), 1, 3)
    shop["products"][0]["parts"][0]["operations"][0]["fixed"] = {"machine": "B", "start": 0}
    plant = load_plant(shop)
    assert [run[2:] for run in certify(plant, retimed(plant, earlier)).design.operations] == [("B", 0, 3), ("A", 5, 9)]


@pytest.mark.parametrize(
    ("accepted", "objectives", "more"), [(False, (), 0), (False, ("relocation",), 3), (True, (), 4)]
)
def test_the_size_counts_the_decisions_about_today(accepted, objectives, more):
    def counts(plant, names):
        model = Formulation(plant, dict.fromkeys(names, 1.0), {}).milp.model
        return binaries(plant, Options(objectives=names)), sum(var.var_type == mip.BINARY for var in model.vars)

    today = load_plant(in_a_row(5, 6, 20, depth=9, accept_current=accepted))
    blank = replace(today, machines=tuple(replace(it, current=None) for it in today.machines))
    (told, built), (told_before, built_before) = (
        counts(today, ("transport", *objectives)),
        counts(blank, ("transport",)),
    )
    assert told - told_before == more
    # Without landmarks, the anchor of the mirror images saves a few.
    assert more <= built - built_before <= more + 3 * bool(more)
