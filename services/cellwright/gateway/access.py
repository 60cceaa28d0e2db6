"""Who may ask: API keys, and the guards that keep other sites' pages from using a local service."""

import hashlib
import hmac
import ipaddress
from urllib.parse import urlsplit

from flask import Response, g, request

from cellwright.gateway.context import settings
from cellwright.gateway.errors import Problem

ANYONE = "anyone"
PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def admit() -> None:
    if not request.path.startswith("/v1/"):
        return
    if keys := settings().api_keys:
        g.owner = _owner(keys)
        return
    g.owner = ANYONE
    if request.method != "GET" and request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
        raise Problem(403, "A page of another site may not change jobs here.")
    # A hostile page can point its own name at 127.0.0.1, but it cannot make the browser send our name.
    if not settings().open_access and not is_loopback(_requested_host()):
        raise Problem(
            403, "Without API keys, this service answers only to localhost. Set keys, or CELLWRIGHT_OPEN_ACCESS."
        )


def secure(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", PAGE_POLICY)
    response.headers.setdefault("Cache-Control", "no-store")
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "no-referrer"
    return response


def _requested_host() -> str:
    try:
        return urlsplit(f"//{request.host}").hostname or ""
    except ValueError:
        return ""


def _owner(keys: tuple[str, ...]) -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    offered = token.strip().encode("latin-1", errors="replace")
    if scheme.lower() != "bearer" or not any(hmac.compare_digest(offered, key.encode()) for key in keys):
        raise Problem(401, "Send a valid API key as 'Authorization: Bearer KEY'.", {"WWW-Authenticate": "Bearer"})
    return hashlib.sha256(offered).hexdigest()[:32]
