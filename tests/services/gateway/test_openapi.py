import subprocess
import sys
from pathlib import Path

from tests.support.plants import pair

# A request that fits the schema may still be refused, say for naming a machine that does not exist.
EXCLUDED = "positive_data_acceptance"


def test_schemathesis_finds_no_error_and_no_mismatch(service, tmp_path):
    for method in ("exact", "nsga2"):
        service.client.wait(service.client.submit(pair(), method=method, generations=1))
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        f"{service.url}/openapi.json",
        "--header",
        f"Authorization: Bearer {service.key}",
    ]
    command += [
        "--checks",
        "all",
        "--exclude-checks",
        EXCLUDED,
        "--seed",
        "1",
        "--max-examples",
        "8",
        "--phases",
        "examples,fuzzing,stateful",
    ]
    try:
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    finally:
        for job in list(service.client.jobs()):
            service.client.delete(job)
    assert run.returncode == 0, run.stdout[-6000:]
