"""Islands of one search, with a dict for the store between them."""

import numpy as np
import pytest

from cellwright.sources import as_plant
from cellwright_schemas.model.options import HEURISTICS, Options
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.control import ignore, never
from cellwright_workers.engines.heuristic.arrays import CHECKER_TOLERANCE
from cellwright_workers.engines.heuristic.engine import solve_heuristically
from cellwright_workers.engines.heuristic.island import search_island
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search import run
from cellwright_workers.engines.heuristic.search.construction import NoLayoutError
from cellwright_workers.engines.heuristic.search.migration import Migration, pack_genome, unpack_genome
from cellwright_workers.engines.heuristic.search.nsga2 import Nsga2, nsga2
from cellwright_workers.engines.heuristic.search.run import Search
from cellwright_workers.engines.heuristic.search.workspace import Workspace
from tests.support.plants import EXAMPLES, pair
from tests.support.shops import random_shop


class Line:
    def __init__(self, arrivals=()):
        self.arrivals, self.store, self.sent = list(arrivals), {}, 0
        self.exchange = Migration(self.publish, self.receive)

    def publish(self, fresh, withdrawn):
        for name in withdrawn:
            del self.store[name]
        self.store |= fresh
        self.sent += len(fresh)

    def receive(self):
        arrivals, self.arrivals = self.arrivals, []
        return arrivals


def options_for(plant, method="nsga2", **given):
    return Options(method, **{"seed": 1, "generations": 1, "population": 4, "time_limit": 1, **given}).for_plant(plant)


def searched(plant, line=None):
    search = Search(plant, options_for(plant), never, ignore)
    search.exchange = line.exchange if line else search.exchange
    nsga2(search)
    search.exchange(search)
    return search


@pytest.mark.parametrize("source", [*map(random_shop, range(6)), EXAMPLES / "valve-works.json"])
def test_a_genome_arrives_as_it_left(source):
    search = searched(plant := as_plant(source))
    workspace = Workspace(Problem(plant))
    assert search.archive.genomes
    for sent in search.archive.genomes:
        arrived = unpack_genome(workspace, pack_genome(search.problem, sent))
        assert arrived.values == sent.values
        assert all(map(np.array_equal, (*arrived.layout, *arrived.schedule), (*sent.layout, *sent.schedule)))


def test_bytes_that_are_no_design_of_the_plant_are_passed_over():
    search = searched(load_plant(pair()))
    good = pack_genome(search.problem, search.archive.genomes[0])
    # Two machines: a cell and a rotation each, x and y. Two operations: a place and a choice each.
    assert len(good) == 2 * (1 + 1 + 8 + 8) + 2 * (1 + 1)
    damaged = {
        "cut short": good[:-1],
        "no such cell": b"\1" + good[1:],
        "not a number": good[:4] + np.float64("nan").tobytes() + good[12:],
        "on one spot": good[:4] + np.full(4, 5.0).tobytes() + good[36:],
        "an operation twice": good[:36] + b"\0\0" + good[38:],
        "no such machine": good[:-1] + b"\1",
    }
    assert [name for name, packed in damaged.items() if unpack_genome(search.workspace, packed)] == []
    against_the_route = good[:36] + b"\1\0" + good[38:]
    assert unpack_genome(search.workspace, against_the_route).schedule.order.tolist() == [0, 1]


def test_an_island_publishes_its_archive_once_and_nothing_that_it_was_sent():
    plant = as_plant(EXAMPLES / "medium.json")
    search = searched(plant, line := Line())
    assert set(line.store.values()) == {pack_genome(search.problem, genome) for genome in search.archive.genomes}
    sent, other = line.sent, Line(line.store.values())
    line.exchange(search)
    other.exchange(newcomer := Search(plant, search.options, never, ignore))
    assert (line.sent, other.sent, len(newcomer.archive)) == (sent, 0, len(search.archive))


@pytest.mark.parametrize("method", HEURISTICS)
def test_the_result_matches_or_beats_every_design_of_another_island(method):
    plant, line = as_plant(EXAMPLES / "medium.json"), Line()
    search_island(plant, options_for(plant), never, ignore, line.exchange)
    options = options_for(plant, method, seed=2, time_limit=0.02, generations=None, max_designs=500)
    result = solve_heuristically(plant, options, exchange=Line(line.store.values()).exchange)
    found, workspace = np.array([scored.objectives[:3] for scored in result.designs]), Workspace(Problem(plant))
    assert line.store
    for packed in line.store.values():
        assert (found <= np.array(unpack_genome(workspace, packed).values[:3]) + 1e-6).all(axis=1).any()


def test_an_island_that_finds_no_layout_takes_the_first_that_arrives(monkeypatch):
    sender = searched(plant := as_plant(EXAMPLES / "medium.json"), line := Line())
    search, late = Search(plant, options_for(plant, time_limit=30), never, ignore), Line()
    search.exchange = late.exchange

    def in_vain(workspace, stop):
        late.arrivals = list(line.store.values())
        while not stop():
            pass
        raise NoLayoutError(workspace.layout)

    monkeypatch.setattr(run, "find_layout", in_vain)
    *_, first = search.initial_genomes()
    assert not search.halted
    assert any(np.array_equal(first.layout.x, sent.layout.x) for sent in sender.archive.genomes)


def test_with_one_objective_an_island_breeds_from_what_it_was_sent():
    plant = as_plant(EXAMPLES / "pump-week.json")
    options = options_for(plant, objectives=("completion",))
    sender, line = Search(plant, options, never, ignore), Line()
    nsga2(sender)
    line.exchange(sender)
    island = Nsga2(search := Search(plant, options, never, ignore))
    assert island.population[-1].values != sender.archive.genomes[0].values
    Line(line.store.values()).exchange(search)
    island._refine([])
    assert sender.archive.genomes[0].values in [genome.values for genome in island.population]


def test_a_layout_that_fits_only_by_the_checkers_tolerance_arrives():
    plant = load_plant(pair(floor=(4 - CHECKER_TOLERANCE / 2, 2)))
    search = searched(plant)
    (sent,), workspace = search.archive.genomes, Workspace(Problem(plant))
    assert workspace.violation(sent.layout)
    assert unpack_genome(workspace, pack_genome(search.problem, sent)).values == sent.values
