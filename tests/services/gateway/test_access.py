"""Keys, limits and webhooks."""

import io
import json
import socket
import stat
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from http.client import HTTPResponse

import httpx
import pytest
from standardwebhooks import Webhook

import cellwright
from benchmarks.harness import CELLWRIGHT, eventually
from cellwright_workers.jobs.settings import Settings
from cellwright_workers.jobs.webhooks import Courier, objection
from tests.support.gateway import lone_gateway
from tests.support.plants import instance, machine, pair, part
from tests.support.receiver import SECRET, certificate, receiver

LIMITS = {
    "body_mb": 0.1,
    "expanded_mb": 0.2,
    "machines": 3,
    "operations": 4,
    "time_limit": 100,
    "queued": 2,
    "study_runs": 5,
    "long_polls": 2,
}


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    with lone_gateway(
        tmp_path_factory.mktemp("strict"), **{f"max_{name}": value for name, value in LIMITS.items()}
    ) as service:
        yield service


def test_each_key_sees_only_its_own_jobs(service):
    job = service.client.wait(service.client.submit(pair(), method="nsga2", generations=1, idempotency_key="shared"))
    with httpx.Client(base_url=f"{service.url}/v1", headers={"Authorization": "Bearer second-key"}) as other:
        calls = [
            ("GET", ""),
            ("GET", "/result"),
            ("GET", "/view"),
            ("GET", "/instance"),
            ("GET", "/designs/d1.csv"),
            ("GET", "/report.html"),
            ("POST", "/stop"),
            ("DELETE", ""),
        ]
        assert {other.request(method, f"/jobs/{job['id']}{path}").status_code for method, path in calls} == {404}
        assert other.get("/jobs").json()["jobs"] == []
        assert other.post("/jobs", json={"instance": pair(), "options": {"start_from": job["id"]}}).status_code == 422
        assert (
            other.post("/jobs", json={"instance": pair(cells=3)}, headers={"Idempotency-Key": "shared"}).json()["id"]
            != job["id"]
        )


@pytest.mark.parametrize("header", [b"", b"Bearer wrong", b"Basic first-key", b"Bearer \xe4"])
def test_without_a_valid_key(service, header):
    answer = httpx.get(f"{service.url}/v1/jobs", headers={"Authorization": header})
    assert (answer.status_code, answer.headers["WWW-Authenticate"]) == (401, "Bearer")


def test_listening_beyond_loopback_without_keys_is_refused(tmp_path):
    run = subprocess.run(
        [*CELLWRIGHT, "serve", "--host", "0.0.0.0", "--data-dir", tmp_path], capture_output=True, text=True, timeout=60
    )
    assert run.returncode == 2
    assert "--open-access" in run.stderr


def test_the_embedded_redis_is_closed_to_other_users(service):
    server = service.role("valkey")
    assert server.net_connections("inet") == []
    (address,) = {connection.laddr for connection in server.net_connections("unix")}
    assert [
        stat.S_IMODE(path.stat().st_mode) for path in (service.log.with_name("redis"), service.log.joinpath(address))
    ] == [0o700, 0o600]


def test_without_keys_other_sites_pages_are_kept_out(strict):
    assert (
        strict.http.post("/v1/jobs", json={"instance": pair()}, headers={"Sec-Fetch-Site": "cross-site"}).status_code
        == 403
    )
    assert strict.http.get("/v1/jobs", headers={"Host": "rebound.example"}).status_code == 403


@pytest.mark.parametrize(
    ("request_", "setting"),
    [
        ({"instance": instance([machine(name) for name in "ABCD"], part("P", {"A": 1}))}, "MACHINES"),
        ({"instance": instance([machine("A")], part("P", *[{"A": 1}] * 5))}, "OPERATIONS"),
        ({"instance": pair(floor=(1e11, 5))}, "MAGNITUDE"),
        ({"instance": pair(), "options": {"time_limit": 101}}, "TIME_LIMIT"),
        ({"instance": pair(), "options": {"population": 5000}}, "POPULATION"),
        ({"instance": pair(), "options": {"grid": 51}}, "GRID"),
        ({"instance": pair(), "study": {"kind": "compare"}}, "STUDY_RUNS"),
    ],
)
def test_past_a_limit_the_setting_is_named(strict, request_, setting):
    answer = strict.http.post("/v1/studies" if "study" in request_ else "/v1/jobs", json=request_)
    assert answer.status_code == 422
    assert f"CELLWRIGHT_MAX_{setting}" in answer.json()["detail"]


def test_bodies_that_are_too_large_or_too_deep(strict):
    bomb, padded = io.BytesIO(), json.dumps({"instance": pair()}).encode() + b" " * 200_000
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("routings.csv", bytes(2**20))
    assert strict.http.post("/v1/jobs", files={"file": bomb.getvalue()}).status_code == 413
    assert strict.http.post("/v1/validate", content=padded).status_code == 413
    assert strict.http.post("/v1/validate", content=iter([padded])).status_code == 413
    assert "nested more than 32" in strict.http.post("/v1/jobs", content="[" * 40 + "]" * 40).json()["detail"]


