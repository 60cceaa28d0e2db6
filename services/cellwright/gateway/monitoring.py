"""Health, load and metrics."""

from flask import Response, current_app
from flask_smorest import Blueprint
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from cellwright.gateway.context import jobs, settings
from cellwright.gateway.description import OPEN, download
from cellwright.gateway.errors import STORE_FULL, Problem
from cellwright.gateway.schemas import ReadinessQuery
from cellwright_schemas.wire.faults import Document
from cellwright_workers.jobs import presence

blueprint = Blueprint("monitoring", __name__, description="Health, load and metrics; these need no key")
_JSON = {"json": "application/json"}


@blueprint.get("/healthz")
@blueprint.doc(**OPEN, responses=download("The gateway is alive.", _JSON))
def health() -> Document:
    """Liveness"""
    return {"status": "ok", "needs_key": bool(settings().api_keys)}


@blueprint.get("/readyz")
@blueprint.arguments(ReadinessQuery, location="query")
@blueprint.doc(**OPEN, responses=download("Jobs are accepted. Also gives each queue's load.", _JSON))
def readiness(query: Document) -> Document:
    """Readiness: 503 while Redis cannot be reached, or is full"""
    store = jobs().store
    full = store.memory().full
    if full and not query["allow_full"]:
        raise Problem(503, STORE_FULL, {"Retry-After": "5"})
    queues = {queue: load._asdict() for queue, load in presence.loads(store).items()}
    return {"status": "full" if full else "ok", "queues": queues}


@blueprint.get("/metrics")
@blueprint.doc(**OPEN, responses=download("Prometheus's text format.", {"txt": "text/plain"}))
def metrics() -> Response:
    """Metrics"""
    return Response(generate_latest(current_app.extensions["metrics"]), content_type=CONTENT_TYPE_LATEST)
