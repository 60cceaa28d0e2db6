"""Problem documents for the requests that gunicorn refuses itself, which it would answer in HTML."""

import socket
from functools import partial

from flask import Flask, Response
from gunicorn import util
from gunicorn.http.errors import ParseException

from cellwright.gateway.access import secure
from cellwright.gateway.errors import Problem
from cellwright.gateway.metrics import OTHER, Traffic

MAX_REQUEST_LINE = 4094
_DETAILS = {
    414: f"The URL is too long: with its method and version it may take {MAX_REQUEST_LINE} bytes.",
    500: "The gateway failed. Its log has the cause.",
}


def answer_with_problems(app: Flask) -> None:
    # gunicorn has no setting for its error pages, but writes them all through this function.
    util.write_error = partial(_write_problem, app.extensions["traffic"])
    app.register_error_handler(ParseException, _broken_body)


def _write_problem(traffic: Traffic, client: socket.socket, status: int, _reason: str, message: str) -> None:
    response = secure(Problem(status, _DETAILS.get(status, f"{message}.")).response())
    response.headers["Connection"] = "close"
    traffic.record(OTHER, OTHER, status, None)
    util.write_nonblock(client, f"HTTP/1.1 {response.status}\r\n{response.headers}".encode() + response.get_data())


def _broken_body(error: Exception) -> Response:
    """A body is parsed only as the app reads it, so its faults surface there."""
    return Problem(400, f"{error}.").response()
