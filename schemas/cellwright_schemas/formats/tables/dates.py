"""Dates, times of day and days of the week: from cells to the instance's text, and back."""

import contextlib
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from cellwright_schemas.formats.tables.values import CellError
from cellwright_schemas.model.calendars import DAYS, time_of_day
from cellwright_schemas.wire.fields import shown

_DAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday "
    "montag dienstag mittwoch donnerstag freitag samstag sonntag"
)
_MONTHS = "january february march april may june july august september october november december"
_ISO_DATE = re.compile(r"\d{4}-?(\d\d-?\d\d|W\d\d(-?\d)?)([Tt ].+)?", re.ASCII)
_ISO_TIME = re.compile(r"T?\d\d(:?\d\d(:?\d\d([.,]\d+)?)?)?", re.ASCII)
_TIME = re.compile(r"(\d\d?)(?::(\d\d)(?::(\d\d))?)?\s*(?:([ap])\.?m\.?)?", re.ASCII | re.IGNORECASE)
_DATE = re.compile(r"(\w+)([-./, ]+)(\w+)[-./, ]+(\d+)(?:[T, ]+(.+))?", re.ASCII)
_ISO_ADVICE = "Use a date cell, or write it as 2027-01-11 or 2027-01-11 06:00."


def as_date(cell: object) -> str | None:
    """ISO 8601 text, or None if the cell is not written as a date."""
    if isinstance(cell, date):
        return _iso(cell)
    if not isinstance(cell, str) or cell.isdigit():
        return None
    text = " ".join(cell[:100].split())
    if _ISO_DATE.fullmatch(text):
        with contextlib.suppress(ValueError):
            datetime.fromisoformat(text)
            return text
    if not (match := _DATE.fullmatch(text)) or re.fullmatch(r"\d{1,3}([., ]\d{3})+([.,]\d+)?", text):
        return None
    days = _possible_days(match[1], match[3], match[4], dotted=match[2].startswith("."))
    if len(days) > 1:
        raise CellError(f"{shown(cell)} could mean {days[0]} or {days[1]}. {_ISO_ADVICE}")
    if not days:
        raise CellError(f"{shown(cell)} is not a date with a year of four digits. {_ISO_ADVICE}")
    if not match[5]:
        return _iso(days[0])
    clock = as_time_of_day(match[5])
    return _iso(datetime.combine(days[0] + timedelta(days=clock.startswith("24")), time_of_day(clock)))


def as_time_of_day(cell: object) -> str:
    if isinstance(cell, timedelta) and timedelta(0) <= cell <= timedelta(days=1):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return _clock(*divmod(minutes, 60), seconds)
    text = " ".join(str(cell).split())
    if _ISO_TIME.fullmatch(text):
        with contextlib.suppress(ValueError):
            time_of_day(text)
            return text
    if match := _TIME.fullmatch(text):
        hours, minutes, seconds = (int(number or 0) for number in match.groups()[:3])
        if match[4] and 1 <= hours <= 12:
            hours = hours % 12 + 12 * (match[4].lower() == "p")
        if (hours, minutes, seconds) <= (24, 0, 0) and max(minutes, seconds) < 60:
            return _clock(hours, minutes, seconds)
    raise CellError(f"Must be a time of day from 00:00 to 24:00, such as 06:00, not {shown(text)}.")


def as_days(cell: object) -> list[str]:
    """Days and ranges of them. A range may run over the weekend, as Sun-Thu does."""
    text = " ".join(str(cell)[:1000].casefold().replace(".", " ").split())
    if text in ("daily", "every day"):
        return list(DAYS)
    days = []
    for entry in re.split(r"[,;/&+ ]+", re.sub(r" ?[-\u2013\u2014] ?| to ", "-", text).strip(",; ")):
        ends = [_named(name, _DAY_NAMES, shortest=2) for name in entry.split("-")]
        if len(ends) > 2 or not all(ends):
            raise CellError(f"Must be days such as Mon-Fri or Mon, Wed, Sat, not {shown(str(cell))}.")
        days += [DAYS[(ends[0] - 1 + step) % 7] for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return days


def day_hidden_in(number: float) -> date | None:
    """The date that a number may stand for: 20270111, or a date cell that has lost its format."""
    with contextlib.suppress(ValueError):
        if 1970_00_00 < number < 2200_00_00 and number.is_integer():
            return date.fromisoformat(str(int(number)))
    return date(1899, 12, 30) + timedelta(days=int(number)) if 25_569 <= number < 109_575 else None


def moment_cell(moment: float | str) -> object:
    """A date cell where it reads back as the same text. A spreadsheet shows midnight much as it does a date alone."""
    if not isinstance(moment, str):
        return moment
    with contextlib.suppress(ValueError):
        day = date.fromisoformat(moment)
        return day if moment.isdigit() or _iso(day) == moment else moment
    when = datetime.fromisoformat(moment)
    is_plain = not when.tzinfo and not when.microsecond and when.time() != time()
    return when if is_plain and _iso(when) == moment else moment


def time_of_day_cell(text: str) -> object:
    clock = time_of_day(text)
    return clock if _clock(clock.hour, clock.minute, clock.second) == text else text


def days_cell(days: Sequence[str]) -> str:
    span = f"{days[0]}-{days[-1]}"
    return (span if len(days) > 2 and as_days(span) == list(days) else ", ".join(days)).title()


def _possible_days(first: str, second: str, last: str, dotted: bool) -> list[date]:
    """Dates with points have the day first wherever they are used. With slashes or dashes, either may be first."""
    if len(first) == 4 and first.isdigit():
        orders = [(first, second, last)]
    else:
        orders = [(last, second, first), *([] if dotted and first.isdigit() else [(last, first, second)])]
    days = set()
    for year, month, day in orders:
        with contextlib.suppress(ValueError, OverflowError):
            if len(year) == 4:
                days.add(date(int(year), _named(month.lower(), _MONTHS, shortest=3) or int(month), int(day)))
    return sorted(days)


def _named(start: str, names: str, shortest: int) -> int:
    """The number, from 1, of the first name that begins so; 0 if none does."""
    numbers = (number for number, name in enumerate(names.split(), 1) if name.startswith(start))
    return next(numbers, 0) if len(start) >= shortest else 0


def _iso(when: date) -> str:
    if isinstance(when, datetime) and not when.second and not when.microsecond:
        return when.isoformat(timespec="minutes")
    return when.isoformat()


def _clock(hours: int, minutes: int, seconds: int) -> str:
    return f"{hours:02}:{minutes:02}" + (f":{seconds:02}" if seconds else "")
