"""Which workers are alive, and how busy the queues are."""

import json
from typing import NamedTuple

from cellwright_workers.jobs import keys
from cellwright_workers.jobs.store import Store
from cellwright_workers.workflows.workflow import QUEUES

SILENCE = 6.0
"""A worker that has not announced itself for this long no longer counts."""


class Load(NamedTuple):
    waiting: int
    oldest_wait_seconds: float
    slots: int
    warm_slots: int
    busy_slots: int


def announce(store: Store, worker: str, queue: str, slots: int, warm: int, busy: int) -> None:
    entry = json.dumps({"queue": queue, "slots": slots, "warm": warm, "busy": busy, "at": store.now()})
    with store.writing() as writes:
        writes.hset(keys.WORKERS, worker, entry)


def withdraw(store: Store, worker: str) -> None:
    store.redis.hdel(keys.WORKERS, worker)


def loads(store: Store) -> dict[str, Load]:
    now, alive = store.now(), []
    for worker, text in store.redis.hgetall(keys.WORKERS).items():
        entry = json.loads(text)
        if now - entry["at"] > SILENCE:
            withdraw(store, worker)
        else:
            alive.append(entry)
    found = {}
    for queue in QUEUES:
        oldest = store.redis.zrange(keys.waiting_since(queue), 0, 0, withscores=True)
        slots, warm, busy = (
            sum(entry[name] for entry in alive if entry["queue"] == queue) for name in ("slots", "warm", "busy")
        )
        wait = round(max(now - oldest[0][1], 0.0), 3) if oldest else 0.0
        found[queue] = Load(store.redis.zcard(keys.queue(queue)), wait, slots, warm, busy)
    return found
