"""Every way in which a job's record changes. Each function is one transaction's worth."""

import secrets
from collections import Counter
from dataclasses import dataclass

from cellwright_schemas.wire.faults import Document
from cellwright_workers.documents import pack
from cellwright_workers.jobs.record import Job, Task
from cellwright_workers.jobs.store import Change
from cellwright_workers.steps.workflow import Step, Workflow

ATTEMPTS = 3
SHORTEST_RESUMPTION = 0.5
LONGEST_SILENCE = 3.0
"""Workers speak more often than this, so a longer gap was an outage, and is not charged to the job."""


@dataclass(frozen=True)
class Claim:
    job: Job
    step: Step
    token: str
    seconds: float


def begin(change: Change, workflow: Workflow, first_result: Document) -> None:
    """A job that simple bounds have already answered is over at once."""
    change.result = pack(first_result)
    change.tally.count("jobs_submitted", change.job.method)
    if first_result.get("outcome") == "infeasible":
        change.job.outcome = "infeasible"
        _end(change, "succeeded")
    else:
        change.job.tasks = [Task(step) for step in workflow.steps({}, ())]


def claim(change: Change, queue: str, lease_seconds: float) -> Claim | None:
    job, now = change.job, change.now
    if not (waiting := job.waiting(queue)):
        return None
    task, token = waiting[0], secrets.token_hex(8)
    if job.started_at is None:
        job.started_at = now
        change.tally.observe("job_wait_seconds", queue, seconds=now - job.created_at)
    _run_clock(change)
    seconds = min(task.step.seconds, max(job.remaining, SHORTEST_RESUMPTION))
    task.token, job.status = token, "running"
    change.leases[token] = now + lease_seconds
    return Claim(job, task.step, token, seconds)


def renew(change: Change, token: str, lease_seconds: float) -> None:
    if change.job.held(token):
        _run_clock(change)
        change.leases[token] = change.now + lease_seconds


def report(change: Change, token: str, news: Document, front: bytes) -> None:
    job = change.job
    if job.held(token):
        fresh = news["progress"].get("evaluations", 0) - job.progress.get("evaluations", 0)
        change.tally.count("evaluations", amount=max(fresh, 0))
        job.progress, job.outcome = news["progress"], news.get("outcome", job.outcome)
        change.result = front or None


def answer(change: Change, token: str, given: Document, workflow: Workflow) -> None:
    if task := _release(change, token):
        change.job.tasks.remove(task)
        change.new_answers[task.step.name] = given
        change.tally.count("evaluations", amount=given.get("evaluations", 0))
        if "lost" in given and not (task.step.expendable or change.job.stop_requested):
            _end(change, "failed", "The solver ran far past its time limit and was killed.")
        else:
            _plan(change, workflow)


def hand_back(change: Change, token: str) -> None:
    """A worker that is shutting down gives its step back; that is no failure."""
    if _release(change, token) and change.job.stop_requested:
        request_stop(change)


def fail(change: Change, token: str, cause: str, workflow: Workflow, final: bool = False) -> None:
    job = change.job
    change.leases[token] = None
    if not (task := job.held(token)):
        return
    task.failures += 1
    given_up = final or task.failures >= ATTEMPTS
    if given_up and task.step.expendable:
        answer(change, token, {"lost": "crashed", "cause": cause}, workflow)
        return
    _release(change, token)
    if job.stop_requested:
        request_stop(change)
    elif given_up:
        _end(change, "failed", cause if final else f"{cause} That was the last of {ATTEMPTS} attempts.")
    else:
        job.retries += 1
        change.tally.count("job_retries", task.step.queue)


def request_stop(change: Change) -> Job:
    job = change.job
    if not job.finished:
        job.stop_requested, job.tasks = True, job.running
        if not job.tasks:
            _end(change, "cancelled")
    return job


def abandon(change: Change, cause: str) -> None:
    if not change.job.finished:
        _end(change, "failed", cause)


def force_stop(change: Change) -> Job:
    """For when the workers of a stopped job do not answer. What they send later is not heard."""
    if not change.job.finished:
        _end(change, "cancelled")
    return change.job


def _run_clock(change: Change) -> None:
    job, gap = change.job, change.now - change.job.heard_at
    job.spent += gap if job.running and 0 < gap < LONGEST_SILENCE else 0.0
    job.heard_at = change.now


def _release(change: Change, token: str) -> Task | None:
    job = change.job
    change.leases[token] = None
    if task := job.held(token):
        _run_clock(change)
        task.token = None
        if len(job.tasks) == 1:
            job.status = "queued"
    return task


def _plan(change: Change, workflow: Workflow) -> None:
    job, answers = change.job, change.answers()
    over = job.stop_requested or job.remaining <= 0
    failures = {task.step.name: task.failures for task in job.tasks}
    steps = [] if over else workflow.steps(answers, {task.step.name for task in job.running})
    job.tasks, job.status = [*job.running, *(Task(step, failures.get(step.name, 0)) for step in steps)], "running"
    if progress := workflow.progress(answers):
        job.progress = progress.dump()
    document = workflow.document(answers)
    if document:
        if "statistics" in document:
            document["statistics"]["seconds"] = round(job.spent, 3)
        change.result, job.outcome = pack(document), document.get("outcome")
    if not job.tasks:
        for status, count in Counter(entry["status"] for entry in (document or {}).get("subproblems", ())).items():
            change.tally.count("milp_subproblems", status, amount=count)
        causes = [given.get("cause") for given in answers.values()]
        if all(causes):
            _end(change, "failed", f"Every step crashed. {causes[0]}")
        else:
            _end(change, "cancelled" if job.stop_requested else "succeeded")


def _end(change: Change, status: str, error: str | None = None) -> None:
    job = change.job
    change.leases.update(dict.fromkeys(task.token for task in job.tasks if task.token))
    job.status, job.error, job.finished_at, job.tasks = status, error, change.now, []
    if status == "succeeded":
        job.progress["fraction"] = 1.0
    if job.webhook:
        job.webhook["due"] = change.now
    change.tally.count("jobs_finished", job.method, status, job.outcome or "none")
    if job.started_at:
        change.tally.observe("job_solve_seconds", job.method, seconds=change.now - job.started_at)
