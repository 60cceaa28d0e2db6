"""Debian's Redis on loopback, and a slow link to it."""

import contextlib
import socket
import subprocess
import threading
import time
from queue import SimpleQueue

from benchmarks.harness import eventually, free_port
from tests.support.outside import tool


@contextlib.contextmanager
def redis_server(folder, *options):
    """Gives the port and the process."""
    port = free_port()
    command = [tool("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--dir", folder, "--save", ""]
    process = subprocess.Popen([*command, *map(str, options)], stdout=subprocess.DEVNULL)

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        eventually(listens, 20)
        yield port, process
    finally:
        process.kill()
        process.wait()


class SlowLink:
    """A proxy whose connections share one rate in each direction. Like a router, it buffers what it cannot yet pass."""

    def __init__(self, port, bits_per_second, delay):
        self.target, self.rate, self.delay = ("127.0.0.1", port), bits_per_second / 8, delay
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"redis://127.0.0.1:{self.listener.getsockname()[1]}"
        self.carried, self.free_at = {"up": 0, "down": 0}, {"up": 0.0, "down": 0.0}
        self.lock, self.sockets = threading.Lock(), [self.listener]

    def __enter__(self):
        _start(self._accept)
        return self

    def __exit__(self, *_):
        for end in self.sockets:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                near, far = self.listener.accept()[0], socket.create_connection(self.target)
                self.sockets += [near, far]
                for source, sink, direction in ((near, far, "up"), (far, near, "down")):
                    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    wire = SimpleQueue()
                    _start(self._send, source, wire, direction)
                    _start(self._deliver, wire, sink)

    def _send(self, source, wire, direction):
        with contextlib.suppress(OSError):
            while packet := source.recv(2**14):
                with self.lock:
                    self.carried[direction] += len(packet)
                    sent = max(self.free_at[direction], time.monotonic()) + len(packet) / self.rate
                    self.free_at[direction] = sent
                _sleep_until(sent)
                wire.put((sent + self.delay, packet))
        wire.put(None)

    def _deliver(self, wire, sink):
        with contextlib.suppress(OSError):
            for arrival, packet in iter(wire.get, None):
                _sleep_until(arrival)
                sink.sendall(packet)
            sink.shutdown(socket.SHUT_WR)


def _start(function, *arguments):
    threading.Thread(target=function, args=arguments, daemon=True).start()


def _sleep_until(moment):
    time.sleep(max(moment - time.monotonic(), 0))
