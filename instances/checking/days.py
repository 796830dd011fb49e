"""The days that cells name, by date or by weekday, so that one day's rows can be told apart."""

import datetime as dt
import re
from collections.abc import Collection, Sequence
from contextlib import suppress

from instances.checking.moments import DATE, year_month_day

_WEEKS = [
    names.split()
    for names in (
        "monday tuesday wednesday thursday friday saturday sunday",
        "montag dienstag mittwoch donnerstag freitag samstag sonntag",
        "lundi mardi mercredi jeudi vendredi samedi dimanche",
        "lunes martes miércoles jueves viernes sábado domingo",
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
        "lunedì martedì mercoledì giovedì venerdì sabato domenica",
    )
]
_BETWEEN_DAYS = re.compile(r"[\s,;/+&|.]+")


def date_of(cell: object, day_first: bool = True) -> dt.date | None:
    """The date that a cell holds, alone or before a time."""
    if isinstance(cell, dt.date):
        return dt.date(cell.year, cell.month, cell.day)
    if isinstance(cell, str) and (match := re.match(DATE, cell)):
        for order in (day_first, not day_first):
            with suppress(ValueError):
                return dt.date(*year_month_day(match[0], order))
    return None


def is_day_first(cells: Collection[object]) -> bool:
    """Whether a column's `3/10/2026` is in October: the order that keeps its dates closest wins."""

    def span(day_first: bool) -> dt.timedelta:
        dates = [date for cell in cells if (date := date_of(cell, day_first))] or [dt.date.min]
        return max(dates) - min(dates)

    return span(True) <= span(False)


def days_in(cells: Collection[object]) -> list[str]:
    """The dates or the weekdays that a column names, in order; none unless every cell names any."""
    if all(map(date_of, cells)):
        # Dates stay as they are written, since 3/10/2026 may be in March or in October.
        day_first = is_day_first(cells)
        dates = {date_of(cell, day_first) or dt.date.min: cell for cell in cells}
        written = ((day, re.match(DATE, str(dates[day]))) for day in sorted(dates))
        return [match[0] if match else str(day) for day, match in written]
    for week in _WEEKS:
        if all(found := [_weekdays(cell, week) for cell in cells]):
            named = {day: word for each in reversed(found) for day, word in each.items()}
            return [named[day] for day in sorted(named)]
    return []


def is_on(cell: object, day: object, day_first: bool = True) -> bool:
    """Whether a cell names that date, or that weekday alone, among others, or by a date."""
    date = date_of(cell, day_first)
    if wanted := date_of(day, day_first):
        return date == wanted
    return any(
        _weekdays(day, week).keys() & ({date.weekday()} if date else _weekdays(cell, week).keys())
        for week in _WEEKS
    )


def _weekdays(cell: object, week: Sequence[str]) -> dict[int, str]:
    """The days in `Mon, Wed` or `Mon-Fri`, by their number from 0; none if it holds other words."""
    days: dict[int, str] = {}
    for span in filter(None, _BETWEEN_DAYS.split(re.sub(r"\.? ?[-\u2013] ?", "-", str(cell)))):
        words = span.split("-")
        ends = [k for w in words for k in range(7) if w[1:] and week[k].startswith(w.lower())]
        if len(ends) != len(words):
            return {}
        between = (k % 7 for k in range(ends[0], ends[0] + (ends[-1] - ends[0]) % 7))
        days |= {k: week[k].title() for k in between} | dict(zip(ends, words, strict=True))
    return days
