"""The units that Cellwright can convert, by the names that people give them."""

_SECONDS = {
    1.0: "s sec secs second seconds",
    60.0: "min mins minute minutes",
    3600.0: "h hr hrs hour hours",
    86400.0: "d day days",
}
_METRES = {
    0.001: "mm millimetre millimetres millimeter millimeters",
    0.01: "cm centimetre centimetres centimeter centimeters",
    1.0: "m metre metres meter meters",
    0.0254: "in inch inches",
    0.3048: "ft foot feet",
    0.9144: "yd yard yards",
}


def seconds_in(unit: str | None) -> float | None:
    return _size(_SECONDS, unit)


def metres_in(unit: str | None) -> float | None:
    return _size(_METRES, unit)


def _size(sizes: dict[float, str], unit: str | None) -> float | None:
    name = (unit or "").strip().rstrip(".").lower()
    return next((size for size, names in sizes.items() if name in names.split()), None)
