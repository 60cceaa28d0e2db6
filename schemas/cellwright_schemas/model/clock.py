"""Dates as numbers. A moment is real time since the clock's start, in the plant's unit of time."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo


@dataclass(frozen=True)
class Clock:
    """As an instance gives it."""

    start: str
    timezone: str


class Moment(float):
    """A moment that was given as a date. It keeps its text, so that it is written back as it was given."""

    text: str

    @classmethod
    def of(cls, value: float, text: str) -> "Moment":
        moment = cls(value)
        moment.text = text
        return moment


@dataclass(frozen=True)
class Timeline:
    """Converts between dates and numbers. Where the clocks go back, a local time means its first occurrence."""

    epoch: float
    """The POSIX time of moment 0."""
    zone: tzinfo
    seconds_per_unit: float

    @classmethod
    def of(cls, clock: Clock, seconds_per_unit: float) -> "Timeline":
        zone, start = ZoneInfo(clock.timezone), datetime.fromisoformat(clock.start)
        return cls((start if start.tzinfo else start.replace(tzinfo=zone)).timestamp(), zone, seconds_per_unit)

    def number(self, when: datetime) -> float:
        return (
            (when if when.tzinfo else when.replace(tzinfo=self.zone)).timestamp() - self.epoch
        ) / self.seconds_per_unit

    def date_time(self, moment: float) -> datetime:
        """In the plant's time zone."""
        return datetime.fromtimestamp(self.epoch + moment * self.seconds_per_unit, self.zone)

    def parse(self, text: str, day_ends: bool = False) -> Moment:
        """ISO 8601. A date alone is the beginning of that day, or with `day_ends` its end. Raises ValueError."""
        when = datetime.fromisoformat(text)
        return Moment.of(self.number(when + timedelta(days=day_ends and _is_date(text))), text)

    def days(self, count: float) -> float:
        return count * 86400 / self.seconds_per_unit


def _is_date(text: str) -> bool:
    try:
        date.fromisoformat(text)
    except ValueError:
        return False
    return True
