"""The service under load and under fire: python -m benchmarks.service"""

import contextlib
import json
import random
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

import psutil

from benchmarks.common import checked_points, header, load, percentile, row
from benchmarks.harness import Service, eventually

EXAMPLES = Path(__file__).parents[1] / "examples"
SMALL = load(EXAMPLES / "small.json")
JOBS, CLIENTS, KILL_SECONDS = 300, 20, (3, 7)


def small_job(service: Service, number: int) -> Any:
    options: Any = (
        {"method": "nsga2", "time_limit": 0.2} if number % 3 else {"method": "exact", "objectives": ["transport"]}
    )
    job = service.client.wait(service.client.submit(SMALL, **options), timeout=900)
    if job["status"] == "succeeded" and not checked_points(SMALL, service.client.result(job)):
        raise AssertionError(f"Job {job['id']} has no design.")
    return job


def run_jobs(service: Service, count: int = JOBS) -> list[Any]:
    with ThreadPoolExecutor(CLIENTS) as pool:
        return list(pool.map(lambda number: small_job(service, number), range(count)))


def overhead(service: Service) -> None:
    extras = []
    for _ in range(50):
        started = time.monotonic()
        result = service.client.solve(SMALL, method="nsga2", time_limit=0.1)
        extras.append(1000 * (time.monotonic() - started - result["statistics"]["seconds"]))
    row("From submit to result, less the solve", f"median {median(extras):.0f} ms, worst {max(extras):.0f} ms of 50")


def polling(service: Service) -> None:
    jobs = [
        service.client.submit(EXAMPLES / "gearbox-shop.json", method=method, time_limit=60)
        for method in ("exact", "nsga2")
    ]
    eventually(lambda: all(queue["busy_slots"] for queue in service.load().values()))
    times = []
    for _ in range(2000):
        started = time.monotonic()
        service.client.job(jobs[1])
        times.append(1000 * (time.monotonic() - started))
    if not all(queue["busy_slots"] for queue in service.load().values()):
        raise AssertionError("A worker fell idle.")
    row(
        "Polling while both workers are busy",
        f"median {median(times):.1f} ms, p99 {percentile(times, 0.99):.1f} ms of 2,000",
    )
    started = time.monotonic()
    service.client.stop(jobs[1])
    row("Stopping a running search", f"{time.monotonic() - started:.2f} s")
    service.client.stop(jobs[0])


def memory(service: Service) -> None:
    sizes = []
    for _ in range(3):
        run_jobs(service, JOBS // 3)
        family = service.family()
        store = sum(process.memory_info().rss for process in family if "valkey" in process.name())
        sizes.append(
            f"{(sum(process.memory_info().rss for process in family) - store) / 2**20:.0f} + {store / 2**20:.0f}"
        )
    row(f"MB of all roles + Redis after each {JOBS // 3} jobs", ", ".join(sizes))


def outages(service: Service) -> None:
    server = service.role("valkey")
    server.suspend()
    started, status = time.monotonic(), service.http.post("/v1/jobs", json={"instance": SMALL}).status_code
    row("A submission with Redis frozen", f"{status} after {time.monotonic() - started:.1f} s")
    server.resume()
    job = service.client.submit(SMALL, method="nsga2", time_limit=600)
    eventually(lambda: service.client.result(job)["designs"])
    service.role("heuristic").kill()
    started = time.monotonic()
    eventually(lambda: service.client.job(job)["retries"])
    row("Noticing a killed worker", f"{time.monotonic() - started:.1f} s")
    service.client.stop(job)


def chaos(service: Service) -> None:
    dice, done, kills, before = (
        random.Random(1),
        threading.Event(),
        Counter[str](),
        service.metric("jobs_finished_total"),
    )

    def kill_at_random() -> None:
        while not done.wait(dice.uniform(*KILL_SECONDS)):
            with contextlib.suppress(psutil.Error):
                service.role(role := dice.choice(["exact", "heuristic", "valkey"])).kill()
                kills[role] += 1

    (killer := threading.Thread(target=kill_at_random)).start()
    try:
        jobs = run_jobs(service)
    finally:
        done.set()
        killer.join()
    endings = eventually(lambda: service.metric("jobs_finished_total")) - before
    if not endings == len({job["id"] for job in jobs}) == JOBS:
        raise AssertionError(f"{endings} endings of {JOBS} jobs.")
    statuses, retries = json.dumps(Counter(job["status"] for job in jobs)), sum(job["retries"] for job in jobs)
    row(
        f"{JOBS} jobs from {CLIENTS} clients, kills {json.dumps(kills)}",
        f"{statuses}, {endings:.0f} endings, {retries} retries",
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Service(Path(folder)) as service:
        service.serve()
        header("Measure", "Figure")
        for suite in (overhead, polling, memory, outages, chaos):
            suite(service.warm("exact", "heuristic"))


if __name__ == "__main__":
    main()