@pytest.mark.parametrize(
    ("start", "rest", "status", "cause"),
    [
        (f"GET /v1/jobs?label={'x' * 5000} HTTP/1.1", "\r\n", 414, "4094 bytes"),
        ("GET /healthz HTTP/1.1", f"Cookie: {'x' * 9000}\r\n\r\n", 431, "header"),
        ("GET /healthz HTTP/1.1", "Größe<b>: 1\r\n\r\n", 400, "header name"),
        ("hello", "\r\n", 400, "request line"),
        ("POST /v1/validate HTTP/1.1", "Expect: more\r\n\r\n", 417, "expectation"),
        ("POST /v1/validate HTTP/1.1", "Transfer-Encoding: rar\r\n\r\n", 501, "transfer coding"),
        ("POST /v1/validate HTTP/1.1", "Transfer-Encoding: chunked\r\n\r\nten\r\n", 400, "chunk size"),
    ],
    ids=["url", "long header", "header name", "no http", "expectation", "coding", "chunk"],
)
def test_what_is_not_valid_http_gets_a_problem_document(strict, start, rest, status, cause):
    before = strict.metric("http_responses_total", status=str(status))
    with socket.create_connection(("127.0.0.1", strict.port), timeout=30) as connection:
        connection.sendall(f"{start}\r\nHost: localhost\r\n{rest}".encode())
        answer = HTTPResponse(connection)
        answer.begin()
        problem = json.loads(answer.read())
    assert (answer.status, problem["status"]) == (status, status)
    assert answer.headers["Content-Type"] == "application/problem+json"
    assert cause in problem["detail"]
    assert strict.metric("http_responses_total", status=str(status)) == before + 1


def test_a_full_queue_and_too_many_long_polls(strict):
    first, second, third = (strict.http.post("/v1/jobs", json={"instance": pair()}) for _ in range(3))
    assert (second.status_code, third.status_code, third.headers["Retry-After"]) == (202, 429, "5")
    with ThreadPoolExecutor(3) as pool:
        polls = [pool.submit(strict.http.get, first.headers["Location"], params={"wait": 60}) for _ in range(3)]
        assert next(as_completed(polls)).result().json()["status"] == "queued"
        strict.client.stop(first.json())
    assert sorted(poll.result().json()["status"] for poll in polls) == ["cancelled", "cancelled", "queued"]
    strict.client.delete(second.json())


def test_a_rate_limit_and_expiry(tmp_path):
    with lone_gateway(tmp_path, max_submissions_per_minute=2, job_ttl_seconds=1) as service:
        answers = [service.http.post("/v1/jobs", json={"instance": pair(cells=3)}) for _ in range(5)]
        assert {answer.status_code for answer in answers} == {202, 429}
        eventually(lambda: service.http.get(answers[0].headers["Location"]).status_code == 404)


def test_a_webhook_is_signed_retried_and_never_redirected(service):
    with receiver() as (elsewhere, strays), receiver((307, {"Location": elsewhere})) as (url, calls):
        job = service.client.submit(pair(), method="nsga2", generations=1, webhook_url=url)
        eventually(lambda: service.client.job(job)["webhook"]["status"] == "delivered")
    events = [Webhook(SECRET).verify(body, headers) for headers, body in calls]
    assert [(event["type"], event["data"]["id"]) for event in events] == [("job.succeeded", job["id"])] * 2
    assert (len({headers["webhook-id"] for headers, _ in calls}), strays) == (1, [])
    assert service.metric("webhook_deliveries_total", result="failure") >= 1


def test_a_webhook_trusts_the_plants_own_authority_and_no_stranger(tmp_path):
    authority = certificate(tmp_path, "plant")
    certificate(tmp_path, "stranger")

    def deliver(certified):
        with receiver(certified=certified) as (url, calls):
            job = service.client.submit(pair(cells=3), webhook_url=url)
            eventually(lambda: service.client.job(job)["webhook"]["attempts"])
            error = service.client.job(job)["webhook"]["error"]
            service.client.delete(job)
        return [Webhook(SECRET).verify(body, headers)["type"] for headers, body in calls], error

    with lone_gateway(tmp_path, webhook_hosts="127.0.0.1", webhook_secret=SECRET, webhook_ca_file=authority) as service:
        assert deliver(certificate(tmp_path, "mes", "plant")) == (["job.succeeded"], None)
        for signer, host, cause in (("stranger", "IP:127.0.0.1", "issuer"), ("plant", "DNS:mes.test", "mismatch")):
            events, error = deliver(certificate(tmp_path, "other", signer, host))
            assert events == []
            assert cause in error
            assert "CELLWRIGHT_WEBHOOK_CA_FILE" in error


def test_the_plants_authority_is_trusted_beside_the_public_ones(tmp_path):
    public, both = (
        len(Courier(None, Settings(webhook_secret=SECRET, webhook_ca_file=file)).trust.get_ca_certs())
        for file in (None, str(certificate(tmp_path, "plant")))
    )
    assert both == public + 1 > 1


def test_a_webhook_goes_only_to_an_allowed_host(service, strict):
    with receiver() as (url, calls):
        for client, target in ((service.client, url.replace("127.0.0.1", "localhost")), (strict.client, url)):
            with pytest.raises(cellwright.InputError, match="Webhooks may not go to"):
                client.submit(pair(cells=3), webhook_url=target)
    assert calls == []


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://MES.plant.test/hook", True),
        ("http://hooks.test:8443/", True),
        ("http://hooks.test/", False),
        ("https://mes.plant.test.other.test/", False),
        ("https://mes.plant.test@other.test/", False),
        ("ftp://mes.plant.test/", False),
        ("http://[", False),
    ],
)
def test_reading_the_list_of_hosts(url, allowed):
    """Only the text is judged; nothing is sent."""
    assert (objection(url, Settings(webhook_hosts=("*.plant.test", "hooks.test:8443"))) is None) == allowed
