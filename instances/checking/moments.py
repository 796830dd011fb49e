"""Times with a date, which become hours from the first day's midnight."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"(?i:{'|'.join(_MONTHS)})[a-zA-Z]*\.?"
_NAMED_DATE = rf"\d\d?[ -]{_MONTH}[ -]\d{{4}}|\d\d?-{_MONTH}-\d\d|{_MONTH} \d\d?,? \d{{4}}"
_NUMERIC_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d"
_WEEKDAY = r"\b(?i:mon|tue|wed|thu|fri|sat|sun)[a-zA-Z]*\.?,? "
DATE = rf"(?<![\d.:/-])(?:{_WEEKDAY})?(?:{_NUMERIC_DATE}|{_NAMED_DATE})(?!\d)"
_MOMENT = re.compile(
    rf"({DATE})(?:,? ?t?| +)(\d\d?)[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?"
    r"(z|utc|gmt|(?:utc|gmt)?[+-]\d\d(?::?\d\d)?)?",
    re.IGNORECASE,
)
_FIRST_YEAR = 1970  # spreadsheets give mere times a date around 1900
# The years 2004 to 2036. Round numbers just outside often stand for "no limit".
_UNIX_SECONDS = (1.1e9, 2.1e9)
_SERIAL_DAYS = (38_000, 50_000)
_SERIAL_EPOCH = dt.datetime(1899, 12, 30)


def moment(raw: object, day_first: bool = True) -> dt.datetime | None:
    """The date and time in a cell, if it holds both."""
    if isinstance(raw, dt.datetime):
        return raw if _FIRST_YEAR <= raw.year < dt.MAXYEAR else None
    if not isinstance(raw, str) or not (match := _MOMENT.fullmatch(raw.strip())):
        return None
    if (match[6] or "").startswith("-") and not match[4] and not re.search(r"\d[tT]\d", raw):
        return None  # `2026-03-10 7:00-09:00` is a period
    hours, minutes, seconds = (int(part or 0) for part in match.group(2, 3, 4))
    if match[5]:
        hours = hours % 12 + 12 * (match[5].lower() == "p")
    with suppress(ValueError, OverflowError):
        if hours <= 24 and max(minutes, seconds) < 60:
            midnight = dt.datetime(*year_month_day(match[1], day_first), tzinfo=_zone(match[6]))
            return moment(midnight + dt.timedelta(hours=hours, minutes=minutes, seconds=seconds))
    return None


def is_moment(raw: object) -> bool:
    return bool(moment(raw) or moment(raw, day_first=False))


def is_date(raw: object) -> bool:
    """Whether the cell holds a day, and no time of it."""
    if isinstance(raw, dt.datetime):
        return raw.year >= _FIRST_YEAR and raw.time() == dt.time()
    return isinstance(raw, dt.date) or (isinstance(raw, str) and bool(re.fullmatch(DATE, raw)))


def unix_moment(number: float) -> dt.datetime | None:
    """The moment that a number is in seconds or milliseconds since 1970, if from 2004 to 2036."""
    seconds = number / 1000 if number > _UNIX_SECONDS[1] else number
    is_recent = _UNIX_SECONDS[0] <= seconds <= _UNIX_SECONDS[1]
    return dt.datetime.fromtimestamp(seconds, dt.UTC) if is_recent else None


def serial_moment(number: float) -> dt.datetime | None:
    """The moment that a number is in a spreadsheet's serial days, if from 2004 to 2036."""
    is_recent = _SERIAL_DAYS[0] <= number <= _SERIAL_DAYS[1]
    return _SERIAL_EPOCH + dt.timedelta(seconds=round(number * 86_400)) if is_recent else None


@dataclass(frozen=True)
class Calendar:
    """The midnight from which hours count, on the clock of one time zone."""

    first_day: dt.date
    zone: dt.tzinfo | None = None
    day_first: bool = True

    @classmethod
    def of(cls, cells: Iterable[object]) -> "Calendar | None":
        """The calendar of the dated cells, or None if there are none.

        `03/04/2026` is read in the order that fits all cells and keeps them closest in time.
        """
        cells = list(cells)
        options = []
        for day_first in (True, False):
            if found := [each for cell in cells if (each := moment(cell, day_first))]:
                zones = [each.tzinfo for each in found if each.tzinfo]
                zone = next((zone for zone in zones if zone != dt.UTC), None)
                calendar = cls(dt.date.min, zone or next(iter(zones), None), day_first)
                days = [calendar._on_clock(each).date() for each in found]
                rank = -len(found), max(days) - min(days)
                options.append((rank, replace(calendar, first_day=min(days))))
        return min(options, key=lambda option: option[0])[1] if options else None

    def hours(self, raw: object) -> float | None:
        if (found := moment(raw, self.day_first)) is None:
            return None
        midnight = dt.datetime.combine(self.first_day, dt.time())
        return (self._on_clock(found) - midnight).total_seconds() / 3600

    def describe(self) -> str:
        zone = f"in the time zone {self.zone}" if self.zone else "as written, with no time zone"
        return f"times count from midnight of {self.first_day.day} {self.first_day:%B %Y}, {zone}"

    def doubts(self, cells: Iterable[object]) -> Iterator[str]:
        """A warning if a time is shown otherwise than written, as when summer time begins."""
        local = (cell for cell in cells if not str(cell).lower().endswith(("z", "utc")))
        for found in filter(None, (moment(cell, self.day_first) for cell in local)):
            if found.tzinfo and found.tzinfo != self.zone:
                yield (
                    f"the times have different offsets, as when the clocks change: all are shown in"
                    f" {self.zone}, so {found:%H:%M} in {found.tzinfo} is shown as"
                    f" {self._on_clock(found):%H:%M}"
                )
                return

    def _on_clock(self, found: dt.datetime) -> dt.datetime:
        return (found.astimezone(self.zone) if found.tzinfo else found).replace(tzinfo=None)


def year_month_day(text: str, day_first: bool) -> tuple[int, int, int]:
    if name := re.search(_MONTH, text):
        day, year = map(int, re.findall(r"\d+", text))
        return _year(year), _MONTHS.index(name[0][:3].lower()) + 1, day
    first, second, third = map(int, re.findall(r"\d+", text))
    if first > 31:
        return first, second, third
    day, month = (first, second) if day_first or "." in text else (second, first)
    return _year(third), month, day


def _year(number: int) -> int:
    return number if number > 99 else 2000 + number


def _zone(text: str | None) -> dt.tzinfo | None:
    if text is None:
        return None
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    offset = dt.timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return dt.timezone(-offset if "-" in text else offset)
