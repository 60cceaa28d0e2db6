"""Chores that every gateway and every worker does, so that none of them is needed for them."""

import logging
import threading
import time
from collections.abc import Callable

from redis import RedisError

from cellwright_workers.jobs.service import Jobs

log = logging.getLogger(__name__)
TRUCE = 3
"""Rounds after an outage in which no lease is reaped, so that live workers can renew theirs first."""


def repeat(chore: Callable[[], None], seconds: float) -> None:
    """Do a chore in the background for as long as the process lives."""

    def loop() -> None:
        reachable = True
        while True:
            try:
                chore()
                reachable = True
            except RedisError as error:
                if reachable:
                    log.warning("Redis is unreachable: %s", error)
                reachable = False
            except Exception:
                log.exception("a chore failed")
            time.sleep(seconds)

    threading.Thread(target=loop, daemon=True).start()


class Housekeeping:
    def __init__(self, jobs: Jobs) -> None:
        self.jobs, self.calm_rounds = jobs, 0

    def __call__(self) -> None:
        calm_rounds, self.calm_rounds = self.calm_rounds, 0
        now = self.jobs.store.now()
        self.calm_rounds = calm_rounds + 1
        self.jobs.reissue_tickets()
        if calm_rounds >= TRUCE:
            self.jobs.reap_lost_workers(now)
