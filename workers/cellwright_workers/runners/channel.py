"""The line between a solver process and its parent. A message is a JSON header and some bytes; nothing is pickled."""

import json
from multiprocessing.connection import Connection

from cellwright_schemas.wire.faults import Document


class Channel:
    def __init__(self, descriptor: int) -> None:
        self._connection = Connection(descriptor)

    def send(self, header: Document, body: bytes = b"") -> None:
        self._connection.send_bytes(json.dumps(header).encode() + b"\n" + body)

    def receive(self) -> tuple[Document, bytes]:
        """Raises EOFError or OSError once the other side is gone."""
        header, _, body = self._connection.recv_bytes().partition(b"\n")
        return json.loads(header), body

    def poll(self, seconds: float) -> bool:
        return self._connection.poll(seconds)

    def close(self) -> None:
        self._connection.close()
