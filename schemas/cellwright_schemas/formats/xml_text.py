"""Build XML in which any name is harmless."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def child(parent: Element, tag: str, text: object = None, **attributes: object) -> Element:
    """An underscore in an attribute's name stands for a hyphen."""
    values = {name.rstrip("_").replace("_", "-"): _text(value) for name, value in attributes.items()}
    element = SubElement(parent, tag, values)
    element.text = None if text is None else _text(text)
    return element


def serialised(root: Element) -> bytes:
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document


def _text(value: object) -> str:
    """XML has no way at all to write most control characters."""
    return f"{value:.6g}" if isinstance(value, float) else _FORBIDDEN.sub("\ufffd", str(value))
