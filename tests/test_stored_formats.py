"""What release 1.0 stored must open in every later release."""

import base64
import json
from pathlib import Path

import redis

import cellwright
from benchmarks.harness import CELLWRIGHT
from cellwright.exports import MEDIA_TYPES, export
from cellwright_schemas.wire.plant import load_plant
from tests.support.gateway import lone_gateway

STORED = Path(__file__).with_name("stored")


def test_an_instance_a_workbook_and_a_result():
    plant, result = cellwright.read(STORED / "instance-1.json"), json.loads((STORED / "result-1.json").read_text())
    assert cellwright.read(STORED / "instance-1.xlsx") == plant
    for design in result["designs"]:
        assert cellwright.evaluate(plant, design)["objectives"] == design["objectives"]
    assert cellwright.choose(result)["id"] == result["recommended"]
    assert all(export(load_plant(plant), result, "baseline", extension, None) for extension in MEDIA_TYPES)


def test_a_job_store_with_a_finished_job_and_one_that_waits(tmp_path):
    with lone_gateway(tmp_path, job_ttl_seconds=1e10) as service:
        with redis.Redis.from_url(service.environment["CELLWRIGHT_REDIS_URL"]) as store:
            for command in json.loads((STORED / "store-1.json").read_text()):
                store.execute_command(
                    *(base64.b64decode(word["base64"]) if isinstance(word, dict) else word for word in command)
                )
        waiting, finished = service.client.jobs()
        assert (waiting["status"], finished["status"]) == ("queued", "succeeded")
        assert service.client.result(finished) == json.loads((STORED / "result-1.json").read_text())
        service.spawn(*CELLWRIGHT, "worker", "--queue", "exact", "--slots", "1")
        assert service.client.wait(waiting, timeout=400)["outcome"] == "optimal"
