"""One Redis URL serves two clients that read URLs differently: redis-py for the store, and Celery's for the queues."""

import re
import ssl
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

from redis.connection import parse_url

_SHAPE = "Must look like redis://:password@host:6379/0, with any special characters %-encoded."
_LARGEST = 10**8
_TIMEOUTS = ("socket_timeout", "socket_connect_timeout")
_COMMON = (
    *("db", "username", "password", "protocol", "client_name", "health_check_interval", "socket_read_size"),
    *_TIMEOUTS,
)
_TCP = ("host", "port", "socket_keepalive")
_TLS = (
    *("ssl_cert_reqs", "ssl_check_hostname", "ssl_ca_certs", "ssl_ca_path", "ssl_ca_data"),
    *("ssl_certfile", "ssl_keyfile", "ssl_password", "ssl_ciphers"),
)
_OPTIONS = {"redis": (*_COMMON, *_TCP), "rediss": (*_COMMON, *_TCP, *_TLS), "unix": (*_COMMON, "path")}


def broker_url(redis_url: str) -> str:
    """The same server, database, login and TLS in Celery's spelling. Options that only tune the store are left out."""
    scheme, given = _read(redis_url or "redis://")
    user, password = (quote(given.get(name, ""), safe="") for name in ("username", "password"))
    login, database = f"{user}:{password}@" if user or password else "", given.get("db", 0)
    if scheme == "unix":
        return f"redis+socket://{login}{quote(given['path'])}?virtual_host={database}"
    host = given.get("host", "localhost")
    address = f"[{quote(host, safe=':')}]" if ":" in host else quote(host)
    url = f"{scheme}://{login}{address}:{given.get('port', 6379)}/{database}"
    if scheme == "redis":
        return url
    # Celery would not check the certificate unless told to.
    return f"{url}?{urlencode({'ssl_cert_reqs': 'required'} | {name: given[name] for name in _TLS if name in given})}"


def objection(redis_url: str) -> str | None:
    """Why the service cannot use this URL, if there is a reason. It never repeats a password."""
    try:
        scheme, given = _read(redis_url)
    except ValueError as error:
        option = re.match(r"Invalid value for '(\w+)'", str(error))
        return f"The option {option[1]} has a value of the wrong kind." if option else _SHAPE
    parts = urlsplit(redis_url)
    if scheme == "unix" and (parts.hostname or not given.get("path", "").startswith("/")):
        return "Must give the socket's whole path, as in unix:///run/redis.sock?db=0."
    # These are also what is left of a password with a bare #, / or ? in it.
    stray_login = "@" in parts.query and not parts.hostname and parts.netloc
    if parts.fragment or stray_login or (scheme != "unix" and not re.fullmatch(r"/*\d*/*", parts.path)):
        return _SHAPE
    if unknown := [name for name in given if name not in _OPTIONS[scheme]]:
        known = ", ".join(sorted(_OPTIONS[scheme]))
        return f"The option {unknown[0]} is not supported. A {scheme}:// URL takes {known}."
    return _bad_value(given) or _bad_tls_files(given)


def _read(redis_url: str) -> tuple[str, dict[str, Any]]:
    given: dict[str, Any] = parse_url(redis_url)  # type: ignore[no-untyped-call]
    given.pop("connection_class", None)
    return urlsplit(redis_url).scheme, given


def _bad_value(given: dict[str, Any]) -> str | None:
    port = str(given.get("port", 6379))
    if not (port.isdecimal() and 0 < int(port) < 65536):
        return "The port must be from 1 to 65535."
    for name in ("db", "health_check_interval"):
        if given.get(name, 0) < 0:
            return f"The option {name} must not be negative."
    for name in (*_TIMEOUTS, "socket_read_size"):
        if not 0 < given.get(name, 1) <= _LARGEST:
            return f"The option {name} must be above 0 and at most {_LARGEST:,}."
    if given.get("protocol", 2) not in (2, 3):
        return "The option protocol must be 2 or 3."
    if given.get("ssl_cert_reqs", "required") not in ("required", "optional", "none"):
        return "The option ssl_cert_reqs must be required, optional or none."
    if not re.fullmatch(r"[!-~]*", given.get("client_name", "")):
        return "The option client_name must be ASCII without spaces."
    return None


def _bad_tls_files(given: dict[str, Any]) -> str | None:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    authority = [given.get(name) for name in ("ssl_ca_certs", "ssl_ca_path", "ssl_ca_data")]
    try:
        if any(authority):
            context.load_verify_locations(*authority)
        if "ssl_certfile" in given or "ssl_keyfile" in given:
            context.load_cert_chain(
                given.get("ssl_certfile", ""), given.get("ssl_keyfile"), given.get("ssl_password", "")
            )
        if "ssl_ciphers" in given:
            context.set_ciphers(given["ssl_ciphers"])
    except (OSError, ValueError, TypeError) as error:
        return f"The certificates, key or ciphers of its ssl_ options cannot be loaded: {error}."
    return None
