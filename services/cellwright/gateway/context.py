"""What a request handler needs of the running app."""

from flask import current_app, g

from cellwright.gateway.errors import Problem
from cellwright_workers.jobs.record import Job
from cellwright_workers.jobs.service import Jobs
from cellwright_workers.jobs.settings import Settings


def jobs() -> Jobs:
    service: Jobs = current_app.extensions["jobs"]
    return service


def settings() -> Settings:
    return jobs().settings


def own_job(job_id: str) -> Job:
    """Another key's job looks just like one that does not exist."""
    job = jobs().store.get(job_id)
    if job is None or job.owner != g.owner:
        raise Problem(404, "There is no such job. It may have expired.")
    return job
