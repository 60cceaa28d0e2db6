"""A search leaves time for its caller's work. The clock is made to jump here, so that nothing waits for it."""

import json
import time

import pytest

import cellwright
from benchmarks.week import week
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.rules import certify
from cellwright_schemas.wire.plant import load_plant
from cellwright_schemas.wire.result import dump_result
from cellwright_workers.engines.control import LEAST_SEARCH, Overheads, ignore, never
from cellwright_workers.engines.heuristic.engine import solve_heuristically
from cellwright_workers.engines.heuristic.search import writing
from cellwright_workers.engines.heuristic.search.genome import Genome
from cellwright_workers.engines.heuristic.search.nsga2 import nsga2
from cellwright_workers.engines.heuristic.search.run import Search
from cellwright_workers.engines.heuristic.warm_up import warm_up
from tests.support.plants import EXAMPLES

HOUR = 3600


class Clock:
    def __init__(self, monkeypatch):
        self.skipped, self.monkeypatch, real = 0.0, monkeypatch, time.monotonic
        monkeypatch.setattr(time, "monotonic", lambda: real() + self.skipped)

    def checker(self, each):
        def slowly(plant, design):
            self.skipped += each
            return certify(plant, design)

        self.monkeypatch.setattr(writing, "certify", slowly)

    def writer(self, fixed, each):
        def write(result):
            self.skipped += fixed + each * len(result.designs)

        return write


@pytest.fixture
def clock(monkeypatch):
    warm_up()
    monkeypatch.setattr(writing, "SMALL_FRONT", 0)
    return Clock(monkeypatch)


@pytest.fixture(scope="module")
def plant():
    return load_plant(json.loads((EXAMPLES / "medium.json").read_text()))


@pytest.fixture(scope="module")
def found(plant):
    """A short search that has found a dozen designs or more."""
    warm_up()
    search = Search(plant, Options("nsga2", time_limit=HOUR, seed=1, generations=1, population=4), never, ignore)
    nsga2(search)
    assert len(search.archive) > 12
    return search


def begun(found, write, spent=0, plant=None, **options):
    """A search with an hour's limit, which has its first design and knows what writing costs."""
    options = Options("nsga2", time_limit=HOUR, seed=1, **options)
    overheads = Overheads(time.monotonic() - spent, write)
    search = Search(plant or found.plant, options, never, ignore, overheads, None if plant else found.problem)
    search.initial_genomes()
    return search


def with_a_front(found, write):
    search = begun(found, write)
    search.archive.extend(found.archive.genomes)
    return search


def test_time_before_the_search_counts_but_leaves_some(clock):
    def left(spent, limit):
        return Overheads(time.monotonic() - spent).deadline(limit).remaining

    assert left(1000, HOUR) == pytest.approx(HOUR - 1000, abs=0.9)
    assert left(2 * HOUR, HOUR) == pytest.approx(LEAST_SEARCH, abs=0.9)


def test_the_front_is_as_large_as_the_measured_writer_has_time_for(clock, found):
    search = with_a_front(found, clock.writer(fixed=50, each=100))
    # A third of the hour holds 50 s and eleven times 100 s.
    assert search.deadline.remaining - search.remaining == pytest.approx(1150, abs=20)
    assert len(search.result().designs) == 11
    clock.skipped += search.deadline.remaining - 390
    assert len(search.result().designs) == 3
    clock.skipped += HOUR
    assert len(search.result().designs) == 1


@pytest.mark.parametrize("spent", range(0, 2600, 500))
@pytest.mark.parametrize("each", [200, 400])
@pytest.mark.parametrize("is_pinned", [False, True])
def test_a_solve_ends_within_a_tenth_of_its_limit_whether_or_not_the_writer_could_be_timed(
    clock, found, spent, each, is_pinned
):
    """The shares are those of 48,000 operations in 20 s, with a result alone and with a report."""
    clock.checker(200)
    write = clock.writer(0, each)
    search = begun(found, write, spent, load_plant(week(30)) if is_pinned else None)
    # The search betters its first design, so there is another to check.
    search.archive.genomes = [Genome(it.layout, it.schedule, it.values) for it in search.archive.genomes]
    search.archive.extend(() if is_pinned else found.archive.genomes)
    while search.goes_on():
        clock.skipped += 50
    write(search.result())
    clock.skipped += is_pinned * writing.COPY * each
    assert abs(search.deadline.remaining) < HOUR / 10


