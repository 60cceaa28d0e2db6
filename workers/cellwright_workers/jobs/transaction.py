"""Several writes to Redis as one, which also works when Redis is full or far away.

A full Redis refuses everything inside MULTI, even a deletion, so a script does the work. A socket's timeout cannot
tell a slow link from a frozen Redis, so a large value goes ahead in pieces, and Redis acknowledges each.
"""

import contextlib
import hashlib
import secrets
import time
from collections.abc import Callable, Sequence
from types import TracebackType
from typing import Any, NamedTuple

from redis import RedisError

from cellwright_workers.jobs import keys

SMALLEST_PIECE = 2**16
LARGEST_PIECE = 2**22
PIECE_SECONDS = 0.5
UPLOAD_TTL_SECONDS = 600
"""For which the pieces of a sender that has died are kept."""

# Redis checks its memory at a script's first write only, and always allows a deletion.
_PAST_THE_LIMIT = f"redis.call('del', '{keys.PREFIX}nothing')\n"
_APPEND = f"redis.call('append', KEYS[1], ARGV[1]) redis.call('expire', KEYS[1], {UPLOAD_TTL_SECONDS})"
# ARGV is the guard's digest, then each command as its length and its words. A word is "=" and its text, or "@" and the
# size and key of an upload. Redis cannot undo a script, so every check comes before the first write.
_COMMIT = """
if KEYS[1] and redis.sha1hex(redis.call('get', KEYS[1]) or '') ~= ARGV[1] then return 0 end
local commands, at = {}, 2
while ARGV[at] do
  local command = {}
  for i = 1, tonumber(ARGV[at]) do
    local word = ARGV[at + i]
    command[i] = word:sub(2)
    if word:sub(1, 1) == '@' then
      local size, key = word:match('@(%d+) (.+)')
      command[i] = redis.call('get', key) or ''
      if #command[i] ~= tonumber(size) then return -1 end
    end
  end
  commands[#commands + 1], at = command, at + #command + 1
end
for _, command in ipairs(commands) do redis.call(unpack(command)) end
return 1
"""


class Guard(NamedTuple):
    """Write only if this key still has this value; empty stands for none."""

    key: str
    value: bytes


class Transaction:
    """Commands wait in `writes` until `commit`. A large value is sent once, however many commits it takes."""

    def __init__(self, redis: Any) -> None:
        self._redis, self._uploads = redis, dict[bytes, str]()
        self.writes: Any = redis.pipeline(transaction=False)

    def __enter__(self) -> "Transaction":
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        # After an outage a second timeout would only delay the caller; the uploads then expire.
        if self._uploads and not isinstance(error, RedisError):
            with contextlib.suppress(RedisError):
                self._discard_uploads()

    def commit(
        self, guard: Guard | None = None, needs_room: bool = False, meanwhile: Callable[[], None] = lambda: None
    ) -> bool:
        """False if the guard did not hold. `meanwhile` is called between the pieces of a large value."""
        commands: Sequence[Sequence[Any]] = [command for command, _ in self.writes.command_stack]
        self.writes.reset()
        script = _COMMIT if needs_room else _PAST_THE_LIMIT + _COMMIT
        watched, digest = ([guard.key], _digest(guard.value)) if guard else ([], "")
        while True:
            words: list[bytes | int] = []
            for command in commands:
                words += [len(command), *(self._word(value, meanwhile) for value in command)]
            verdict: int = self._redis.eval(script, len(watched), *watched, digest, *words)
            if verdict >= 0:
                return bool(verdict)
            self._discard_uploads()

    def _word(self, value: Any, meanwhile: Callable[[], None]) -> bytes:
        text = value if isinstance(value, bytes) else str(value).encode()
        if len(text) <= SMALLEST_PIECE:
            return b"=" + text
        if text not in self._uploads:
            self._uploads[text] = self._upload(text, meanwhile)
        return f"@{len(text)} {self._uploads[text]}".encode()

    def _upload(self, value: bytes, meanwhile: Callable[[], None]) -> str:
        key, sent, size = f"{keys.PREFIX}upload:{secrets.token_hex(12)}", 0, SMALLEST_PIECE
        while sent < len(value):
            started = time.monotonic()
            self._redis.eval(_PAST_THE_LIMIT + _APPEND, 1, key, value[sent : sent + size])
            sent += size
            growth = min(PIECE_SECONDS / max(time.monotonic() - started, 1e-3), 2)
            size = min(max(int(size * growth), SMALLEST_PIECE), LARGEST_PIECE)
            meanwhile()
        return key

    def _discard_uploads(self) -> None:
        uploads, self._uploads = self._uploads, {}
        self._redis.delete(*uploads.values())


def _digest(value: bytes) -> str:
    return hashlib.sha1(value, usedforsecurity=False).hexdigest()
