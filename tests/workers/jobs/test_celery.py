"""Celery's own tools, and the length of its queues, tell the truth about the steps."""

import json
import signal
import subprocess
import sys

import httpx
import pytest
import redis

from benchmarks.harness import CELLWRIGHT, eventually, free_port
from tests.support.gateway import lone_gateway
from tests.support.plants import EXAMPLES, pair

CELERY = [sys.executable, "-m", "celery", "-A", "cellwright_workers.jobs"]
QUEUE = "cellwright:celery:heuristic"
QUICK = {"method": "nsga2", "generations": 1}
STUDY = {"study": {"kind": "compare", "methods": ["nsga2", "annealing"], "seeds": 2}, "time_limit": 600}


@pytest.fixture(scope="module")
def one_slot(tmp_path_factory):
    with lone_gateway(tmp_path_factory.mktemp("celery")) as service:
        service.spawn(*CELLWRIGHT, "worker", "--queue", "heuristic")
        yield service.warm("heuristic")


@pytest.fixture
def store(one_slot):
    with redis.Redis.from_url(one_slot.environment["CELLWRIGHT_REDIS_URL"]) as connection:
        yield connection


@pytest.fixture
def running(one_slot):
    job = one_slot.client.submit(pair(), method="nsga2", time_limit=3600)
    eventually(lambda: one_slot.client.job(job)["status"] == "running")
    yield job
    one_slot.client.stop(job)


def queued_jobs(store):
    """In the order in which they will be taken."""
    return [json.loads(message)["headers"]["job"] for message in reversed(store.lrange(QUEUE, 0, -1))]


def celery(service, *arguments):
    return subprocess.run([*CELERY, *arguments], env=service.environment, capture_output=True, text=True, timeout=60)


def test_inspect_active_names_the_job_and_the_step(one_slot, running):
    answer = eventually(lambda: celery(one_slot, "inspect", "active", "--json").stdout)
    ((task,),) = json.loads(answer).values()
    assert (task["name"], task["kwargs"]) == ("cellwright.run_step", {"job": running["id"], "step": "search"})


def test_celery_starts_no_worker_of_its_own(one_slot):
    run = celery(one_slot, "worker")
    assert (run.returncode, "cellwright worker --queue" in run.stderr) == (1, True)


def test_flower_lists_a_running_step(one_slot):
    pytest.importorskip("flower", reason="Flower is not installed; the extra `flower` has it")
    port = free_port()
    flower = one_slot.spawn(*CELERY, "flower", "--address=127.0.0.1", f"--port={port}", "--basic-auth=me:secret")

    def listed():
        """Flower hears only of tasks that start after it has turned the workers' events on."""
        job = one_slot.client.submit(pair(), method="nsga2", time_limit=3600)
        eventually(lambda: one_slot.client.result(job)["designs"])
        try:
            tasks = httpx.get(f"http://127.0.0.1:{port}/api/tasks?state=STARTED", auth=("me", "secret")).json()
        finally:
            one_slot.client.stop(job)
        return [task for task in tasks.values() if job["id"] in (task["kwargs"] or "")]

    (task,) = eventually(listed)
    flower.terminate()
    assert (task["name"], "'step': 'search'" in task["kwargs"]) == ("cellwright.run_step", True)


def test_a_queue_holds_one_message_for_each_step_that_waits(one_slot, store, running):
    study = one_slot.client.submit(EXAMPLES / "gearbox-shop.json", **STUDY)
    single = one_slot.client.submit(pair(), **QUICK)
    assert queued_jobs(store) == [study["id"]] * 4 + [single["id"]]
    one_slot.client.stop(study)
    assert queued_jobs(store) == [single["id"]]
    one_slot.client.delete(single)
    assert queued_jobs(store) == []


def test_lost_messages_are_sent_again_once_and_in_order(one_slot, store, running):
    jobs = [one_slot.client.submit(pair(), **QUICK) for _ in range(3)]
    store.delete(QUEUE)
    eventually(lambda: queued_jobs(store) == [job["id"] for job in jobs])
    one_slot.client.stop(running)
    assert [one_slot.client.wait(job, timeout=120)["status"] for job in jobs] == ["succeeded"] * 3


def test_a_worker_outlasts_reconnecting_to_a_full_redis(one_slot, store, running):
    worker, job = one_slot.role("heuristic"), one_slot.client.submit(pair(), **QUICK)
    store.delete(QUEUE)
    store.config_set("maxmemory", 1)
    try:
        store.client_kill_filter(_type="pubsub")
        # Binding a queue is the first thing that Celery writes on a new connection.
        eventually(lambda: "OutOfMemoryError" in one_slot.log.read_text())
    finally:
        store.config_set("maxmemory", 0)
    one_slot.client.stop(running)
    assert one_slot.client.wait(job, timeout=120)["status"] == "succeeded"
    assert one_slot.role("heuristic") == worker


def test_a_worker_that_is_still_warming_up_stops_cleanly(one_slot):
    worker = one_slot.spawn(*CELLWRIGHT, "worker", "--queue", "exact", "--slots", "1")
    eventually(lambda: one_slot.load()["exact"]["slots"])
    worker.send_signal(signal.SIGTERM)
    assert worker.wait(60) == 0
