"""A record's transitions, at times that the test chooses."""

import pytest

from cellwright_workers.jobs import lifecycle
from cellwright_workers.jobs.record import Job, Task
from cellwright_workers.jobs.store import Change
from cellwright_workers.request import OneSearch
from cellwright_workers.steps.workflow import Step


class NothingStored:
    def hgetall(self, _):
        return {}


def at(job, now):
    return Change(job, now, NothingStored())


def claimed(expendable=False):
    job = Job(
        "id",
        "owner",
        "solve",
        "nsga2",
        60,
        100,
        tasks=[Task(Step("s", "search", "heuristic", 60, expendable=expendable))],
    )
    return job, lifecycle.claim(at(job, 200), "heuristic", 12).token


def test_neither_the_queue_nor_an_outage_uses_up_the_time_limit():
    job, token = claimed()
    for now in (201, 202, 262, 263):
        lifecycle.renew(at(job, now), token, 12)
    lifecycle.fail(at(job, 275), token, "The worker was lost.", OneSearch(60))
    assert lifecycle.claim(at(job, 300), "heuristic", 12).seconds == pytest.approx(57)


def test_an_old_token_is_not_heard():
    job, old = claimed()
    lifecycle.hand_back(at(job, 201), old)
    lifecycle.claim(at(job, 202), "heuristic", 12)
    lifecycle.answer(at(job, 203), old, {}, OneSearch(60))
    assert (job.status, job.retries) == ("running", 0)


def test_a_job_whose_every_step_crashed_has_failed():
    job, token = claimed(expendable=True)
    lifecycle.fail(at(job, 201), token, "Out of memory.", OneSearch(60), final=True)
    assert (job.status, job.error) == ("failed", "Every step crashed. Out of memory.")
