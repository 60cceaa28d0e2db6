"""Prometheus metrics. All come from Redis, so every gateway reports the same values."""

import threading
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from redis import RedisError

from cellwright_schemas.model.options import METHODS
from cellwright_workers.jobs import presence
from cellwright_workers.jobs.counters import BUCKETS, Tally, read_counters
from cellwright_workers.jobs.store import Store
from cellwright_workers.steps.workflow import QUEUES

Series = dict[tuple[str, ...], float]
_SOLVES = [(method,) for method in METHODS[1:]]
_QUEUES = [(queue,) for queue in QUEUES]
# Name: help, labels, and the series that exist from the start, so that their first increase is seen.
COUNTERS: dict[str, tuple[str, tuple[str, ...], list[tuple[str, ...]]]] = {
    "jobs_submitted": ("Jobs accepted.", ("method",), list(_SOLVES)),
    "jobs_finished": (
        "Jobs that ended.",
        ("method", "status", "outcome"),
        [(*method, "failed", outcome) for method in _SOLVES for outcome in ("none", "feasible", "unknown")],
    ),
    "job_retries": ("Steps run again after a crash or a lost worker.", ("queue",), list(_QUEUES)),
    "evaluations": ("Moves and designs that the heuristics judged.", (), [()]),
    "milp_subproblems": (
        "Subproblems of ended sweeps.",
        ("status",),
        [("optimal",), ("infeasible",), ("timeout",), ("crashed",), ("refuted",)],
    ),
    "webhook_deliveries": ("Attempts to deliver a webhook.", ("result",), [("success",), ("failure",)]),
    "http_requests": ("Requests answered.", ("method", "route", "status"), []),
}
HISTOGRAMS = {
    "job_wait_seconds": ("From submission to the first start.", "queue", QUEUES),
    "job_solve_seconds": ("From the first start to the end.", "method", METHODS[1:]),
    "http_request_seconds": ("Time to answer, long polls apart.", "route", ()),
}
GAUGES = {
    "queue_depth": ("Jobs with a step that waits for a worker.", "waiting"),
    "queue_oldest_wait_seconds": ("The longest that a job has now been without a worker.", "oldest_wait_seconds"),
    "worker_slots": ("Slots of live workers.", "slots"),
    "worker_slots_busy": ("Slots that are running a step.", "busy_slots"),
}


class Traffic:
    """HTTP counts wait here and go to Redis in batches, so that a poll costs no write."""

    def __init__(self, store: Store) -> None:
        self.store, self.tally, self.lock = store, Tally(), threading.Lock()

    def record(self, method: str, route: str, status: int, seconds: float | None) -> None:
        with self.lock:
            self.tally.count("http_requests", method, route, str(status))
            if seconds is not None:
                self.tally.observe("http_request_seconds", route, seconds=seconds)

    def flush(self) -> None:
        with self.lock:
            batch, self.tally = self.tally, Tally()
        try:
            batch.write(pipeline := self.store.redis.pipeline())
            pipeline.execute()
        except RedisError:
            with self.lock:
                for field, amount in batch.amounts.items():
                    self.tally.amounts[field] += amount
            raise


class ServiceCollector(Collector):
    def __init__(self, store: Store, traffic: Traffic) -> None:
        self.store, self.traffic = store, traffic

    def collect(self) -> Iterator[Metric]:
        try:
            self.traffic.flush()
            families = [*self._gauges(), *self._totals()]
        except RedisError:
            families = []
        yield GaugeMetricFamily(
            "cellwright_store_up", "Whether the gateway reaches Redis.", value=float(bool(families))
        )
        yield from families

    def _gauges(self) -> Iterator[Metric]:
        loads = presence.loads(self.store)
        for name, (help_text, field) in GAUGES.items():
            gauge = GaugeMetricFamily(f"cellwright_{name}", help_text, labels=["queue"])
            for queue, load in loads.items():
                gauge.add_metric([queue], getattr(load, field))
            yield gauge

    def _totals(self) -> Iterator[Metric]:
        stored: dict[str, Series] = defaultdict(dict)
        for name, labels, value in read_counters(self.store.redis):
            stored[name][labels] = value
        for name, (help_text, label_names, known) in COUNTERS.items():
            counter = CounterMetricFamily(f"cellwright_{name}", help_text, labels=label_names)
            for labels, value in (dict.fromkeys(known, 0.0) | stored[name]).items():
                counter.add_metric(labels, value)
            yield counter
        for name, (help_text, label_name, always) in HISTOGRAMS.items():
            histogram, series = (
                HistogramMetricFamily(f"cellwright_{name}", help_text, labels=[label_name]),
                stored[name],
            )
            for label in sorted({*always, *(labels[0] for labels in series)}):
                counts = accumulate(series.get((label, str(index)), 0.0) for index in range(len(BUCKETS) + 1))
                histogram.add_metric(
                    [label],
                    list(zip([*map(str, BUCKETS), "+Inf"], counts, strict=True)),
                    series.get((label, "sum"), 0.0),
                )
            yield histogram
