"""A search's step, run again from the front that a lost worker left."""

from dataclasses import replace

import pytest

from cellwright.sources import as_plant
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.result import Result
from cellwright_schemas.wire.baseline import restore_described_baseline
from cellwright_schemas.wire.result import dump_result
from cellwright_workers.engines.control import never
from cellwright_workers.workflows.documents import pack, unpack
from cellwright_workers.workflows.request import Request
from cellwright_workers.workflows.search.searching import search
from cellwright_workers.workflows.workflow import Assignment
from tests.support.plants import EXAMPLES


def attempt(request, seconds, earlier=None):
    fronts, front = [], pack(earlier) if earlier else b""
    search(request, Assignment({}, seconds, 1, never, lambda _, body: fronts.append(body), front))
    return unpack(fronts[-1])


@pytest.fixture(scope="module", params=[("completion", "transport", "relocation"), ("completion", "relocation")])
def searched(request):
    plant = as_plant(EXAMPLES / "gearbox-shop.json")
    job = Request(plant, Options("nsga2", request.param, seed=1, time_limit=1.5).for_plant(plant))
    return job, attempt(job, 1.5)


def test_a_baseline_is_written_again_as_it_was_read(searched):
    job, result = searched
    baseline = restore_described_baseline(job.plant, result["baseline"])
    again = dump_result(job.plant, job.options, Result("unknown", "nsga2", baseline=baseline))
    assert again["baseline"] == result["baseline"]


def test_todays_layout_is_no_worse_after_a_crash_with_little_time_left(searched):
    job, earlier = searched
    today = attempt(replace(job, options=replace(job.options, seed=2)), 0.05, earlier)["baseline"]
    assert all(today["best"][name] <= best for name, best in earlier["baseline"]["best"].items())
    assert all(today["noise"][name] >= noise for name, noise in earlier["baseline"]["noise"].items())


def test_todays_layout_is_searched_again_if_the_crash_came_first(searched):
    job, earlier = searched
    unfinished = {name: value for name, value in earlier["baseline"].items() if name != "noise"}
    assert "noise" in attempt(job, 1, {**earlier, "baseline": unfinished})["baseline"]
