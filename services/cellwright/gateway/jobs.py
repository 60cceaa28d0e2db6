"""Submit, follow, stop and list jobs."""

import time
from itertools import islice

from flask import Response, current_app, g
from flask_smorest import Blueprint

from cellwright.gateway import schemas
from cellwright.gateway.context import jobs, own_job
from cellwright.gateway.description import IDEMPOTENCY_KEY, body
from cellwright.gateway.submission import submit
from cellwright_schemas.wire.faults import Document
from cellwright_workers.engines.control import Deadline
from cellwright_workers.jobs import lifecycle
from cellwright_workers.jobs.record import Job

blueprint = Blueprint("jobs", __name__, url_prefix="/v1", description="Submit, follow, stop and list jobs")
STOP_SECONDS = 1.8
_EXTRAS = ("options", "labels", "webhook_url")


@blueprint.post("/jobs")
@blueprint.doc(requestBody=body(schemas.JobRequestSchema, *_EXTRAS), parameters=[IDEMPOTENCY_KEY])
@blueprint.alt_response(202, schema=schemas.SubmittedJobSchema, success=True)
def submit_job() -> Response:
    """Submit a plant to solve"""
    return submit(schemas.JobRequestSchema())


@blueprint.post("/studies")
@blueprint.doc(requestBody=body(schemas.StudyRequestSchema, "study", *_EXTRAS), parameters=[IDEMPOTENCY_KEY])
@blueprint.alt_response(202, schema=schemas.SubmittedJobSchema, success=True)
def submit_study() -> Response:
    """Submit a study, which runs as a job"""
    return submit(schemas.StudyRequestSchema())


@blueprint.get("/jobs")
@blueprint.arguments(schemas.ListQuery, location="query")
@blueprint.alt_response(200, schema=schemas.JobPageSchema, success=True)
def list_jobs(query: Document) -> Document:
    """List your jobs, newest first"""
    matching = (job for job in jobs().store.owned(g.owner, query.get("cursor")) if _matches(job, query))
    found = list(islice(matching, query["limit"] + 1))
    page = found[: query["limit"]]
    return {"jobs": [job.public() for job in page], "next_cursor": page[-1].id if len(found) > len(page) else None}


@blueprint.get("/jobs/<job_id>")
@blueprint.arguments(schemas.WaitQuery, location="query")
@blueprint.alt_response(200, schema=schemas.JobSchema, success=True)
def show_job(query: Document, job_id: str) -> Document:
    """Show a job, or wait for it to end"""
    return _awaited(job_id, min(query["wait"], schemas.LONGEST_WAIT)).public()


@blueprint.post("/jobs/<job_id>/stop")
@blueprint.alt_response(200, schema=schemas.JobSchema, success=True)
def stop_job(job_id: str) -> Document:
    """End a job as cancelled, and keep its front so far"""
    jobs().update(own_job(job_id).id, lifecycle.request_stop)
    if not _polled(job_id, STOP_SECONDS).finished:
        jobs().update(job_id, lifecycle.force_stop)
    return own_job(job_id).public()


@blueprint.delete("/jobs/<job_id>")
@blueprint.response(204)
def delete_job(job_id: str) -> None:
    """Remove a job and its result, stopping it if it runs"""
    job = own_job(job_id)
    jobs().update(job.id, lifecycle.force_stop)
    jobs().store.delete(job)


def _matches(job: Job, query: Document) -> bool:
    labels = {*job.labels, *(f"{name}={value}" for name, value in job.labels.items())}
    return (
        query.get("status", job.status) == job.status
        and query.get("method", job.method) == job.method
        and labels.issuperset(query.get("label", ()))
    )


def _awaited(job_id: str, seconds: float) -> Job:
    """Only so many requests may wait; more are answered at once, so that threads are always left for the rest."""
    places = current_app.extensions["long_polls"]
    if not seconds or not places.acquire(blocking=False):
        return own_job(job_id)
    try:
        return _polled(job_id, seconds)
    finally:
        places.release()


def _polled(job_id: str, seconds: float) -> Job:
    deadline = Deadline(seconds)
    while not (job := own_job(job_id)).finished and not deadline():
        time.sleep(max(min(0.015 + deadline.elapsed / 50, 0.2, deadline.remaining), 0))
    return job
