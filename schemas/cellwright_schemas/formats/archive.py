"""Zip archives, which workbooks are too, opened only if they expand to a bearable size."""

import io
import lzma
import zipfile
import zlib

from cellwright_schemas.wire.faults import Fault, InputError

MOST_MEMBERS = 2000
DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)


class TooLargeError(InputError):
    """The input passes a limit of size."""


def is_archive(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def members(name: str, data: bytes, max_expanded_mb: float) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            size = sum(entry.file_size for entry in entries) / 2**20
            if size > max_expanded_mb or len(entries) > MOST_MEMBERS:
                detail = (
                    f"Expands to {size:,.0f} MB in {len(entries):,} files; "
                    f"the limits are {max_expanded_mb:g} MB and {MOST_MEMBERS:,} files."
                )
                raise TooLargeError([Fault("", detail, name)])
            # Only these two methods expand step by step, so that a false size cannot fill the memory.
            if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
                raise InputError.at(name, "Uses an unusual compression. Save it as an ordinary zip file.")
            return {entry.filename: archive.open(entry).read(entry.file_size + 1) for entry in entries}
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError.at(name, f"Is a damaged or encrypted archive: {error}.") from None
