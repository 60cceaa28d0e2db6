"""Real timestamps for a schedule's times."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.units import seconds_in
from cellwright_schemas.wire.faults import InputError
from cellwright_schemas.wire.fields import shown


@dataclass(frozen=True)
class Calendar:
    start: datetime
    unit_seconds: float

    def at(self, time: float) -> datetime:
        """Time passes in UTC, so a change to or from summer time does not stretch an operation."""
        try:
            return (self.start.astimezone(UTC) + timedelta(seconds=round(time * self.unit_seconds))).astimezone(
                self.start.tzinfo
            )
        except OverflowError:
            raise InputError.at("start", "The schedule would reach outside the years 1 to 9999.") from None


def calendar_for(plant: Plant, start: str | datetime | None, timezone: str | None = None) -> Calendar | None:
    if start is None:
        if timezone:
            raise InputError.at("timezone", "Needs a start as well.")
        return None
    if not (seconds := seconds_in(plant.units.time)):
        raise InputError.at("start", "Timestamps need the plant's time unit to be s, min, h or d.")
    try:
        moment = start if isinstance(start, datetime) else datetime.fromisoformat(start)
    except ValueError:
        raise InputError.at(
            "start", f"Must look like 2027-01-11T06:00+01:00, not {shown(start)}. In a URL, + is %2B."
        ) from None
    if timezone:
        moment = _in_zone(moment, timezone)
    if moment.tzinfo is None:
        raise InputError.at(
            "start", "Needs an offset, as in 2027-01-11T06:00+01:00, or a time zone such as Europe/Berlin."
        )
    return Calendar(moment, seconds)


def _in_zone(moment: datetime, timezone: str) -> datetime:
    try:
        zone = ZoneInfo(timezone)
        local = moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)
    except (LookupError, ValueError, OSError, OverflowError):
        raise InputError.at(
            "timezone", f"There is no time zone {shown(timezone)}. Try one like Europe/Berlin."
        ) from None
    if not moment.tzinfo and local.utcoffset() != local.replace(fold=1).utcoffset():
        raise InputError.at("start", f"The clocks change in {timezone} at that time. Give the offset too.")
    return local
