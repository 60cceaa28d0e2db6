"""A real worker and gateway on an outside Redis that is far away, or fills up."""

import base64
import random

import pytest
import redis

from benchmarks.harness import CELLWRIGHT, Service, eventually
from cellwright_workers.jobs import keys
from tests.support.outside import shared_json
from tests.support.plants import pair
from tests.support.redis_server import SlowLink, redis_server

QUICK = {"method": "nsga2", "generations": 1}


@pytest.fixture(scope="module")
def remote(tmp_path_factory):
    """The worker has 4 Mbit/s to Redis, and 80 ms there and back."""
    folder = tmp_path_factory.mktemp("outside")
    with (
        redis_server(folder, "--maxmemory-policy", "noeviction") as (port, _),
        SlowLink(port, 4e6, delay=0.04) as link,
        Service(folder, redis_url=f"redis://127.0.0.1:{port}", gateway_processes=1, lease_seconds=4) as service,
        redis.Redis("127.0.0.1", port) as store,
    ):
        service.spawn(*CELLWRIGHT, "gateway")
        service.spawn(*CELLWRIGHT, "worker", "--queue", "heuristic", "--redis-url", link.url)
        yield service.warm("heuristic"), store


def test_a_result_of_2_mb_arrives_at_the_first_attempt(remote):
    service, store = remote
    plant, dice = shared_json("instances/plant-150.json"), random.Random(1)
    # Long names that do not compress make even the three extremes of a short search large.
    for part in (part for product in plant["products"] for part in product["parts"]):
        for operation in part["operations"]:
            operation["id"] = base64.b64encode(dice.randbytes(120)).decode()
    job = service.client.submit(plant, method="nsga2", time_limit=3, max_designs=3)
    job = service.client.wait(job, timeout=60)
    assert (job["status"], job["retries"]) == ("succeeded", 0)
    assert store.strlen(keys.job(job["id"], "result")) > 2e6
    assert service.client.result(job)["designs"]


def test_accepted_jobs_end_though_redis_passes_its_limit(remote, small):
    service, store = remote
    store.set("ballast", bytes(2**24))
    running = service.client.submit(small, method="nsga2", time_limit=2)
    waiting = service.client.submit(pair(), **QUICK)
    eventually(lambda: service.client.job(running)["status"] == "running")
    store.config_set("maxmemory", 2**24)
    try:
        assert service.http.post("/v1/jobs", json={"instance": pair()}).status_code == 507
        for job in (running, waiting):
            assert service.client.wait(job, timeout=60)["status"] == "succeeded"
            assert service.client.result(job)["designs"]
    finally:
        store.delete("ballast")
        store.config_set("maxmemory", 0)
    assert service.client.solve(pair(), **QUICK)["designs"]
