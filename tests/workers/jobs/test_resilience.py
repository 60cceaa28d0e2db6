"""Kill the parts of a real service, and see that no job is lost."""

import json
import signal

import psutil
import pytest

from benchmarks.harness import CELLWRIGHT, Service, eventually, free_port
from tests.support.outside import tool
from tests.support.plants import EXAMPLES, pair, points

SETTINGS = {"lease_seconds": 3, "exact_slots": 1, "gateway_processes": 1}


@pytest.fixture(scope="module")
def victim(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("victim"), **SETTINGS) as service:
        yield service.serve()


def running_job(service, seconds=3600):
    job = service.client.submit(EXAMPLES / "medium.json", method="nsga2", time_limit=seconds)
    eventually(lambda: service.client.result(job)["designs"])
    return job


def resumed(service, job, retries):
    eventually(lambda: (state := service.client.job(job))["retries"] == retries and state["status"] == "running")


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("part", ["solver", "heuristic", "gateway", "valkey"])
def test_a_job_outlives_any_one_process(victim, part):
    finished = victim.metric("jobs_finished_total")
    job = running_job(victim, seconds=3)
    before = points(victim.client.result(job))
    target = victim.solvers("heuristic")[0] if part == "solver" else victim.role(part)
    doomed = [target, *target.children(recursive=True)]
    target.kill()
    assert victim.client.wait(job, timeout=120)["status"] == "succeeded"
    assert min(points(victim.client.result(job))) <= min(before)
    assert victim.metric("jobs_finished_total") == finished + 1
    eventually(lambda: all(map(has_ended, doomed)))


def test_a_job_that_keeps_crashing_fails_with_the_cause(victim):
    job = running_job(victim)
    for attempt in range(3):
        resumed(victim, job, attempt)
        victim.solvers("heuristic")[0].send_signal(signal.SIGSEGV)
    ended = victim.client.wait(job, timeout=120)
    assert (ended["status"], ended["error"]) == (
        "failed",
        "The solver process was killed by SIGSEGV. That was the last of 3 attempts.",
    )
    assert victim.client.result(job)["designs"]


def test_a_crash_of_cbc_does_not_cost_the_job(victim):
    job = victim.client.submit(EXAMPLES / "medium.json", method="exact", grid=3, time_limit=600)
    eventually(lambda: victim.client.job(job)["progress"].get("proven"))
    victim.solvers("exact")[0].kill()
    ended = victim.client.wait(job, timeout=300)
    assert (ended["status"], ended["outcome"]) == ("succeeded", "optimal")


def test_sigterm_hands_a_job_back_without_counting_an_attempt(victim):
    job, worker = running_job(victim), victim.role("heuristic")
    worker.terminate()
    eventually(lambda: has_ended(worker))
    resumed(victim, job, 0)
    assert victim.client.stop(job)["retries"] == 0


def test_a_worker_that_comes_back_late_is_not_heard(victim):
    job, worker = running_job(victim), victim.role("heuristic")
    worker.suspend()
    try:
        eventually(lambda: victim.client.job(job)["status"] == "queued")
        stopped = victim.client.stop(job)
    finally:
        worker.resume()
    assert victim.client.solve(pair(), method="nsga2", generations=1)["designs"]
    assert victim.client.job(job) == stopped


def test_with_redis_frozen_the_gateway_says_so_and_recovers(victim):
    server = victim.role("valkey")
    server.suspend()
    try:
        answer = victim.http.post("/v1/jobs", json={"instance": pair()})
        assert (answer.status_code, answer.headers["Retry-After"]) == (503, "1")
        assert [victim.http.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]
        assert victim.metric("store_up") == 0
    finally:
        server.resume()
    assert victim.client.solve(pair())["outcome"] == "optimal"


def test_jobs_outlive_the_whole_machine_and_the_launcher_leaves_no_orphans(tmp_path):
    with Service(tmp_path, **SETTINGS) as service:
        running = running_job(service.serve(), seconds=3)
        queued = service.client.submit(pair(), method="nsga2", generations=1)
        for process in service.family():
            if not has_ended(process):
                process.kill()
        service.serve()
        assert [service.client.wait(job, timeout=120)["status"] for job in (running, queued)] == ["succeeded"] * 2
        assert service.metric("jobs_finished_total") == 2
        family = service.family()
        family[0].kill()
        eventually(lambda: all(map(has_ended, family)))
        family = service.serve().family()
        family[0].send_signal(signal.SIGINT)
        assert service.processes[-1].wait(60) == 0
        eventually(lambda: all(map(has_ended, family)))
    entries = [json.loads(line) for line in service.log.read_text().splitlines() if line.startswith("{")]
    assert {"job accepted", "step started", "job succeeded"} <= {
        entry["message"] for entry in entries if entry.get("job_id") == queued["id"]
    }


def test_separate_roles_on_debians_redis_and_the_limit_of_memory(tmp_path, small):
    port = free_port()
    with Service(tmp_path, redis_url=f"redis://127.0.0.1:{port}/3", **SETTINGS) as service:
        service.spawn(
            tool("redis-server"),
            "--bind",
            "127.0.0.1",
            "--port",
            str(port),
            "--dir",
            str(tmp_path),
            "--appendonly",
            "yes",
        )
        for role in (["gateway"], ["worker", "--queue", "exact"], ["worker", "--queue", "exact"]):
            service.spawn(*CELLWRIGHT, *role)
        service.environment["CELLWRIGHT_MAX_SOLVE_MEMORY_MB"] = "20"
        service.spawn(*CELLWRIGHT, "worker", "--queue", "heuristic")
        assert service.client.solve(small, method="exact")["outcome"] == "optimal"
        eventually(lambda: service.metric("worker_slots", queue="exact") == 2)
        ended = service.client.wait(service.client.submit(small, method="nsga2"), timeout=120)
        assert (ended["status"], ended["error"]) == ("failed", "The solve needed more than its 20 MB of memory.")
