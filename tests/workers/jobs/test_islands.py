"""One search on two real workers."""

import json

import numpy as np
import pytest
import redis
from click.testing import CliRunner

import cellwright
from benchmarks.harness import CELLWRIGHT, eventually
from cellwright.cli.solve import solve
from cellwright.sources import as_plant
from cellwright_schemas.wire.faults import InputError
from cellwright_workers.engines.heuristic.problem import Problem
from cellwright_workers.engines.heuristic.search.migration import unpack_genome
from cellwright_workers.engines.heuristic.search.workspace import Workspace
from cellwright_workers.jobs import keys
from cellwright_workers.jobs.broker import celery_app
from cellwright_workers.jobs.record import Job
from tests.support.gateway import lone_gateway
from tests.support.plants import EXAMPLES, pair, points

PLANT = EXAMPLES / "medium.json"


@pytest.fixture(scope="module")
def two_workers(tmp_path_factory):
    with lone_gateway(tmp_path_factory.mktemp("islands"), threads=1, lease_seconds=2, max_workers=3) as service:
        for _ in range(2):
            service.spawn(*CELLWRIGHT, "worker", "--queue", "heuristic")
        eventually(lambda: service.load()["heuristic"]["warm_slots"] == 2, 400)
        yield service


@pytest.fixture
def store(two_workers):
    with redis.Redis.from_url(two_workers.environment["CELLWRIGHT_REDIS_URL"]) as connection:
        yield connection


def published(store, job):
    workspace = Workspace(Problem(as_plant(PLANT)))
    return [unpack_genome(workspace, packed).values[:3] for packed in store.hvals(keys.job(job["id"], "migrants"))]


def lost(designs, result):
    """Those that the result neither matches nor beats."""
    front = np.array(points(result))
    return [design for design in designs if not (front <= np.array(design) + 1e-6).all(axis=1).any()]


def worker_of(service, step):
    """A worker's name has its process id."""
    with celery_app(service.environment["CELLWRIGHT_REDIS_URL"]) as app:
        active = app.control.inspect(timeout=30, limit=2).active()
    (name,) = (name for name, tasks in active.items() if [task["kwargs"]["step"] for task in tasks] == [step])
    return next(process for process in service.processes if name.startswith(f"heuristic-{process.pid}@"))


def test_a_job_takes_the_workers_that_are_free_and_leaves_nothing_behind(two_workers, store):
    job = two_workers.client.submit(EXAMPLES / "gearbox-shop.json", method="nsga2", workers=3, time_limit=2)
    ended, result = two_workers.client.wait(job, timeout=120), two_workers.client.result(job)
    assert (ended["status"], ended["progress"]["workers"]) == ("succeeded", result["statistics"]["workers"])
    # The first island ends a moment before the job, and the second may then still get its slot.
    assert result["statistics"]["workers"] in (2, 3)
    assert result["designs"]
    assert result["baseline"]["noise"]
    eventually(lambda: two_workers.load()["heuristic"]["busy_slots"] == 0)
    left = {key.decode().rsplit(":")[-1] for key in store.keys(keys.job(job["id"], "*"))}
    assert (left, store.llen(keys.broker_queue("heuristic"))) == ({"record", "request", "result"}, 0)


def test_too_many_workers_are_refused(two_workers):
    answer = two_workers.http.post("/v1/jobs", json={"instance": pair(), "options": {"workers": 4}})
    assert (answer.status_code, "allows 3 (CELLWRIGHT_MAX_WORKERS)" in answer.text) == (422, True)
    assert "search on up to this many workers" in two_workers.http.get("/openapi.json").text


def test_several_workers_cannot_promise_a_repeatable_result():
    with pytest.raises(InputError, match="Must be 1 with generations"):
        cellwright.solve(pair(), workers=2, generations=3)


def test_without_a_server_the_search_runs_here():
    flags = ["--method", "nsga2", "--workers", "4", "--threads", "1", "--time-limit", "0.1", "--json"]
    run = CliRunner().invoke(solve, [str(PLANT), *flags])
    assert (run.exit_code, json.loads(run.stdout)["outcome"]) == (0, "feasible")


def test_the_search_outlives_its_worker_with_all_that_was_published(two_workers, store):
    """The last of the module, since it leaves one worker, which must give up its island for the search."""
    client = two_workers.client
    job = client.submit(PLANT, method="nsga2", workers=2, time_limit=3600, max_designs=1000)
    eventually(lambda: client.job(job)["progress"].get("workers") == 2)
    searching = worker_of(two_workers, "search")
    designs = eventually(lambda: published(store, job))
    searching.kill()
    eventually(lambda: client.job(job)["retries"])
    eventually(lambda: Job.decode(store.get(keys.job(job["id"]))).search.token)
    eventually(lambda: not lost(designs, client.result(job)))
    assert client.stop(job)["status"] == "cancelled"
    assert lost(designs, client.result(job)) == []
