"""Start the real service on loopback, find its processes, and stop it. The benchmarks and the tests share this."""

import contextlib
import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
import psutil
from prometheus_client.parser import text_string_to_metric_families

from cellwright import Client

T = TypeVar("T")
CELLWRIGHT = [sys.executable, "-m", "cellwright"]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def eventually(condition: Callable[[], T | None], seconds: float = 120) -> T:
    """The first true value. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with contextlib.suppress(httpx.TransportError):
            if value := condition():
                return value
        time.sleep(0.05)
    raise TimeoutError("The condition never held.")


class Service:
    """`settings` are CELLWRIGHT_* variables, in lower case and without the prefix."""

    def __init__(self, folder: Path, **settings: object) -> None:
        self.port, self.log = free_port(), folder / "service.log"
        self.url, self.key = f"http://127.0.0.1:{self.port}", str(settings.get("api_keys", "")).split(",")[0]
        settings = {"port": self.port, "data_dir": folder, **settings}
        self.environment = {
            **os.environ,
            **{f"CELLWRIGHT_{name.upper()}": str(value) for name, value in settings.items()},
        }
        self.http = httpx.Client(
            base_url=self.url, timeout=90, headers={"Authorization": f"Bearer {self.key}"} if self.key else {}
        )
        self.client = Client(self.url, self.key, patience=90)
        self.processes: list[subprocess.Popen[bytes]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in reversed(self.processes):
            process.terminate()
            process.wait(30)
        self.http.close()
        self.client.close()

    def spawn(self, *command: str) -> subprocess.Popen[bytes]:
        with self.log.open("ab") as log:
            self.processes.append(subprocess.Popen(command, env=self.environment, stdout=log, stderr=log))
        return self.processes[-1]

    def serve(self) -> Self:
        self.spawn(*CELLWRIGHT, "serve")
        return self.warm("exact", "heuristic")

    def warm(self, *queues: str) -> Self:
        eventually(
            lambda: (
                (load := self.load()) and all(0 < load[queue]["slots"] == load[queue]["warm_slots"] for queue in queues)
            ),
            400,
        )
        return self

    def load(self) -> dict[str, Any]:
        return dict(self.http.get("/readyz").json().get("queues", {}))

    def metric(self, name: str, **labels: str) -> float:
        """Summed over the series that have these labels."""
        samples = (
            sample
            for family in text_string_to_metric_families(self.http.get("/metrics").text)
            for sample in family.samples
        )
        return sum(
            sample.value
            for sample in samples
            if sample.name == f"cellwright_{name}" and labels.items() <= sample.labels.items()
        )

    def family(self) -> list[psutil.Process]:
        """Only processes that this object started, and theirs."""
        roots = [psutil.Process(process.pid) for process in self.processes if process.poll() is None]
        return [member for root in roots for member in (root, *root.children(recursive=True))]

    def role(self, word: str) -> psutil.Process:
        """The eldest process whose command line has the word: gateway, exact, heuristic or valkey."""
        return eventually(lambda: next((process for process in self.family() if word in _role_words(process)), None))

    def solvers(self, queue: str) -> list[psutil.Process]:
        return [child for child in self.role(queue).children() if _role_words(child)]


def _role_words(process: psutil.Process) -> list[str]:
    try:
        words = process.cmdline()
        return (
            ["valkey"]
            if "valkey" in process.name()
            else ["solver"]
            if "cellwright_workers.runners.child" in words
            else words
        )
    except psutil.Error:
        return []
