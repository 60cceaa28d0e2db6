"""Completion webhooks, signed as Standard Webhooks specifies."""

import base64
import hashlib
import hmac
import json
import logging
import ssl
import time
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase
from functools import partial

import httpx

from cellwright_schemas.wire.faults import Document
from cellwright_workers.jobs import keys
from cellwright_workers.jobs.record import Job
from cellwright_workers.jobs.service import passing_over
from cellwright_workers.jobs.settings import Settings, variable
from cellwright_workers.jobs.store import Change, Store

log = logging.getLogger(__name__)
RETRY_SECONDS = (1, 5, 30, 120, 600, 1800, 7200, 28800)
TIMEOUT = 10.0
SENDERS = 8


def objection(url: str, settings: Settings) -> str | None:
    """Why no webhook may go to this URL, if there is a reason. It is read by the parser that will send it."""
    try:
        target = httpx.URL(url)
        host = target.raw_host.decode().encode("idna").decode()
    except (httpx.InvalidURL, UnicodeError):
        return "Must be an http or https URL."
    if target.scheme not in ("http", "https") or not host or target.userinfo or not 0 < (target.port or 1) < 65536:
        return "Must be an http or https URL without a user name."
    names = (host, f"{host}:{target.port or (443 if target.scheme == 'https' else 80)}")
    if not any(fnmatchcase(name, allowed.lower()) for name in names for allowed in settings.webhook_hosts):
        return (
            f"Webhooks may not go to {names[1]}. The operator lists the allowed hosts in {variable('webhook_hosts')}."
        )
    return None


def pending(url: str) -> Document:
    return {"url": url, "status": "pending", "attempts": 0, "error": None, "due": None}


class Courier:
    """A chore: sends the webhooks that are due. Each goes at least once."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self.store, self.settings, self.key = store, settings, settings.webhook_key
        self.pool, self.sending = ThreadPoolExecutor(SENDERS), set[str]()
        self.trust = httpx.create_ssl_context(trust_env=False)
        if settings.webhook_ca_file:
            self.trust.load_verify_locations(settings.webhook_ca_file)

    def __call__(self) -> None:
        for job_id in self.store.due(keys.WEBHOOKS, self.store.now()):
            if len(self.sending) >= SENDERS:
                break
            with passing_over(job_id):
                if job_id not in self.sending and (job := self.store.update(job_id, _take)):
                    self.sending.add(job_id)
                    self.pool.submit(self._deliver, job)

    def _deliver(self, job: Job) -> None:
        try:
            url = job.webhook["url"] if job.webhook else ""
            if error := objection(url, self.settings) or self._post(job, url):
                log.warning("webhook failed: %s", error, extra={"job_id": job.id})
            self.store.update(job.id, partial(_record, error=error))
        finally:
            self.sending.discard(job.id)

    def _post(self, job: Job, url: str) -> str | None:
        data = {name: value for name, value in job.public().items() if name != "webhook"}
        body = json.dumps({"type": f"job.{job.status}", "timestamp": data["finished_at"], "data": data})
        message, now = f"msg_{job.id}", str(int(time.time()))
        signature = base64.b64encode(hmac.digest(self.key, f"{message}.{now}.{body}".encode(), hashlib.sha256)).decode()
        headers = {
            "content-type": "application/json",
            "webhook-id": message,
            "webhook-timestamp": now,
            "webhook-signature": f"v1,{signature}",
        }
        try:
            with (
                httpx.Client(verify=self.trust, timeout=TIMEOUT, follow_redirects=False, trust_env=False) as client,
                client.stream("POST", url, content=body, headers=headers) as response,
            ):
                return None if response.is_success else f"The receiver answered {response.status_code}."
        except httpx.HTTPError as error:
            return _why_not_reached(error)


def _why_not_reached(error: httpx.HTTPError) -> str:
    cause: BaseException | None = error
    while cause := cause and (cause.__cause__ or cause.__context__):
        if isinstance(cause, ssl.SSLCertVerificationError):
            return (
                f"The receiver's certificate was refused: {cause.verify_message.rstrip('.')}. "
                f"The operator names a plant's own authority in {variable('webhook_ca_file')}."
            )
    return f"The receiver was not reached: {type(error).__name__}."


def _take(change: Change) -> Job | None:
    """Putting its time off keeps other gateways from it, and brings it back if this one dies."""
    webhook = change.job.webhook
    if not webhook or webhook["due"] is None or webhook["due"] > change.now:
        return None
    webhook["due"] = change.now + 3 * TIMEOUT
    return change.job


def _record(change: Change, error: str | None) -> None:
    if webhook := change.job.webhook:
        attempts = webhook["attempts"] + 1
        again = error is not None and attempts <= len(RETRY_SECONDS)
        status = "pending" if again else "failed" if error else "delivered"
        webhook.update(
            status=status,
            attempts=attempts,
            error=error,
            due=change.now + RETRY_SECONDS[attempts - 1] if again else None,
        )
        change.tally.count("webhook_deliveries", "failure" if error else "success")
