"""A week with an MES, against a running service: python examples/mes_loop.py [URL]

The service must allow webhooks to 127.0.0.1, and CELLWRIGHT_WEBHOOK_SECRET must be the same here as there.
It needs `pip install standardwebhooks`.
"""

import csv
import io
import os
import queue
import sys
import threading
import uuid
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

from standardwebhooks import Webhook

import cellwright

BREAKDOWN = {"from": "2027-01-12T10:00", "to": "2027-01-12T18:00"}
RUSH_ORDER = {
    "id": "Rush repair",
    "weight": 20,
    "due": "2027-01-13T16:00",
    "parts": [
        {
            "id": "Rush shaft",
            "item": "Shaft",
            "quantity": 4,
            "operations": [
                {"id": "Cut", "setup": 10, "times": {"Saw": 3}},
                {"id": "Turn", "setup": 10, "times": {"Lathe 1": 12, "Lathe 2": 14}},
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


def plan(client: cellwright.Client, week: dict, key: str, webhook_url: str) -> dict:
    """Submit, be called back, and print what the lathes are to do."""
    job = client.submit(week, objectives=["tardiness"], time_limit=1, idempotency_key=key, webhook_url=webhook_url)
    # A webhook may come twice, so it is matched to the job.
    while (ended := finished_jobs.get(timeout=300))["id"] != job["id"]:
        pass
    print(f"{key}: {ended['status']}, tardiness {client.result(job)['designs'][0]['objectives']['tardiness']:g}")
    for row in csv.DictReader(io.StringIO(client.export(job, "csv").decode("utf-8-sig"))):
        if row["machine"].startswith("Lathe"):
            print(f"  {row['machine']} starts {row['part']} at {row['start_time']}")
    return job


def main() -> None:
    receiver = HTTPServer(("127.0.0.1", 0), Receiver)
    threading.Thread(target=receiver.serve_forever, daemon=True).start()
    webhook_url, run = f"http://127.0.0.1:{receiver.server_port}/cellwright", uuid.uuid4().hex[:6]
    with cellwright.Client(*sys.argv[1:2]) as client:
        # Monday: plan the week.
        week = cellwright.read(Path(__file__).with_name("pump-week.json"))
        job = plan(client, week, f"{run}-week", webhook_url)

        # Tuesday: Lathe 1 breaks down. What has begun stays, and what it is turning ends later.
        week = client.replan(job, BREAKDOWN["from"])
        next(machine for machine in week["machines"] if machine["id"] == "Lathe 1")["down"] = [BREAKDOWN]
        job = plan(client, week, f"{run}-breakdown", webhook_url)

        # Wednesday: a rush order arrives.
        week = client.replan(job, "2027-01-13T08:00")
        week["products"].append(RUSH_ORDER)
        plan(client, week, f"{run}-rush", webhook_url)


if __name__ == "__main__":
    main()
