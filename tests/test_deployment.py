import json
import re
import subprocess
import sys
import tomllib
from dataclasses import fields
from pathlib import Path

import httpx
import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families
from redis import Redis

from benchmarks.harness import eventually, free_port
from cellwright.cli.service import COMMANDS
from cellwright_workers.jobs.settings import Settings, variable
from tests.support.gateway import lone_gateway
from tests.support.outside import ROOT, tool
from tests.support.plants import pair

DEPLOY, BIN = ROOT / "deploy", Path(sys.executable).parent
COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
RULES = yaml.safe_load((DEPLOY / "prometheus/alerts.yml").read_text())["groups"][0]["rules"]
MANIFESTS = {
    (manifest["kind"], manifest["metadata"]["name"]): manifest["spec"]
    for path in yaml.safe_load((DEPLOY / "kustomization.yaml").read_text())["resources"]
    for manifest in yaml.safe_load_all((DEPLOY / path).read_text())
}
PODS = {name: spec["template"] for (_, name), spec in MANIFESTS.items() if "template" in spec}
CONTAINERS = {name: pod["spec"]["containers"][0] for name, pod in PODS.items()}


def gigabytes(text):
    return int(re.fullmatch(r"(\d+)(g|gb|Gi)", text)[1])


def after(flag, words):
    return words[words.index(flag) + 1]


def series(service):
    families = text_string_to_metric_families(service.http.get("/metrics").text)
    return {(sample.name, *sorted(sample.labels.items())) for family in families for sample in family.samples}


def queries():
    panels = json.loads((DEPLOY / "grafana/dashboard.json").read_text())["panels"]
    yield from (target["expr"].replace("$__rate_interval", "1m") for panel in panels for target in panel["targets"])
    yield from (trigger["metadata"]["query"] for spec in MANIFESTS.values() for trigger in spec.get("triggers", ()))
    yield from (rule["expr"] for rule in RULES if "record" in rule)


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


def test_each_alert_is_tested_both_quiet_and_firing():
    cases = yaml.safe_load((DEPLOY / "prometheus/alerts.test.yml").read_text())["tests"]
    tested = {(check["alertname"], bool(check["exp_alerts"])) for case in cases for check in case["alert_rule_test"]}
    assert tested == {(rule["alert"], fires) for rule in RULES if "alert" in rule for fires in (False, True)}


def test_the_series_that_are_watched_exist_before_their_first_event(service, tmp_path):
    service.client.solve(pair(), method="exact")
    service.client.solve(pair(cells=3))
    study = service.client.submit(pair(), study={"kind": "compare", "seeds": 1})
    service.client.stop(study)
    service.client.wait(study)
    service.http.get("/nowhere")
    with lone_gateway(tmp_path) as new:
        from_the_start = series(new)
    assert {name for name, *_ in series(service) - from_the_start} == {"cellwright_http_requests_total"}
    first_error = ("cellwright_http_requests_total", ("method", "POST"), ("route", "/v1/jobs"), ("status", "500"))
    assert first_error in from_the_start
    watched = re.findall(r"cellwright_\w+", " ".join([*queries(), *(rule["expr"] for rule in RULES)]))
    assert set(watched) <= {name for name, *_ in from_the_start}


def test_waiting_steps_and_a_full_store_show_in_the_gauges_and_fail_no_probe(tmp_path):
    with lone_gateway(tmp_path) as service:
        redis = Redis.from_url(service.environment["CELLWRIGHT_REDIS_URL"])
        service.client.submit(pair(), study={"kind": "compare", "methods": ["nsga2"], "seeds": 3})
        eventually(lambda: service.metric("steps_waiting", queue="heuristic") >= 3, 20)
        assert service.metric("queue_depth", queue="heuristic") == 1
        assert [service.metric(f"store_{name}") for name in ("up", "full", "limit_bytes")] == [1, 0, 0]
        redis.config_set("maxmemory", 1000)
        assert [service.metric(f"store_{name}") for name in ("up", "full", "limit_bytes")] == [1, 1, 1000]
        assert service.metric("store_used_bytes") > 1000
        for probe in ("startupProbe", "livenessProbe", "readinessProbe"):
            assert service.http.get(CONTAINERS["cellwright-gateway"][probe]["httpGet"]["path"]).status_code == 200


def test_one_service_builds_the_image_that_all_name():
    image = f"cellwright:{tomllib.loads((ROOT / 'pyproject.toml').read_text())['project']['version']}"
    ours = [entry for entry in (*COMPOSE.values(), *CONTAINERS.values()) if "cellwright" in entry["image"]]
    assert [entry["image"] for entry in ours] == [image] * 6
    assert f"-t {image} " in (DEPLOY / "Dockerfile").read_text()
    assert [(entry["pull_policy"], "build" in entry) for entry in ours[:3]] == [
        ("build", True),
        *[("never", False)] * 2,
    ]
    for entry in ours:
        name, *words = entry.get("command") or entry["args"]
        assert {command.name: command for command in COMMANDS}[name].make_context(name, words).args == []


def test_redis_starts_with_its_flags_and_fits_its_container(tmp_path):
    container, port = CONTAINERS["cellwright-redis"], free_port()
    name, *flags = container["args"]
    assert COMPOSE["redis"]["command"] == container["args"]
    with subprocess.Popen(
        [tool(name), *flags, "--bind", "127.0.0.1", "--port", str(port)], cwd=tmp_path, stdout=subprocess.PIPE
    ) as server:
        try:
            assert any(b"Ready to accept" in line for line in server.stdout)
            config = Redis("127.0.0.1", port).config_get("*")
        finally:
            server.terminate()
    assert [config[name] for name in ("appendonly", "appendfsync", "maxmemory-policy")] == [
        "yes",
        "always",
        "noeviction",
    ]
    sizes = [
        COMPOSE["redis"]["mem_limit"],
        *(container["resources"][kind]["memory"] for kind in ("requests", "limits")),
    ]
    assert 0 < 2 * int(config["maxmemory"]) <= min(map(gigabytes, sizes)) * 2**30


@pytest.mark.parametrize("queue", ["exact", "heuristic"])
def test_a_worker_fits_its_pod_and_its_scaler(queue):
    scaler = MANIFESTS["ScaledObject", f"cellwright-{queue}"]
    container, trigger = CONTAINERS[scaler["scaleTargetRef"]["name"]], scaler["triggers"][0]["metadata"]
    slots, threads = (int(after(flag, container["args"])) for flag in ("--slots", "--threads"))
    assert set(re.findall(r'queue="(\w+)"', trigger["query"])) == {after("--queue", container["args"])} == {queue}
    assert (int(trigger["threshold"]), trigger["ignoreNullValues"]) == (slots, "false")
    assert int(container["resources"]["requests"]["cpu"]) == slots * threads
    assert gigabytes(container["resources"]["limits"]["memory"]) * 1024 > slots * Settings.max_solve_memory_mb


def test_the_pods_find_each_other():
    def selected(labels):
        return {name for name, pod in PODS.items() if labels.items() <= pod["metadata"]["labels"].items()}

    for (kind, name), spec in MANIFESTS.items():
        if "selector" in spec:
            assert selected(spec["selector"] if kind == "Service" else spec["selector"]["matchLabels"]) == {name}
    (allowed,) = MANIFESTS["NetworkPolicy", "cellwright-redis"]["ingress"][0]["from"]
    assert selected(allowed["podSelector"]["matchLabels"]) == set(PODS) - {"cellwright-redis"}
