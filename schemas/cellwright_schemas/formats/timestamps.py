"""Real timestamps for a schedule's times."""

from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

from cellwright_schemas.model.clock import Timeline
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.units import seconds_in
from cellwright_schemas.wire.faults import InputError
from cellwright_schemas.wire.fields import shown


def timestamp(timeline: Timeline, time: float) -> datetime:
    """To the second."""
    try:
        return timeline.date_time(round(time * timeline.seconds_per_unit) / timeline.seconds_per_unit)
    except (OverflowError, ValueError, OSError):
        raise InputError.at("start", "The schedule would reach outside the years 1 to 9999.") from None


def due_timestamp(timeline: Timeline, due: float | None) -> datetime | None:
    """None also for a number so large that it stands for never."""
    try:
        return None if due is None else timestamp(timeline, due)
    except InputError:
        return None


def timeline_for(plant: Plant, start: str | datetime | None = None, timezone: str | None = None) -> Timeline | None:
    """The plant's own clock. A `start` or a `timezone` takes the place of the clock's."""
    if start is None:
        if timezone and not plant.timeline:
            raise InputError.at("timezone", "Needs a start as well.")
        return replace(plant.timeline, zone=_zone(timezone)) if plant.timeline and timezone else plant.timeline
    if not (seconds := seconds_in(plant.units.time)):
        raise InputError.at("start", "Timestamps need the plant's time unit to be s, min, h or d.")
    try:
        moment = start if isinstance(start, datetime) else datetime.fromisoformat(start)
    except ValueError:
        raise InputError.at(
            "start", f"Must look like 2027-01-11T06:00+01:00, not {shown(start)}. In a URL, + is %2B."
        ) from None
    if plant.clock and not moment.tzinfo:
        timezone = timezone or plant.clock.timezone
    if timezone:
        moment = _in_zone(moment, timezone)
    if moment.tzinfo is None:
        raise InputError.at(
            "start", "Needs an offset, as in 2027-01-11T06:00+01:00, or a time zone such as Europe/Berlin."
        )
    return Timeline(moment.timestamp(), moment.tzinfo, seconds)


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        raise InputError.at("timezone", f"There is no time zone {shown(name)}. Try one like Europe/Berlin.") from None


def _in_zone(moment: datetime, timezone: str) -> datetime:
    zone = _zone(timezone)
    try:
        local = moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)
    except OverflowError:
        raise InputError.at("start", "Must lie within the years 1 to 9999.") from None
    if not moment.tzinfo and local.utcoffset() != local.replace(fold=1).utcoffset():
        raise InputError.at("start", f"The clocks change in {timezone} at that time. Give the offset too.")
    return local
