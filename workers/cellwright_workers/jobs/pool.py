"""Celery's thread pool, made to take the next message as soon as a thread is free."""

import contextlib
import socket
from typing import Any

from celery.concurrency.thread import TaskPool


class ThreadPool(TaskPool):  # type: ignore[misc]
    """Celery's event loop sleeps until a socket or a timer wakes it, and the end of a task is neither."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._reader, self._writer = socket.socketpair()
        self._reader.setblocking(False)
        self._writer.setblocking(False)

    def register_with_event_loop(self, loop: Any) -> None:
        # By number, because the loop closes the socket objects that it holds whenever it reconnects.
        loop.add_reader(self._reader.fileno(), self._drain)

    def on_apply(self, *args: Any, **kwargs: Any) -> Any:
        result = super().on_apply(*args, **kwargs)
        result.f.add_done_callback(self._wake)
        return result

    def _wake(self, _: object) -> None:
        with contextlib.suppress(BlockingIOError):
            self._writer.send(b".")

    def _drain(self) -> None:
        with contextlib.suppress(BlockingIOError):
            self._reader.recv(4096)