def test_a_design_that_only_just_misses_the_limit_is_kept(clock, found):
    search = with_a_front(found, clock.writer(fixed=0, each=100))
    clock.skipped += search.deadline.remaining - 380
    assert len(search.result().designs) == 4


def test_designs_that_are_found_too_late_to_be_written_do_not_end_the_search(clock, found):
    search = begun(found, clock.writer(fixed=0, each=300))
    clock.skipped += search.deadline.remaining - 800
    search.archive.extend(found.archive.genomes)
    assert search.goes_on()
    assert search.remaining == pytest.approx(800 - 2 * 300, abs=20)


def test_the_search_takes_back_the_time_of_designs_that_were_beaten(clock, found):
    search = with_a_front(found, clock.writer(fixed=0, each=300))
    clock.skipped += search.remaining + 200
    assert not search.goes_on()
    search.archive.genomes, search.archive.points = search.archive.genomes[:1], search.archive.points[:1]
    assert search.goes_on()


@pytest.mark.parametrize(("spent", "is_improved"), [(0, True), (HOUR - 300, False)])
def test_a_late_search_keeps_the_design_that_it_has_checked(clock, found, monkeypatch, spent, is_improved):
    clock.checker(200)
    search, improved = begun(found, clock.writer(0, 300), spent, objectives=("transport",)), []
    monkeypatch.setattr(search.tie_breaker, "improve", lambda genome, *_: improved.append(genome) or genome)
    search.break_ties()
    assert bool(improved) == is_improved


def test_a_slow_writer_does_not_change_a_repeatable_run(clock, plant):
    options = Options("nsga2", time_limit=HOUR, seed=1, generations=1, population=4)
    quick, slow = (
        solve_heuristically(plant, options, overheads=Overheads(time.monotonic(), clock.writer(0, each))).designs
        for each in (0, 1000)
    )
    assert quick == slow
    assert len(slow) > 4


def test_a_limit_shorter_than_reading_gives_a_design():
    result = cellwright.solve(week(200), method="nsga2", time_limit=0.001)
    (design,), baseline = result["designs"], result["baseline"]
    # The baseline of a pinned floor is that design, but a caller may change one without the other.
    assert baseline["operations"] == design["operations"]
    assert baseline["operations"][0] is not design["operations"][0]


@pytest.mark.parametrize(("late_from", "whole"), [(1, 0), (2, 1), (3, 2)])
def test_a_repeatable_run_that_the_clock_cuts_says_so(clock, plant, monkeypatch, late_from, whole):
    def slowly(search, tasks, in_parallel=Search.in_parallel):
        clock.skipped += 2 * HOUR * (search.generation >= late_from)
        return in_parallel(search, tasks)

    monkeypatch.setattr(Search, "in_parallel", slowly)
    options = Options("nsga2", time_limit=HOUR, seed=1, generations=2, population=4)
    result = dump_result(plant, options, solve_heuristically(plant, options))
    assert result["statistics"]["generations"] == whole
    assert any(f"Only {whole} of 2" in warning for warning in result.get("warnings", ())) == (whole < 2)


def test_a_hold_up_in_the_search_of_todays_layout_does_not_change_a_repeatable_run(clock, found, monkeypatch):
    def held_up(search, tasks, in_parallel=Search.in_parallel):
        clock.skipped += HOUR / 2 * (clock.skipped == 0 and len(search.options.objectives) > 1)
        return in_parallel(search, tasks)

    instance = json.loads((EXAMPLES / "medium.json").read_text())
    for machine, at in zip(instance["machines"], found.result().designs[0].design.machines, strict=True):
        machine["current"] = {"x": at.x, "y": at.y, "rotated": at.rotated, "cell": at.cell}
    plant = load_plant(instance)
    options = Options("nsga2", time_limit=HOUR, seed=1, generations=1, population=4).for_plant(plant)
    expected = solve_heuristically(plant, options)
    monkeypatch.setattr(Search, "in_parallel", held_up)
    result = solve_heuristically(plant, options)
    assert clock.skipped
    assert (result.baseline, result.designs) == (expected.baseline, expected.designs)
