"""Documents as they travel between processes and rest in Redis: JSON in gzip."""

import gzip
import json

from cellwright_schemas.wire.faults import Document


def pack(document: Document) -> bytes:
    return gzip.compress(
        json.dumps(document, separators=(",", ":"), allow_nan=False).encode(), compresslevel=1, mtime=0
    )


def unpack(packed: bytes) -> Document:
    document: Document = json.loads(gzip.decompress(packed))
    return document
