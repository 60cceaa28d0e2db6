"""JSON, read strictly: a repeated key would silently lose a value."""

import json
from collections import Counter
from typing import Any

from cellwright_schemas.formats.decoding import decode_all
from cellwright_schemas.formats.hints import Hints
from cellwright_schemas.wire.faults import InputError
from cellwright_schemas.wire.fields import shown


def read_json(name: str, data: bytes, hints: Hints | None = None) -> Any:
    hints = hints or Hints()
    return parse_json(
        name, decode_all({name: data}, hints.encoding or json.detect_encoding(data), [])[name], hints.max_nesting
    )


def parse_json(name: str, text: str, max_nesting: int) -> Any:
    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(values := dict(pairs)) < len(pairs):
            repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
            near = f" with the id {shown(values['id'])}" if "id" in values else ""
            raise InputError.at(name, f"An object{near} has the key {shown(repeated)} twice.")
        return values

    too_deep = InputError.at(name, f"Is nested more than {max_nesting} levels deep.")
    try:
        document = json.loads(text, object_pairs_hook=as_object)
    except json.JSONDecodeError as error:
        raise InputError.at(
            f"{name}, line {error.lineno}, column {error.colno}", f"Is not valid JSON: {error.msg}."
        ) from None
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except ValueError:
        raise InputError.at(name, "Holds a number with thousands of digits.") from None
    if _is_deeper(document, max_nesting):
        raise too_deep
    return document


def _is_deeper(document: object, limit: int) -> bool:
    level = [document]
    for _ in range(limit + 1):
        containers = [
            node.values() if isinstance(node, dict) else node for node in level if isinstance(node, dict | list)
        ]
        if not containers:
            return False
        level = [child for children in containers for child in children if isinstance(child, dict | list)]
    return True
