import json
import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import httpx
import pytest
import yaml

from benchmarks.harness import eventually, free_port
from cellwright_workers.jobs.settings import Settings, variable
from tests.support.outside import ROOT, tool
from tests.support.plants import pair

DEPLOY, BIN = ROOT / "deploy", Path(sys.executable).parent


def queries():
    panels = json.loads((DEPLOY / "grafana/dashboard.json").read_text())["panels"]
    yield from (target["expr"].replace("$__rate_interval", "1m") for panel in panels for target in panel["targets"])
    for manifest in yaml.safe_load_all((DEPLOY / "kubernetes/autoscaling.yaml").read_text()):
        yield from (trigger["metadata"]["query"] for trigger in manifest["spec"]["triggers"])


def test_a_real_prometheus_answers_every_query(service, tmp_path):
    address = f"127.0.0.1:{free_port()}"
    scraping = {
        "job_name": "cellwright",
        "scrape_interval": "500ms",
        "static_configs": [{"targets": [f"127.0.0.1:{service.port}"]}],
    }
    (tmp_path / "prometheus.yml").write_text(yaml.safe_dump({"scrape_configs": [scraping]}))

    def values(query):
        answer = httpx.get(f"http://{address}/api/v1/query", params={"query": query})
        return (
            [series["value"][1] for series in answer.json()["data"]["result"] if series["value"][1] != "NaN"]
            if answer.is_success
            else []
        )

    with subprocess.Popen(
        [
            tool("prometheus"),
            "--config.file=prometheus.yml",
            f"--web.listen-address={address}",
            "--storage.tsdb.path=data",
        ],
        cwd=tmp_path,
        stderr=subprocess.DEVNULL,
    ) as prometheus:
        try:
            assert eventually(lambda: values("cellwright_store_up")) == ["1"]
            for method in ("exact", "nsga2"):
                service.client.solve(pair(), method=method, generations=1)
            for query in queries():
                eventually(lambda query=query: values(query), 30)
        finally:
            prometheus.terminate()


def test_the_metrics_pass_promtools_lint(service):
    run = subprocess.run(
        [tool("promtool"), "check", "metrics"], input=service.http.get("/metrics").text, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize(
    "command",
    [
        "promtool check config prometheus/prometheus.yml",
        "promtool test rules prometheus/alerts.test.yml",
        "check-jsonschema --builtin-schema vendor.compose-spec compose.yaml",
        "kubernetes-validate --strict kubernetes/redis.yaml kubernetes/gateway.yaml kubernetes/workers.yaml",
    ],
)
def test_offline_validation(command):
    name, *words = command.split()
    run = subprocess.run(
        [tool(name) if name == "promtool" else BIN / name, *words], cwd=DEPLOY, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr


def test_the_files_name_only_settings_that_exist():
    named = {
        name for path in DEPLOY.rglob("*") if path.is_file() for name in re.findall(r"CELLWRIGHT_\w+", path.read_text())
    }
    assert "CELLWRIGHT_REDIS_URL" in named
    assert named <= {"CELLWRIGHT_CACHE_DIR", *(variable(field.name) for field in fields(Settings))}
