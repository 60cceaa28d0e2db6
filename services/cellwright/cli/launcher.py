"""Run every role on one machine, restart whichever dies, and leave nothing behind."""

import contextlib
import ctypes
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import replace

from redis import RedisError

from cellwright.cli.embedded_redis import EmbeddedRedis
from cellwright.cli.running import warn_of_compiling
from cellwright.cli.terminal import say
from cellwright_schemas.wire.faults import InputError
from cellwright_workers.engines.control import Deadline
from cellwright_workers.jobs.logs import log_as_json
from cellwright_workers.jobs.settings import Settings, variable
from cellwright_workers.jobs.store import Store
from cellwright_workers.workflows.workflow import QUEUES

log = logging.getLogger(__name__)
STOP_SECONDS = 6.0
LONGEST_PAUSE = 10.0
_PR_SET_PDEATHSIG = 1


class Role:
    def __init__(self, name: str, command: Sequence[str], settings: Settings, keep: Sequence[int] = ()) -> None:
        self.name, self.command, self.keep = name, command, keep
        self.environment = {**os.environ, **settings.as_environment()}
        self.pause, self.restart = 0.0, Deadline(0)
        self.process: subprocess.Popen[bytes] | None = None
        self.tend()

    def tend(self) -> None:
        """Start it if it is not running; one that keeps dying is given ever longer pauses."""
        if self.process and self.process.poll() is not None:
            log.warning("%s died, and is started again", self.name, extra={"status": self.process.returncode})
            self.pause = 0.0 if self.restart.elapsed > self.pause + 3 else min(2 * self.pause + 0.2, LONGEST_PAUSE)
            self.restart = Deadline(self.pause)
            self.kill()
        if self.process is None and self.restart():
            self.process = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                env=self.environment,
                pass_fds=self.keep,
                start_new_session=True,
                preexec_fn=_end_with_parent,
            )

    def kill(self) -> None:
        """With whatever it has forked."""
        if self.process:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
        self.process = None


class Launcher:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.stopping = settings, threading.Event()
        self.roles: list[Role] = []

    def run(self) -> None:
        log_as_json("launcher")
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, lambda *_: self.stopping.set())
        with contextlib.ExitStack() as stack:
            store_role = [] if self.settings.redis_url else [self._start_redis(stack)]
            stack.callback(_stop, self.roles)
            cellwright = [sys.executable, "-P", "-m", "cellwright"]
            self.roles.append(Role("gateway", [*cellwright, "gateway"], self.settings))
            self.roles.extend(
                Role(f"{queue} worker", [*cellwright, "worker", "--queue", queue], self.settings) for queue in QUEUES
            )
            host = f"[{self.settings.host}]" if ":" in self.settings.host else self.settings.host
            say(f"Cellwright is starting at http://{host}:{self.settings.port}. Press Ctrl-C to stop it.")
            if store_role:
                say(f"Celery's tools reach it with {variable('redis_url')}={self.settings.redis_url}")
            warn_of_compiling()
            while not self.stopping.is_set():
                for role in (*store_role, *self.roles):
                    role.tend()
                time.sleep(0.1)

    def _start_redis(self, stack: contextlib.ExitStack) -> Role:
        server = stack.enter_context(contextlib.closing(EmbeddedRedis(self.settings.data_dir)))
        self.settings = replace(self.settings, redis_url=server.url)
        role = Role("redis", server.command, self.settings, keep=[server.lock.fileno()])
        stack.callback(_stop, [role])
        while not self.stopping.is_set():
            if role.process and role.process.poll() is not None:
                raise InputError.at(
                    "--data-dir", f"The embedded Redis did not start. See {server.folder / 'redis.log'}."
                )
            with contextlib.suppress(RedisError):
                Store(server.url).now()
                break
            time.sleep(0.02)
        return role


def _stop(roles: Sequence[Role]) -> None:
    processes, deadline = [role.process for role in roles if role.process], Deadline(STOP_SECONDS)
    for process in processes:
        process.terminate()
    while not deadline() and any(process.poll() is None for process in processes):
        time.sleep(0.05)
    for role in roles:
        role.kill()


def _end_with_parent() -> None:
    """On Linux, even `kill -9` of the launcher then stops its roles."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
