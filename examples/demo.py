"""Start the service, solve the paper's small instance with both engines, and end in the report of a whole shop."""

import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from cellwright import Client

HERE = Path(__file__).parent


def print_front(result: dict) -> None:
    print(f"\n{result['method']}: {result['outcome']}, {len(result['designs'])} designs")
    print(f"{'design':8}{'completion':>12}{'transport':>12}{'idle':>10}")
    for design in result["designs"]:
        completion, transport, idle = design["objectives"].values()
        remark = "  recommended" if design["recommended"] else ""
        print(f"{design['id']:8}{completion:12.2f}{transport:12.2f}{idle:10.2f}{remark}")


def main() -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    report = Path(sys.argv[1] if len(sys.argv) > 1 else "demo/report.html")
    report.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, open(report.with_name("service.log"), "w") as log:
        command = [sys.executable, "-m", "cellwright", "serve", "--port", str(port), "--data-dir", folder]
        service = subprocess.Popen(command, stdout=log, stderr=log)
        try:
            with Client(f"http://127.0.0.1:{port}", patience=60) as client:
                print("Sending the paper's small instance to both engines...", flush=True)
                print_front(client.solve(HERE / "small.json", method="exact"))
                print_front(client.solve(HERE / "small.json", method="nsga2", time_limit=2, max_designs=10))
                print("\nAsking which machines of the example valve works should move, for 10 seconds...", flush=True)
                job = client.wait(client.submit(HERE / "valve-works.json", time_limit=10))
                report.write_bytes(client.report(job))
        finally:
            service.terminate()
            service.wait()
    print(f"\nOpen {report} to see what the moves cost and when they pay back.")
    print("To keep the service running: .venv/bin/cellwright serve, then open http://127.0.0.1:8080")


if __name__ == "__main__":
    main()
