"""The job store on a real Redis that is contended, full, far away or frozen."""

import json
import random
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis

from benchmarks.harness import eventually
from cellwright.gateway.app import create_app
from cellwright_workers.jobs import keys
from cellwright_workers.jobs.record import RECORD_VERSION, Job, Task
from cellwright_workers.jobs.settings import Settings
from cellwright_workers.jobs.store import Store, StoreFullError, lease_name
from cellwright_workers.jobs.transaction import Transaction
from cellwright_workers.workflows.workflow import Step
from tests.support.plants import pair
from tests.support.redis_server import SlowLink, redis_server

TWO_MB = random.Random(1).randbytes(2_000_000)
ENDS_AT_ONCE = {"instance": pair(cells=3)}


@pytest.fixture
def server(tmp_path):
    with redis_server(tmp_path, "--maxmemory-policy", "noeviction") as running:
        yield running


@pytest.fixture
def app(server):
    return create_app(Settings(redis_url=f"redis://127.0.0.1:{server[0]}"))


@pytest.fixture
def store(app):
    return app.extensions["jobs"].store


def running_job(store, lease_seconds=60):
    now = store.now()
    job = Job(store.new_id(now), "anyone", "solve", "nsga2", 60, now, status="running")
    job.tasks = [Task(Step("search", "search", "heuristic", 60), token="token")]
    return store.create(job, b"request", lambda change: change.leases.update(token=now + lease_seconds))


def finish(change):
    change.result, change.leases["token"] = TWO_MB, None
    change.job.status, change.job.finished_at, change.job.tasks = "succeeded", change.now, []


def retry(change):
    change.job.retries += 1


def test_a_conflict_is_tried_again_even_while_another_error_is_handled(store):
    job, attempts = running_job(store), []

    def overtaken(change):
        attempts.append(change.job.retries)
        if len(attempts) == 1:
            store.update(job.id, retry)
        retry(change)

    try:
        raise ZeroDivisionError
    except ZeroDivisionError:
        store.update(job.id, overtaken)
    assert (attempts, store.get(job.id).retries) == ([0, 1], 2)


def test_no_change_is_lost_among_many(store):
    job = running_job(store)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda _: store.update(job.id, retry), range(100)))
    assert store.get(job.id).retries == 100


@pytest.mark.parametrize(("name", "attempts"), [("spent", 1), ("retries", 2)])
def test_a_result_is_made_again_after_any_change_but_a_heartbeat(store, name, attempts):
    job, made = running_job(store), []

    def overtaken(change):
        made.append(change)
        if len(made) == 1:
            store.update(job.id, lambda other: setattr(other.job, name, 7))
        finish(change)

    store.update(job.id, overtaken)
    assert (len(made), getattr(store.get(job.id), name), store.part(job.id, "result")) == (attempts, 7, TWO_MB)
    assert store.redis.keys("*upload*") == []


def test_a_result_does_not_bring_a_deleted_job_back(store):
    job = running_job(store)
    assert store.update(job.id, lambda change: (store.delete(job), finish(change))) is None
    assert store.redis.keys(f"*{job.id}*") == store.redis.keys("*upload*") == []


def test_a_value_that_lost_a_piece_is_sent_again(store):
    losses = [lambda: store.redis.delete(*store.redis.keys("*upload*"))]
    with Transaction(store.redis) as transaction:
        transaction.writes.set("value", TWO_MB)
        assert transaction.commit(meanwhile=lambda: losses and losses.pop()())
    assert (losses, store.redis.get("value")) == ([], TWO_MB)


