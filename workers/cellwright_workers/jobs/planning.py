"""What follows from a job's answers so far: its next steps, its progress and its result."""

from collections import Counter
from dataclasses import dataclass

from cellwright_schemas.wire.faults import Document
from cellwright_workers.engines.control import Deadline
from cellwright_workers.jobs.record import PLAN, Job
from cellwright_workers.jobs.store import Store
from cellwright_workers.workflows.documents import pack
from cellwright_workers.workflows.workflow import Answers, Step, Workflow


@dataclass(frozen=True)
class Plan:
    answered: frozenset[str]
    running: frozenset[str]
    """The steps that had answered, and those that were running, when it was begun."""
    steps: list[Step]
    progress: Document | None
    result: bytes | None
    outcome: str | None
    subproblems: Counter[str]
    failure: str | None
    """Why the job has failed, should it end with this plan."""


def make_plan(store: Store, job_id: str, workflow: Workflow) -> Plan | None:
    """None if the job is over or gone."""
    # The record is read first, so that a step which answers in between is not missing from both.
    if not (job := store.get(job_id)) or job.finished:
        return None
    return plan_from(job, store.answers(job_id), workflow)


def plan_from(job: Job, answers: Answers, workflow: Workflow) -> Plan:
    clock = Deadline(0)
    running = frozenset(task.step.name for task in job.running if task.step.kind != PLAN).difference(answers)
    steps = [] if job.stop_requested or job.remaining <= 0 else workflow.steps(answers, running)
    progress, document = workflow.progress(answers), workflow.document(answers) or {}
    if "statistics" in document:
        document["statistics"]["seconds"] = round(job.spent + clock.elapsed, 3)
    causes = [given.get("cause") for given in answers.values()]
    return Plan(
        frozenset(answers),
        running,
        steps,
        progress.dump() if progress else None,
        pack(document) if document else None,
        document.get("outcome"),
        Counter(entry["status"] for entry in document.get("subproblems", ())),
        f"Every step crashed. {causes[0]}" if causes and all(causes) else None,
    )
