"""The one error that bad input raises, and the wording that its messages share."""

import datetime as dt
import difflib
import math
import re
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from instances.messages import Fault, Message, Value, as_fault, joined, say

_FAULTS_SHOWN = 200
_NAMES_SHOWN = 8
_VALUES_APART = 3
_RECORD = re.compile(r"(row |\[)(\d+)")
_VALUE = re.compile(r"""'[^']*'|"[^"]*"|-?\b\d[\d.,:e+]*""")
_BRIEF = reprlib.Repr()
_BRIEF.maxstring = _BRIEF.maxother = 60
_BRIEF.maxlevel = 2


class InputError(ValueError):
    """Input that cannot be used. Each of its `faults` names the file, the entry and the cause."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = tuple(map(as_fault, faults))

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return self.faults[0]
        lines = [f"the input has {len(self.faults):,} faults:"]
        lines += [f"  - {fault}" for fault in self.faults[:_FAULTS_SHOWN]]
        if len(self.faults) > _FAULTS_SHOWN:
            lines.append(f"  and {len(self.faults) - _FAULTS_SHOWN:,} more")
        return "\n".join(lines)


def refuse(faults: Iterable[str]) -> None:
    """Raise one error for all the faults, if there are any."""
    if found := by_cause(faults):
        raise InputError(*found)


def by_cause(messages: Iterable[str]) -> list[str]:
    """The messages, with one for all the rows of a column that are wrong in the same way.

    It is that of the first row, and has the others as `alike`. A few different values stay apart.
    """
    causes: dict[object, list[Any]] = {}
    for text in dict.fromkeys(messages):
        causes.setdefault(_cause(text), []).append(text)
    found: list[str] = []
    for first, *others in causes.values():
        is_same = others and all(fault.what == first.what for fault in others)
        if len(others) < _VALUES_APART and not is_same:
            found += [first, *others]
            continue
        places = [match for fault in others if (match := _RECORD.search(fault.where))]
        noun = ("row", "rows") if places[0][1] == "row " else ("entry", "entries")
        numbers = listed([int(place[2]) for place in places])
        what = say("{} (likewise in {} {})", first.what, noun[len(places) > 1], numbers)
        found.append(fault := Fault(first.where, what, first.remedy, first.cell, first.record_id))
        fault.alike = tuple(others)
    return found


def _cause(text: str) -> object:
    """What a fault has in common with those of other rows: its column, and all but its values."""
    if not isinstance(text, Fault) or text.alike or not _RECORD.search(text.where):
        return text
    place = _RECORD.sub("", text.where.partition(" (id ")[0]), text.cell and text.cell.column
    return place, _VALUE.sub("", text.what), re.sub(r"\d+", "", text.remedy)


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, str):
        return _BRIEF.repr(str(value))
    if isinstance(value, dt.date | dt.time | dt.timedelta):
        return _as_on_clock(value)
    return Value(
        f"{value:.12g}" if isinstance(value, float) else _BRIEF.repr(value), _in_cell(value)
    )


def listed(names: Sequence[object]) -> str:
    """The first few of many values."""
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return Message(joined(", ", map(shown, names[:_NAMES_SHOWN])), more)


def nearest(word: str, known: Iterable[str], kind: Callable[[str], str] = str) -> str:
    """The remedy for an unknown word: the known one that is most like it, or all of them.

    `kind` is the sort of term that the known words are, if they are not the user's own.
    """
    choices, typed = list(known), word[:60].lower()
    if close := difflib.get_close_matches(typed, choices, n=1):
        return say("did you mean {}?", kind(f"'{close[0]}'"))
    best = difflib.get_close_matches(typed, choices, n=1, cutoff=0)[0]
    return say("the nearest is {}, out of {}", kind(f"'{best}'"), joined(", ", map(kind, choices)))


def _as_on_clock(value: dt.date | dt.time | dt.timedelta) -> str:
    """A date or a time as a spreadsheet shows it, with seconds only if it has any."""
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        sign = "-" if value < dt.timedelta() else ""
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    if isinstance(value, dt.datetime):
        return f"{value.date()} {_as_on_clock(value.time())}".removesuffix(" 00:00")
    return f"{value:%H:%M:%S}".removesuffix(":00") if isinstance(value, dt.time) else str(value)


def _in_cell(value: object, depth: int = 2) -> str:
    """As it would be typed into a cell: `van; truck`, `12-14` or `m3: 9`."""
    if isinstance(value, Mapping | list | tuple) and not depth:
        return "..."
    if isinstance(value, Mapping):
        pairs = islice(value.items(), _NAMES_SHOWN)
        return "; ".join(f"{_in_cell(k, 0)}: {_in_cell(v, 0)}" for k, v in pairs) or "empty"
    if isinstance(value, list | tuple):
        items = (_in_cell(item, depth - 1) for item in value[:_NAMES_SHOWN])
        return ("; " if depth > 1 else "-").join(items) or "empty"
    if value is None or isinstance(value, bool):
        return "empty" if value is None else str(value).upper()
    if isinstance(value, float):
        return "unlimited" if value == math.inf else f"{value:.12g}"
    return value[: _BRIEF.maxstring] if isinstance(value, str) else _BRIEF.repr(value)
