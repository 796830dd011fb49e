"""From the extra columns of a row to its fields: windows, a shift, a position in one cell."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise

from instances.checking.answers import affirms, answer, are_ambiguous
from instances.checking.draft import Entry
from instances.checking.faults import value_faults
from instances.fields import is_number
from instances.fields.records import Store
from instances.formats.tables.vocabulary.extra_columns import (
    ANY_PLACE,
    EXTRAS,
    FIRST_OR_LAST,
    FURTHER,
    TIME_SPANS,
    split_position,
)
from instances.messages import FieldName, say

_Period = tuple[float, float]
_OF_FLEET = EXTRAS["vehicles"].keys() - {"shift_window"}
"""The extras that `read_vehicles` takes."""


def fold_extras(entry: Entry, role: str) -> Iterator[str]:
    """Take the extras out of the entry, and yield their faults."""
    values = entry.values
    specs = {k: v for k, v in EXTRAS[role].items() if k in values and k not in _OF_FLEET}
    if not specs:
        return
    given: dict[str, object] = {}
    yield from value_faults(entry, specs, given)
    for name in specs:
        del values[name]
    if cell := given.pop("position", None):
        if position := split_position(cell):
            values["lat"], values["lon"] = position
        else:
            yield entry.bad_value("position", cell, "write it as 52.52, 13.40")
    if (word := str(given.pop(FIRST_OR_LAST, "any")).lower()) not in ANY_PLACE:
        values["position"] = word
        entry.places["position"] = entry.places.get(FIRST_OR_LAST, entry.where)
    for word in ("first", "last"):
        if (said := answer(cell := str(given.pop(f"{word}_stop", "")))) is None:
            yield entry.bad_value(f"{word}_stop", cell, "write yes or no")
        elif said and values.setdefault("position", word) != word:
            yield entry.fault(f"{word}_stop", "it is both the first and the last stop", "keep one")
    ends = [values.get(name, 0.0) for name in TIME_SPANS[role]]
    if given and all(map(is_number, ends)):  # otherwise those have faults of their own
        yield from _fold_times(entry, role, given)


def fold_words(entries: list[Entry], headings: Mapping[str, str]) -> Iterator[str]:
    """Turn columns such as `needs.chilled` into words of that field. Each has one fault at most."""
    for name, heading in headings.items():
        (field, _, word), unclear = name.partition("."), []
        cells = [str(entry.values.pop(name, "")) for entry in entries]
        is_mixed = are_ambiguous(cells)
        for entry, cell in zip(entries, cells, strict=True):
            if (said := affirms(word, cell, heading)) is None or is_mixed:
                remedy = "write yes or no in each row, or put °C in the heading of temperatures"
                unclear.append(entry.bad_value(name, cell, remedy))
            elif said and isinstance(held := entry.values.get(field, ()), tuple):
                entry.values[field] = tuple(dict.fromkeys((*held, word)))
        yield from unclear[:1]


def _fold_times(entry: Entry, role: str, given: dict[str, object]) -> Iterator[str]:
    """Turn a row's windows and opening hours into one window with closed periods.

    Service may start in any of the windows, but only within the opening hours.
    """
    values, (first, last), name = entry.values, TIME_SPANS[role], next(iter(given))
    own = [(values.get(first, 0.0), values.get(last, math.inf))]
    windows = _periods(given.get("window") or given.get("shift_window"))
    if windows and not (windows := _overlap(own, windows)):
        what = "no time lies both in its {} and between {} and {}"
        yield entry.fault(name, say(what, *map(FieldName, (name, first, last))))
        return
    windows = windows or (own if values.keys() & {first, last} else [])
    for k in FURTHER:
        windows += _periods(given.get(f"window{k}"))
        if given.keys() & {f"ready{k}", f"latest{k}"}:
            windows += _periods([(given.get(f"ready{k}", 0.0), given.get(f"latest{k}", math.inf))])
    if any(start > end for start, end in windows):
        yield entry.fault(name, "a window ends before it starts", "1:00 on the next day is 25:00")
        return
    opening = [(given.get("open_from", 0.0), given.get("open_until", math.inf))]
    hours = _periods(given.get("hours")) or [(0.0, math.inf)]
    windows = _overlap(windows or own, _overlap(_periods(opening), hours))
    if not (windows := _merged(windows)):
        yield entry.fault(name, "no time lies both in its window and in its opening hours")
        return
    gaps = tuple((early[1], late[0]) for early, late in pairwise(windows))
    if gaps and role != "stores":
        what = say("{} has {} periods", FieldName(name), len(windows))
        yield entry.fault(name, what, "it can have only one")
        return
    values[first], values[last] = windows[0][0], windows[-1][1]
    if gaps and isinstance(closed := values.get("closed", ()), tuple):
        values["closed"] = closed + gaps


def _periods(value: object) -> list[_Period]:
    return list(value) if isinstance(value, tuple | list) else []


def _overlap(ones: list[_Period], others: list[_Period]) -> list[_Period]:
    shared = ((max(a[0], b[0]), min(a[1], b[1])) for a in ones for b in others)
    return [(start, end) for start, end in shared if start <= end]


def _merged(periods: list[_Period]) -> list[_Period]:
    return Store("", closed=tuple(periods)).closed_periods()
