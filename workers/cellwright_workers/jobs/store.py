"""Job records in Redis. A record, its indexes and the counters always change together, in one transaction."""

import json
import secrets
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from redis import Redis, WatchError
from redis.backoff import NoBackoff
from redis.retry import Retry

from cellwright_schemas.wire.faults import Document
from cellwright_workers.jobs import keys
from cellwright_workers.jobs.counters import Tally
from cellwright_workers.jobs.record import Job
from cellwright_workers.steps.workflow import QUEUES

T = TypeVar("T")
TIMEOUT = 2.0
PAGE = 200


class Change:
    """One attempt to change a job. It is thrown away and made again if someone else got there first."""

    def __init__(self, job: Job, now: float, reader: Any) -> None:
        self.job, self.now, self._reader = job, now, reader
        self.tally = Tally()
        self.result: bytes | None = None
        self.new_answers: dict[str, Document] = {}
        self.leases: dict[str, float | None] = {}
        """By token, when its lease now ends; None gives it up."""

    def answers(self) -> dict[str, Document]:
        stored = self._reader.hgetall(keys.job(self.job.id, "answers"))
        return {name.decode(): json.loads(answer) for name, answer in stored.items()} | self.new_answers


class Store:
    def __init__(self, url: str) -> None:
        # No retries: a caller should hear within seconds that Redis is down or frozen.
        self.redis: Any = Redis.from_url(
            url,
            socket_timeout=TIMEOUT,
            socket_connect_timeout=TIMEOUT,
            max_connections=2**16,
            retry=Retry(NoBackoff(), 0),
        )

    def now(self) -> float:
        """Redis's clock, since the machines' own may disagree."""
        return _seconds(self.redis.time())

    @staticmethod
    def new_id(now: float) -> str:
        """Ids sort by time, which makes one a cursor."""
        return f"{int(now * 1e6):014x}{secrets.token_hex(6)}"

    def get(self, job_id: str) -> Job | None:
        record = self.redis.get(keys.job(job_id))
        return Job.decode(record) if record else None

    def part(self, job_id: str, part: str) -> bytes:
        """The packed `request` or `result`; empty if the job is gone."""
        return self.redis.get(keys.job(job_id, part)) or b""

    def twin(self, owner: str, idempotency_key: str) -> Job | None:
        job_id = self.redis.get(keys.idempotency(owner, idempotency_key))
        return self.get(job_id.decode()) if job_id else None

    def create(self, job: Job, request: bytes, prepare: Callable[[Change], None]) -> Job:
        """Returns the job, or the earlier one that has its idempotency key."""
        claim = job.idempotency_key and keys.idempotency(job.owner, job.idempotency_key)
        change = Change(job, job.created_at, self.redis)
        prepare(change)
        while True:
            with self.redis.pipeline() as pipeline:
                if claim and job.idempotency_key:
                    pipeline.watch(claim)
                    if twin := self.twin(job.owner, job.idempotency_key):
                        return twin
                pipeline.multi()
                if claim:
                    pipeline.set(claim, job.id)
                pipeline.set(keys.job(job.id, "request"), request)
                pipeline.zadd(keys.owned_by(job.owner), {job.id: 0})
                if _committed(pipeline, change):
                    return job

    def update(self, job_id: str, act: Callable[[Change], T]) -> T | None:
        """None if there is no such job."""
        while True:
            with self.redis.pipeline() as pipeline:
                pipeline.watch(keys.job(job_id))
                if not (record := pipeline.get(keys.job(job_id))):
                    return None
                change = Change(Job.decode(record), _seconds(pipeline.time()), pipeline)
                outcome = act(change)
                pipeline.multi()
                if _committed(pipeline, change):
                    return outcome

    def delete(self, job: Job) -> None:
        """A worker that is running it finds it gone at its next heartbeat."""
        with self.redis.pipeline() as pipeline:
            pipeline.delete(keys.job(job.id), *(keys.job(job.id, part) for part in keys.PARTS))
            queues = [name(queue) for queue in QUEUES for name in (keys.queue, keys.waiting_since)]
            for index in (keys.owned_by(job.owner), keys.QUEUED, keys.FINISHED, keys.WEBHOOKS, *queues):
                pipeline.zrem(index, job.id)
            pipeline.execute()
        if job.idempotency_key:
            self._release_key(keys.idempotency(job.owner, job.idempotency_key), job.id)

    def owned(self, owner: str, before: str | None) -> Iterator[Job]:
        """Newest first."""
        edge = f"({before}" if before else "+"
        while ids := [name.decode() for name in self.redis.zrevrangebylex(keys.owned_by(owner), edge, "-", 0, PAGE)]:
            yield from map(Job.decode, filter(None, self.redis.mget([keys.job(job_id) for job_id in ids])))
            edge = f"({ids[-1]}"

    def due(self, index: str, time: float) -> list[str]:
        return [member.decode() for member in self.redis.zrangebyscore(index, "-inf", time, 0, PAGE)]

    def _release_key(self, claim: str, job_id: str) -> None:
        """Unless a new job has taken it since."""
        script = "if redis.call('get', KEYS[1]) == ARGV[1] then redis.call('del', KEYS[1]) end"
        self.redis.eval(script, 1, claim, job_id)


def lease_name(job_id: str, token: str) -> str:
    return f"{job_id} {token}"


def _seconds(time: tuple[int, int]) -> float:
    return time[0] + time[1] / 1e6


def _committed(pipeline: Any, change: Change) -> bool:
    job = change.job
    pipeline.set(keys.job(job.id), job.encode())
    if change.result is not None:
        pipeline.set(keys.job(job.id, "result"), change.result)
    for name, answer in change.new_answers.items():
        pipeline.hset(keys.job(job.id, "answers"), name, json.dumps(answer))
    if job.finished:
        pipeline.delete(keys.job(job.id, "answers"))
    for token, until in change.leases.items():
        _index(pipeline, keys.LEASES, lease_name(job.id, token), until)
    for queue in QUEUES:
        _index(pipeline, keys.queue(queue), job.id, job.created_at if job.waiting(queue) else None)
        unserved = job.waiting(queue) and not job.running
        _index(pipeline, keys.waiting_since(queue), job.id, change.now if unserved else None, keep_older=True)
    _index(pipeline, keys.QUEUED, job.id, job.created_at if job.status == "queued" else None)
    _index(pipeline, keys.FINISHED, job.id, job.finished_at)
    _index(pipeline, keys.WEBHOOKS, job.id, job.webhook["due"] if job.webhook else None)
    change.tally.write(pipeline)
    try:
        pipeline.execute()
    except WatchError as error:
        # redis-py reports a broken connection as a conflict too, and then the write may have gone through.
        if error.__context__:
            raise error.__context__ from None
        return False
    return True


def _index(pipeline: Any, index: str, member: str, score: float | None, keep_older: bool = False) -> None:
    if score is None:
        pipeline.zrem(index, member)
    else:
        pipeline.zadd(index, {member: score}, nx=keep_older)
