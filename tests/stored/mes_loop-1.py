"""An MES's daily cycle, against a running service: python examples/mes_loop.py [URL]

The service must allow webhooks to 127.0.0.1, and CELLWRIGHT_WEBHOOK_SECRET must be the same here as there.
It needs `pip install standardwebhooks`.
"""

import csv
import io
import os
import queue
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

from standardwebhooks import Webhook

import cellwright

SHIFT = {"start": "2027-01-11T06:00", "timezone": "Europe/Berlin"}
NOON = 6 * 60
RUSH_ORDER = {
    "id": "Rush repair",
    "weight": 20,
    "parts": [
        {
            "id": "Rush shaft",
            "quantity": 2,
            "operations": [
                {"id": "Cut", "setup": 5, "times": {"Band saw": 1}},
                {"id": "Turn", "setup": 15, "times": {"Lathe 1": 6, "Lathe 2": 6}},
            ],
        }
    ],
}
finished_jobs: queue.Queue[dict] = queue.Queue()


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        event = Webhook(os.environ["CELLWRIGHT_WEBHOOK_SECRET"]).verify(body, dict(self.headers))
        self.send_response(204)
        self.end_headers()
        finished_jobs.put(event["data"])


def plan(client: cellwright.Client, orders: dict, key: str, webhook_url: str, **options: object) -> dict:
    """Submit, be called back, and print each lathe's first operation."""
    options |= {"objectives": ["completion"], "time_limit": 2}
    job = client.submit(orders, idempotency_key=key, webhook_url=webhook_url, **options)
    # A webhook may come twice, so it is matched to the job.
    while (ended := finished_jobs.get(timeout=300))["id"] != job["id"]:
        pass
    print(f"{key}: {ended['status']}")
    for row in csv.DictReader(io.StringIO(client.export(job, "csv", **SHIFT).decode("utf-8-sig"))):
        if row["machine"].startswith("Lathe") and row["sequence"] == "1":
            print(f"  {row['machine']} starts {row['part']} at {row['start_time']}")
    return job


def main() -> None:
    receiver = HTTPServer(("127.0.0.1", 0), Receiver)
    threading.Thread(target=receiver.serve_forever, daemon=True).start()
    webhook_url = f"http://127.0.0.1:{receiver.server_port}/cellwright"
    with cellwright.Client(*sys.argv[1:2]) as client:
        # Once: design the cells, and pin the chosen layout.
        design_job = client.wait(client.submit(Path(__file__).with_name("gearbox-shop.xlsx"), time_limit=3))
        plant = client.pin(design_job, "recommended")
        run = design_job["id"][-6:]

        # Each morning: the pinned plant with today's orders.
        today = {**plant, "products": plant["products"][:3]}
        morning = plan(client, today, f"{run}-2027-01-11-morning", webhook_url)

        # Lathe 1 is down until noon, and a rush order arrives.
        machines = [{**m, "available_from": NOON} if m["id"] == "Lathe 1" else m for m in today["machines"]]
        changed = {**today, "machines": machines, "products": [*today["products"], RUSH_ORDER]}
        plan(client, changed, f"{run}-2027-01-11-replan", webhook_url, start_from=morning["id"])


if __name__ == "__main__":
    main()
