import compileall
import json
import os

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.harness import Service
from tests.support.outside import ROOT
from tests.support.plants import EXAMPLES
from tests.support.receiver import SECRET

pytest_plugins = ["tests.support.browser", "tests.support.solvers"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_sessionstart():
    """Under PYTHONDONTWRITEBYTECODE, each of the hundreds of processes that tests start would compile the sources."""
    for folder in ("schemas", "workers", "services"):
        compileall.compile_dir(ROOT / folder, quiet=1)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Nothing may skip in CI: {report.longrepr}"
    return report


@pytest.fixture
def small():
    return json.loads((EXAMPLES / "small.json").read_text())


@pytest.fixture
def staggered():
    return json.loads((EXAMPLES / "small-staggered.json").read_text())


@pytest.fixture
def gearbox():
    return json.loads((EXAMPLES / "gearbox-shop.json").read_text())


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `cellwright serve` for all tests that do it no harm."""
    given = {"api_keys": "first-key,second-key", "webhook_hosts": "127.0.0.1", "webhook_secret": SECRET}
    with Service(tmp_path_factory.mktemp("service"), **given) as running:
        yield running.serve()
