import copy
import json
import random
from functools import cache

import pytest

import cellwright
from cellwright.sources import as_plant
from cellwright_schemas.model.options import HEURISTICS, Options
from cellwright_schemas.wire.design import restore_design
from cellwright_workers.engines.control import ignore, never
from cellwright_workers.engines.heuristic.engine import solve_heuristically
from cellwright_workers.engines.heuristic.search import run
from cellwright_workers.engines.heuristic.search.local_search import staged
from cellwright_workers.engines.heuristic.search.run import Search
from tests.support.outside import shared_json
from tests.support.plants import EXAMPLES, STAGGERED_FRONT, instance, machine, part, points

QUICK = {"method": "nsga2", "generations": 1, "time_limit": 60, "population": 4, "seed": 1}


def gearbox_without_today():
    """Today's layout would cost each test a baseline."""
    plant = json.loads((EXAMPLES / "gearbox-shop.json").read_text())
    for each in plant["machines"]:
        del each["current"]
    return plant


@pytest.fixture
def shop():
    return gearbox_without_today()


@pytest.fixture(scope="module")
def solved():
    """The shop's result with so many designs at most. No test may change it."""
    return cache(lambda designs: cellwright.solve(gearbox_without_today(), **QUICK, max_designs=designs))


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_seed_repeats_a_run_on_any_number_of_threads(gearbox, method):
    state = random.getstate()
    # Today's layout is searched alike under every method, so one of them is enough to try it with.
    for each in gearbox["machines"] if method != "nsga2" else ():
        del each["current"]
    del gearbox["products"][2:]
    options = QUICK | {"method": method, "generations": 2}
    first, again, other = (
        cellwright.solve(gearbox, **options | {"seed": seed, "threads": threads})["designs"]
        for seed, threads in ((1, 1), (1, 2), (2, 2))
    )
    assert first == again != other
    assert random.getstate() == state


@pytest.mark.parametrize(
    ("method", "generations"), [("nsga2", 25), ("scatter", 500), ("tabu", 1200), ("annealing", 300)]
)
def test_each_search_recovers_the_staggered_front(staggered, method, generations):
    result = cellwright.solve(staggered, method=method, generations=generations, seed=1)
    assert points(result) == [pytest.approx(point) for point in STAGGERED_FRONT]


@pytest.mark.parametrize(("method", "generations"), [("nsga2", 8), ("scatter", 40), ("tabu", 400), ("annealing", 40)])
def test_bounds_hold_also_on_what_is_not_optimised(small, method, generations):
    result = cellwright.solve(
        small, method=method, generations=generations, objectives=["completion"], bounds={"transport": 190}, seed=1
    )
    ((completion, transport, _),) = points(result)
    assert transport <= 190
    assert 151.02 < completion <= 159.54


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_stop_keeps_the_front_that_progress_reported(shop, method):
    reports = []
    result = cellwright.solve(
        shop, method=method, time_limit=3600, on_progress=reports.append, stop=lambda: len(reports) > 3
    )
    assert min(point[0] for point in points(result)) <= reports[-1]["best"]["completion"] + 1e-6


def test_thinning_keeps_the_extremes(solved):
    whole, thin = points(solved(50)), points(solved(4))
    assert len(thin) == 4 < len(whole)
    assert list(map(min, zip(*thin, strict=True))) == list(map(min, zip(*whole, strict=True)))


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_warm_start_never_ends_worse(shop, solved, method):
    before = solved(8)
    after = cellwright.solve(shop, method=method, time_limit=0.2, start_from=before, max_designs=11)
    for old in points(before):
        assert any(all(a <= b + 1e-6 for a, b in zip(new, old, strict=True)) for new in points(after))


def test_a_warm_start_carries_over_changed_orders_and_machines(shop):
    before = cellwright.solve(shop, **QUICK, objectives=["transport"])
    changed = copy.deepcopy(shop)
    changed["products"][-1] = {"id": "rush", "parts": [part("Rush", {"Band saw": 4}, {"Lathe 1": 9})]}
    # The engine stops at once, so what comes back is the carried-over design itself.
    start = restore_design(before["designs"][0])
    options = Options("nsga2", ("transport",), start_from=(start,), seed=1)
    (after,) = solve_heuristically(as_plant(changed), options, lambda: True).designs
    assert after.design.machines == start.machines
    changed["machines"].append(machine("Press"))
    assert cellwright.solve(changed, **QUICK, start_from=before)["outcome"] == "feasible"


def test_with_every_machine_pinned_no_time_goes_to_layout(shop, solved, monkeypatch):
    pinned = cellwright.pin(shop, solved(50)["designs"][0])
    for kernel in ("anneal_layout", "swap_places"):
        monkeypatch.setattr(staged, kernel, lambda *_: pytest.fail("the layout was searched"))
    result = cellwright.solve(pinned, **QUICK)
    assert all(design["moved"] == [] for design in result["designs"])
    assert result["baseline"]["violations"] == []


@pytest.mark.parametrize("seed", range(5))
def test_a_tight_floor_with_pins_and_obstacles(seed):
    machines = [machine(f"M{number}", 2 + number % 2, 2, rotatable=True) for number in range(11)]
    machines += [machine("P1", position={"x": 1, "y": 1}, cell=1), machine("P2", position={"x": 11, "y": 8}, cell=2)]
    floor = {"width": 12, "depth": 9, "obstacles": [{"id": "post", "x": 6, "y": 4.5, "width": 1, "depth": 1}]}
    plant = instance(
        machines, part("P", {"M0": 1}, {"P2": 1}), floor=floor, cells={"count": 3, "min_machines": 3, "aisle": 0.5}
    )
    assert cellwright.solve(plant, **QUICK | {"seed": seed})["outcome"] == "feasible"


@pytest.mark.parametrize(
    ("name", "objective", "best"),
    [("ft06", "completion", 55), ("mk01", "completion", 40), ("nug12", "transport", 578), ("s8", "transport", 801)],
)
def test_small_classics_are_solved(name, objective, best):
    result = cellwright.solve(
        shared_json(f"public/instances/{name}.json"), **QUICK | {"generations": 3}, objectives=[objective]
    )
    assert result["designs"][0]["objectives"][objective] == best


def test_without_a_time_limit_a_search_that_has_stopped_improving_ends(staggered):
    reports = []
    cellwright.solve(staggered, method="nsga2", on_progress=reports.append)
    assert reports[-1]["fraction"] < 0.9


def test_a_search_that_has_a_design_does_not_look_for_a_first_layout_again(shop, monkeypatch):
    plant = as_plant(shop)
    search = Search(plant, Options("nsga2", seed=1).for_plant(plant), never, ignore)
    *_, first = search.initial_genomes()
    monkeypatch.setattr(run, "find_layout", lambda *_: pytest.fail("On a crowded floor, this may find none in time."))
    *_, again = search.initial_genomes()
    assert again.values == first.values
