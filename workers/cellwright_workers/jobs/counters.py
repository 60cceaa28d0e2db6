"""Counters and histograms kept in Redis, so that every gateway reports the same totals, across restarts too."""

import json
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

from redis import Redis

from cellwright_workers.jobs import keys

BUCKETS = (0.005, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 30.0, 65.0, 150.0, 600.0, 3600.0)


class Tally:
    """Increments that are still to be written."""

    def __init__(self) -> None:
        self.amounts: dict[str, float] = defaultdict(float)

    def count(self, name: str, *labels: str, amount: float = 1) -> None:
        self.amounts[json.dumps([name, *labels])] += amount

    def observe(self, name: str, *labels: str, seconds: float) -> None:
        self.count(name, *labels, str(bisect_left(BUCKETS, seconds)))
        self.count(name, *labels, "sum", amount=max(seconds, 0.0))

    def write(self, pipeline: Redis) -> None:
        for field, amount in self.amounts.items():
            pipeline.hincrbyfloat(keys.COUNTERS, field, amount)


def read_counters(redis: Redis) -> Iterator[tuple[str, tuple[str, ...], float]]:
    for field, value in redis.hgetall(keys.COUNTERS).items():
        name, *labels = json.loads(field)
        yield name, tuple(labels), float(value)
