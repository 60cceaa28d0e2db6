"""A request's body, as JSON or as an upload."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flask import request
from marshmallow import Schema

from cellwright.gateway.context import settings
from cellwright.gateway.errors import invalid
from cellwright.gateway.limits import magnitude_faults, size_faults
from cellwright.gateway.schemas import HintsSchema
from cellwright_schemas.formats.hints import Hints
from cellwright_schemas.formats.json_text import parse_json, read_json
from cellwright_schemas.formats.reading import read_files
from cellwright_schemas.wire.faults import Document, Fault, InputError, load
from cellwright_schemas.wire.plant import dump_plant

JSON_FIELDS = ("options", "labels", "study", "design", "columns")
HINT_FIELDS = ("columns", "encoding", "decimal")


@dataclass(frozen=True)
class Body:
    fields: Any
    files: dict[str, bytes]

    @classmethod
    def received(cls) -> "Body":
        if request.mimetype != "multipart/form-data":
            data = request.get_data()
            # Werkzeug cuts a body of unknown length off at the limit, and objects only to a further read.
            if request.content_length is None:
                request.stream.read(1)
            try:
                return cls(read_json("body", data, _hints({})), {})
            except InputError as error:
                raise invalid(error.faults, 400 if "valid JSON" in str(error) else 422) from None
        uploads = request.files.getlist("file")
        files = {upload.filename or "upload": upload.read() for upload in uploads}
        if not files or len(files) < len(uploads):
            raise invalid([Fault("/file", "Attach the plant as a file, or as several with different names.")])
        texts = {
            name: part.read().decode(errors="replace") for name, part in request.files.items() if name != "file"
        } | request.form.to_dict()
        nesting = settings().max_nesting
        return cls(
            {
                name: parse_json(name, text, nesting) if name in JSON_FIELDS else text
                for name, text in texts.items()
                if text
            },
            files,
        )

    @cached_property
    def fingerprint(self) -> str:
        """The same for the same request, however its JSON is spaced and ordered."""
        files = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        return hashlib.sha256(json.dumps([request.path, self.fields, files], sort_keys=True).encode()).hexdigest()

    def load(self, schema: Schema) -> tuple[Document, tuple[str, ...]]:
        """The validated values, and the notes from reading a file."""
        document, notes = self.fields, tuple[str, ...]()
        if self.files:
            hints = _hints(load(HintsSchema(), {name: document[name] for name in HINT_FIELDS if name in document}))
            try:
                reading = read_files(self.files, hints)
            except InputError as error:
                raise type(error)(
                    fault._replace(pointer=f"/instance{fault.pointer}" if fault.pointer else "/file")
                    for fault in error.faults
                ) from None
            document = {name: value for name, value in document.items() if name not in HINT_FIELDS}
            document["instance"], notes = dump_plant(reading.plant), reading.notes
        if faults := list(size_faults(document)):
            raise invalid(faults)
        values = load(schema, document)
        if faults := list(magnitude_faults(document["instance"])):
            raise invalid(faults)
        return values, notes


def _hints(given: Document) -> Hints:
    return Hints(**given, max_expanded_mb=settings().max_expanded_mb, max_nesting=settings().max_nesting)
