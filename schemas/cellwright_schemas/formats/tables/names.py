"""Several names in one cell."""

import re
from collections.abc import Container, Sequence

from cellwright_schemas.formats.tables.values import as_text

_NAME = re.compile(r'"((?:[^"]|"")*)"|([^,;\s][^,;\n]*)')


def as_names(cell: object, known: Container[str]) -> list[str]:
    """Commas, semicolons or line breaks part them, unless they are in quotes or the whole cell is a known name."""
    text = as_text(cell)
    if text in known:
        return [text]
    return [quoted.replace('""', '"') or bare.strip() for quoted, bare in _NAME.findall(text)]


def names_cell(names: Sequence[str], known: Container[str]) -> str:
    text = ", ".join(names)
    if as_names(text, known) == list(names):
        return text
    return ", ".join('"' + name.replace('"', '""') + '"' for name in names)
