"""The app for Celery's own tools: `celery -A cellwright_workers.jobs inspect active`."""

from celery import signals

from cellwright_schemas.wire.faults import InputError
from cellwright_workers.jobs.broker import celery_app
from cellwright_workers.jobs.settings import Settings, variable


def _redis_url() -> str:
    try:
        url = Settings.from_environment().redis_url
    except InputError as error:
        raise SystemExit(str(error)) from None
    if not url:
        raise SystemExit(f"Set {variable('redis_url')} to the service's Redis. `cellwright serve` prints its own.")
    return url


def _refuse_to_work(**_: object) -> None:
    """Such a worker would have no solver processes, and would throw messages away."""
    raise SystemExit("Start a worker with `cellwright worker --queue exact` or `--queue heuristic`.")


app = celery_app(_redis_url())
signals.celeryd_init.connect(_refuse_to_work)