@pytest.mark.parametrize("way_out", ["delete", "expiry"])
@pytest.mark.parametrize("limit", [0.5, 1.15], ids=["past the limit", "in the reserve"])
def test_a_full_store_refuses_new_jobs_keeps_the_old_and_recovers(app, store, limit, way_out):
    http, jobs = app.test_client(), [running_job(store) for _ in range(8)]
    earlier = http.post("/v1/jobs", json=ENDS_AT_ONCE, headers={"Idempotency-Key": "earlier"}).json
    for job in jobs[1:]:
        store.update(job.id, finish)
    assert store.memory()[1:] == (0, False)
    store.redis.config_set("maxmemory", int(store.memory().used * limit))

    refused = http.post("/v1/jobs", json=ENDS_AT_ONCE)
    assert (refused.status_code, refused.content_type) == (507, "application/problem+json")
    assert "full" in refused.json["detail"]
    assert http.post("/v1/jobs", json=ENDS_AT_ONCE, headers={"Idempotency-Key": "earlier"}).json["id"] == earlier["id"]
    assert http.get("/readyz").status_code == 503
    assert http.get("/readyz?allow_full=true").json["status"] == "full"
    store.update(jobs[0].id, finish)
    assert store.part(jobs[0].id, "result") == TWO_MB
    assert len(http.get("/v1/jobs").json["jobs"]) == 9

    if way_out == "delete":
        assert {http.delete(f"/v1/jobs/{job.id}").status_code for job in jobs} == {204}
    else:
        app.extensions["jobs"].expire_old_jobs(store.now() + Settings().job_ttl_seconds)
    assert http.get("/readyz").json["status"] == "ok"
    assert http.post("/v1/jobs", json=ENDS_AT_ONCE).status_code == 202


def test_a_job_larger_than_the_room_left_is_refused_whole(store):
    store.redis.config_set("maxmemory", store.memory().used + len(TWO_MB))
    with pytest.raises(StoreFullError):
        store.create(Job("id", "anyone", "solve", "exact", 1, 0), TWO_MB * 2, lambda change: None)
    assert (store.memory().full, store.redis.dbsize()) == (False, 0)


def test_a_user_who_may_not_ask_about_memory_is_still_told_of_a_full_store(app, store):
    http = app.test_client()
    store.redis.execute_command("ACL", "SETUSER", "default", "-info")
    assert http.post("/v1/jobs", json=ENDS_AT_ONCE).status_code == 202
    store.redis.config_set("maxmemory", 1)
    assert http.post("/v1/jobs", json=ENDS_AT_ONCE).status_code == 507
    with pytest.raises(redis.OutOfMemoryError):
        running_job(store)
    assert len(http.get("/v1/jobs").json["jobs"]) == 1


def test_a_large_result_crosses_a_slow_link_once_and_keeps_its_lease(server, store):
    job, margins = running_job(store, lease_seconds=3), []

    def beat_until_stored():
        time.sleep(0.4)
        store.update(job.id, lambda change: setattr(change.job, "heard_at", change.now))
        if until := store.redis.zscore(keys.LEASES, lease_name(job.id, "token")):
            margins.append(until - store.now())
        return sending.done()

    with SlowLink(server[0], 4e6, delay=0.04) as link, ThreadPoolExecutor(1) as pool:
        sending = pool.submit(Store(link.url).update, job.id, finish)
        eventually(beat_until_stored, 60)
        sending.result()
    assert store.part(job.id, "result") == TWO_MB
    assert min(margins) > 0
    assert link.carried["up"] < 1.1 * len(TWO_MB)


def test_a_change_that_arrives_late_does_not_shorten_a_lease(store):
    job = running_job(store, lease_seconds=60)
    store.update(job.id, lambda change: change.leases.update(token=change.now - 1))
    assert store.due(keys.LEASES, store.now()) == []


def test_a_redis_that_freezes_under_a_large_value_is_given_up(server):
    store = Store(f"redis://127.0.0.1:{server[0]}?socket_timeout=0.3")
    with pytest.raises(redis.TimeoutError), Transaction(store.redis) as transaction:  # noqa: PT012
        transaction.writes.set("value", TWO_MB)
        transaction.commit(meanwhile=lambda: server[1].send_signal(signal.SIGSTOP))
    server[1].send_signal(signal.SIGCONT)
    (left,) = eventually(lambda: store.redis.keys("*"))
    assert store.redis.ttl(left) > 0


def test_a_later_release_s_record_is_left_out_of_the_list(app, store):
    http = app.test_client()
    old, later, new = (http.post("/v1/jobs", json=ENDS_AT_ONCE).json["id"] for _ in range(3))
    record = json.loads(store.redis.get(keys.job(later)))
    store.redis.set(keys.job(later), json.dumps(record | {"version": RECORD_VERSION + 1, "novelty": 1}))
    first = http.get("/v1/jobs?limit=1").json
    second = http.get(f"/v1/jobs?limit=1&cursor={first['next_cursor']}").json
    assert ([job["id"] for job in first["jobs"] + second["jobs"]], second["next_cursor"]) == ([new, old], None)
    assert http.get(f"/v1/jobs/{later}").status_code == 409
