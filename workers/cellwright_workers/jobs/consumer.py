"""Celery's consumer, made to come back promptly after an outage."""

import logging
import time
from typing import Any

from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown
from redis import OutOfMemoryError

log = logging.getLogger(__name__)
RETRY_SECONDS = 0.25
FULL_RETRY_SECONDS = 2.0


class PromptConsumer(Consumer):  # type: ignore[misc]
    def ensure_connected(self, conn: Any) -> Any:
        """Celery's own pauses grow to 30 s, for which jobs would wait beside an idle worker."""
        reachable = True

        def complain(error: Exception, _: float) -> None:
            nonlocal reachable
            if reachable:
                log.warning("Celery cannot reach Redis: %s", error)
            reachable = False
            maybe_shutdown()

        conn.ensure_connection(complain, interval_start=RETRY_SECONDS, interval_step=0, interval_max=RETRY_SECONDS)
        self.first_connection_attempt = False
        return conn

    def on_connection_error_after_connected(self, exc: Exception) -> None:
        """A full Redis accepts the connection and refuses what follows, so Celery would try again without a pause."""
        super().on_connection_error_after_connected(exc)
        if isinstance(exc, OutOfMemoryError):
            time.sleep(FULL_RETRY_SECONDS)
