"""Each Redis URL takes the store and Celery to the same database, or is refused at start-up."""

import subprocess

import pytest
import redis

from benchmarks.harness import free_port
from cellwright.gateway.app import create_app
from cellwright_schemas.wire.faults import InputError
from cellwright_workers.jobs import keys
from cellwright_workers.jobs.broker import celery_app
from cellwright_workers.jobs.settings import Settings
from tests.support.outside import tool
from tests.support.plants import pair
from tests.support.redis_server import redis_server

PASSWORD, ENCODED = "p@ss;/?#%41+", "p%40ss%3B%2F%3F%23%2541%2B"


@pytest.fixture(scope="module")
def places(tmp_path_factory):
    """One server with a password and a user, on a port, a TLS port and a socket."""
    folder, tls = tmp_path_factory.mktemp("redis"), free_port()
    certificate, key, path = folder / "cert.pem", folder / "key.pem", folder / "a b.sock"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext"
    subprocess.run(
        [tool("openssl"), *request.split(), "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
        check=True,
        capture_output=True,
    )
    options = [
        *("--requirepass", PASSWORD, "--unixsocket", path, "--user", "ann", "on", ">hers", "~*", "&*", "+@all"),
        *("--tls-port", tls, "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-ca-cert-file", certificate),
    ]
    with redis_server(folder, *options) as (port, _):
        yield {
            "port": port,
            "tcp": f"127.0.0.1:{port}",
            "tls": f"127.0.0.1:{tls}",
            "socket": str(path).replace(" ", "%20"),
            "password": ENCODED,
            "certificate": certificate,
            "identity": f"ssl_certfile={certificate}&ssl_keyfile={key}",
        }


@pytest.mark.parametrize(
    ("url", "database"),
    [
        ("redis://:{password}@{tcp}", 0),
        ("REDIS://:{password}@{tcp}/3/", 3),
        ("redis://{tcp}/1?db=2&password={password}", 2),
        ("redis://ann:hers@{tcp}/1?password=overruled", 1),
        ("redis://?host=127.0.0.1&port={port}&username=ann&password=hers", 0),
        ("redis://ann:hers@{tcp}?socket_timeout=5&socket_connect_timeout=5&socket_keepalive=true", 0),
        ("redis://ann:hers@{tcp}?protocol=2&health_check_interval=5&client_name=plant&socket_read_size=4096", 0),
        ("redis://ann:hers@{tcp}?protocol=3", 0),
        ("unix://:{password}@{socket}", 0),
        ("unix://{socket}?username=ann&password=hers&db=4&socket_timeout=5&socket_connect_timeout=5", 4),
        ("rediss://ann:hers@{tls}?db=5&ssl_ca_certs={certificate}&{identity}&ssl_ciphers=HIGH", 5),
        ("rediss://ann:hers@{tls}?ssl_cert_reqs=none&{identity}", 0),
        ("rediss://ann:hers@{tls}?ssl_check_hostname=no&ssl_ca_certs={certificate}&{identity}", 0),
    ],
)
def test_a_job_and_its_message_arrive_in_the_same_database(places, url, database):
    settings = Settings.from_environment(redis_url=url.format(**places))
    with redis.Redis("127.0.0.1", places["port"], database, PASSWORD) as witness:
        witness.flushall()
        http = create_app(settings).test_client()
        accepted = http.post("/v1/jobs", json={"instance": pair(), "options": {"method": "nsga2"}})
        assert accepted.status_code == 202
        assert witness.exists(keys.job(accepted.json["id"]))
        assert witness.llen(f"{keys.BROKER}heuristic") == 1


def test_celery_checks_the_certificate_unless_told_not_to(places):
    app = celery_app("rediss://ann:hers@{tls}?{identity}".format(**places))
    with app.connection_for_write() as connection, pytest.raises(redis.ConnectionError, match="certificate verify"):
        connection.channel()


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        ("http://127.0.0.1", "Must look like"),
        ("redis://127.0.0.1/jobs", "Must look like"),
        ("redis://:secret#@127.0.0.1", "Must look like"),
        ("redis://:1/secret@127.0.0.1", "Must look like"),
        ("redis://:1?secret=a@127.0.0.1", "Must look like"),
        ("redis://127.0.0.1:0", "port must"),
        ("redis://127.0.0.1?port=http", "port must"),
        ("redis://127.0.0.1?db=first", "option db"),
        ("redis://127.0.0.1?db=-1", "option db"),
        ("redis://127.0.0.1?socket_timeout=0", "option socket_timeout"),
        ("redis://127.0.0.1?socket_timeout=nan", "option socket_timeout"),
        ("redis://127.0.0.1?socket_timeout=1e30", "option socket_timeout"),
        ("redis://127.0.0.1?protocol=4", "option protocol"),
        ("redis://127.0.0.1?client_name=a+b", "option client_name"),
        ("redis://:secret@127.0.0.1?decode_responses=true", "decode_responses is not supported"),
        ("redis://127.0.0.1?retry_on_timeout=true", "retry_on_timeout is not supported"),
        ("redis://127.0.0.1?ssl_cert_reqs=required", "ssl_cert_reqs is not supported"),
        ("rediss://127.0.0.1?ssl_cert_reqs=CERT_NONE", "option ssl_cert_reqs"),
        ("rediss://127.0.0.1?ssl_ca_certs=/no/such.pem", "cannot be loaded"),
        ("rediss://127.0.0.1?ssl_keyfile=/no/such.pem", "cannot be loaded"),
        ("unix://redis.sock", "whole path"),
        ("unix:///no/such.sock?socket_keepalive=true", "socket_keepalive is not supported"),
    ],
)
def test_a_url_that_would_not_work_is_refused_without_its_password(url, advice):
    with pytest.raises(InputError, match=f"--redis-url.*{advice}") as refusal:
        Settings.from_environment(redis_url=url)
    assert "secret" not in str(refusal.value)
