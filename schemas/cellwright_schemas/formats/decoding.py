"""Bytes to text, however they were saved."""

import codecs
import re
from collections.abc import Mapping

from charset_normalizer import from_bytes

from cellwright_schemas.wire.faults import InputError

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_RUN = re.compile(rb"[\x80-\xff]{3,}")
_NOT_WESTERN = re.compile(r"[A-Za-z][£¥¯³¹¼¾¿][A-Za-z]|[£¥¯][a-z]|[a-z][¹¾¿](?![A-Za-z])")
"""Polish and Slovak letters, as they look when read as Western European."""


def decode_all(files: Mapping[str, bytes], encoding: str | None, notes: list[str]) -> dict[str, str]:
    """Files that are not Unicode share one code page, so that a name reads the same in all of them."""
    encodings = {name: _marked(data) or encoding or _unmarked(data) for name, data in files.items()}
    if legacy := [name for name, found in encodings.items() if found is None]:
        encoding = _code_page(b"\n".join(files[name] for name in legacy))
        notes.append(
            f"{', '.join(legacy)}: not Unicode, so read as {encoding}. If names look wrong, give the encoding."
        )
    return {name: _decoded(name, data, encodings[name] or encoding or "utf-8") for name, data in files.items()}


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unmarked(data: bytes) -> str | None:
    head = data[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) // 4 and head.count(0) < 1.2 * high_bytes.count(0):
            return encoding
    try:
        data.decode()
    except UnicodeDecodeError:
        # Mostly UTF-8 with a few stray bytes is a damaged file, which a code page would garble throughout.
        text = data.decode(errors="replace")
        strays = text.count("\ufffd")
        return "utf-8" if sum(character > "\x7f" for character in text[:100_000]) > 3 * strays else None
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Latin scripts have their accents one or two at a time; other scripts fill whole words with high bytes."""
    high = sum(byte > 127 for byte in data[:100_000])
    if sum(map(len, _RUN.findall(data[:100_000]))) > high / 2 and (
        best := from_bytes(data, cp_isolation=_OTHER_PAGES).best()
    ):
        return best.encoding
    western = data.decode("cp1252", errors="replace")
    return "cp1250" if "\ufffd" in western or _NOT_WESTERN.search(western) else "cp1252"


def _decoded(name: str, data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError.at(
            f"{name}, line {line}", f"Is not {encoding} text. Save it as UTF-8, or give its encoding."
        ) from None
    return text.lstrip("\ufeff").rstrip("\x1a\0")
