"""Values that hold several things: `van; truck`, `12:00-14:00; 16-17` and `m3: 9; frozen: 40`.

Each may also be a list or a dict, or the text of one, as JSON or Python writes it.
"""

import ast
import json
import re
from collections.abc import Callable, Mapping, Set
from contextlib import suppress
from typing import Any

from instances.checking.draft import Unreadable
from instances.checking.moments import DATE
from instances.errors import shown
from instances.fields import Field, is_number
from instances.messages import say

_EXAMPLES = {
    "names": "names such as van; truck",
    "periods": "periods such as 12:00-14:00; 16:00-17:00",
    "speeds": "times with their factors, such as 7:00 0.6; 9:30 1",
    "curve": "ages in hours with their qualities, such as 2 1; 10 0.6",
    "amounts": "amounts by name, such as m3: 9; frozen: 40",
    "texts": "texts by name, such as address: 1 Mill Lane; phone: 0123",
}
_FACTOR = Field("A factor on speed, or a quality", share=True)
_LONGEST = 20_000
_SEPARATOR = re.compile(r"[;|\n]")
_FURTHER_SEPARATOR = re.compile(r", |&| (?:and|or|und|et|y) |(?<=\d) / (?=\d\d?[:-])")
_DASH = re.compile(r"[-\u2010-\u2015\u2212~]| (?:to|until|till|bis|à|a) ")
_DATE = re.compile(DATE)
_ONE_END = re.compile(
    r"(?:(before|by|until|bis|vor|avant)|after|from|ab|nach|après) (\d[\d:.h]*(?: ?[a-z.]+)?)", re.I
)
_RESPELT = [
    (re.compile(pattern, re.IGNORECASE), spelling)
    for pattern, spelling in {
        r"^(?:between|zwischen|entre) (.{1,12}) (?:and|und|et|y) ": r"\1-",
        r"^(?:from|von|de) (?=.{1,12}(?:-| (?:to|until|till|bis|à|a) ))": "",
        r"^[a-z ]{1,20}\((\d[^()]*)\)$": r"\1",  # Morning (7:00-9:00)
        r"^(\d\d?:\d\d) ?/ ?(?=\d\d?:\d\d$)": r"\1-",
        r"(:\d\dz?)[-/](?=\d{4}-)": r"\1 - ",  # an interval of ISO 8601
    }.items()
]
_EVENING = 16
_EARLY = re.compile(r"[1-5]([.,:]\d\d)?|6([.,:]00)?")
_NAMED = re.compile(r"\s*\{|(?!\s*\d+:\d\d)[^:=]+[:=]")
_HALF_OF_DAY = re.compile(r"(\d{1,2})\b.*?([ap])\.? ?m\.?", re.IGNORECASE)


def read_list(
    field: Field, raw: object, read: Callable[[Field, Any], object], afternoons: bool = False
) -> object:
    """The whole value or an `Unreadable`, with each item read by `read`."""
    rows = _rows(field, raw)
    if rows is None:
        as_structure = field.objection(raw) if isinstance(raw, list | Mapping) else None
        return Unreadable(raw, as_structure or f"it must be {_EXAMPLES[field.kind]}")
    specs = field.item, _FACTOR if field.kind in ("speeds", "curve") else field.item
    items = [list(map(read, specs, row)) for _, row in rows]
    for item in (item for row in items for item in row):
        if isinstance(item, Unreadable):
            return Unreadable(raw, say("{} in it cannot be read: {}", shown(item.raw), item.remedy))
    value: object
    if field.by_name:
        value = {name: row[0] for (name, _), row in zip(rows, items, strict=True)}
    else:
        value = tuple(row[0] if field.kind == "names" else tuple(row) for row in items)
    if field.wraps:
        ends = [afternoons and _EARLY.fullmatch(str(row[1])) for _, row in rows]
        periods = zip(items, ends, strict=True)
        value = tuple(_after_noon(*row) if is_pm else _overnight(*row) for row, is_pm in periods)
    objection = field.objection(value)
    return Unreadable(raw, objection) if objection else value


def items_of(field: Field, raw: object) -> list[Any]:
    """The single values in a value, as they are written."""
    if field.by_product and names_amounts(raw):
        return items_of(field.as_amounts, raw)
    if not field.is_list:
        return [raw]
    return [item for _, row in _rows(field, raw) or () for item in row]


def names_amounts(raw: object) -> bool:
    """Whether the value has the form of `milk: 3`, and not that of a number or a time."""
    return bool(_NAMED.match(raw)) if isinstance(raw, str) else isinstance(raw, Mapping)


def amount_names(field: Field, raw: object) -> list[str]:
    return [name for name, _ in _rows(field, raw) or () if isinstance(name, str)]


def split_names(text: str) -> list[str]:
    """Split a list of names at `;`, `|` or line breaks, or at commas if it has none of those."""
    return _stripped(_SEPARATOR.split(text) if _SEPARATOR.search(text) else text.split(","))


def _rows(field: Field, raw: Any) -> list[tuple[Any, list[Any]]] | None:
    """Each name, each period, or each amount with its name; None if that is not the form."""
    if isinstance(raw, str):
        raw = _parsed(field, raw.strip()) if len(raw) <= _LONGEST else None
    if field.by_name:
        return [(k, [v]) for k, v in raw.items()] if isinstance(raw, Mapping) else None
    if field.kind == "names" and is_number(raw):
        raw = [raw]
    if isinstance(raw, Set):
        raw = sorted(raw, key=str)
    if not isinstance(raw, list | tuple):
        return None
    if field.kind == "names":
        return [(None, [name]) for name in raw]
    if field.wraps and len(raw) == 2 and not isinstance(raw[0], list | tuple):
        raw = [raw]
    is_pairs = all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in raw)
    return [(None, list(pair)) for pair in raw] if is_pairs else None


def _parsed(field: Field, text: str) -> object:
    if text.startswith(("[", "{", "(")):
        for parse in (json.loads, ast.literal_eval):
            with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                return parse(text)
    if field.kind == "names":
        return split_names(text) or None
    for pattern, spelling in _RESPELT if field.kind == "periods" else ():
        text = pattern.sub(spelling, text)
    pieces = _stripped([p for t in _SEPARATOR.split(text) for p in _FURTHER_SEPARATOR.split(t)])
    if field.kind == "periods":
        return [_period(each) for piece in pieces for each in _parted(piece)] or None
    if field.kind in ("speeds", "curve"):
        return [piece.rsplit(maxsplit=1) for piece in pieces] or None
    pairs = [_stripped(re.split("[:=]", piece)) for piece in pieces]
    is_sound = all(len(pair) == 2 for pair in pairs) and len({p[0] for p in pairs}) == len(pairs)
    return {pair[0]: pair[1] for pair in pairs} if pairs and is_sound else None


def _overnight(start: Any, end: Any) -> tuple[float, float]:
    """The period, ending on the next day if it is like `22:00-2:00`. `9:00-5:00` is a slip."""
    return start, end + 24 if end < start and (start >= _EVENING or end == 0) else end


def _after_noon(start: Any, end: Any) -> tuple[float, float]:
    """`2-4` and `11-2` on a twelve-hour clock."""
    return _overnight(start, end) if start > 13 else (start + 12 * (1 <= start <= end), end + 12)


def may_be_afternoon(field: Field, raw: object) -> bool:
    """Whether the value holds a window such as `2-4`, with nothing to tell night from day."""
    periods = [list(map(str, row)) for _, row in _rows(field, raw) or ()] if field.wraps else []
    return any(all(_EARLY.fullmatch(end) and ":" not in end for end in each) for each in periods)


def _parted(piece: str) -> list[str]:
    """Split several periods at commas. Within a single period, a comma is a decimal mark."""
    return piece.split(",") if len(_DASH.findall(_DATE.sub("", piece))) > 1 else [piece]


def _dated_period(text: str, dates: list[re.Match[str]]) -> list[str]:
    """The two ends of a period in which each has its date, or one date stands before both."""
    if dates[1:]:
        first = _DASH.sub("-", text[: dates[1].start()]).rstrip(" -/")
        return [first, text[dates[1].start() :]]
    times = text[dates[0].end() :].lstrip(" T")
    return [f"{dates[0][0]} {end}" for end in _period(times)]


def _period(text: str) -> list[str]:
    """The ends of a period. In `1-2 PM` both are in the afternoon, but not in `11-2 PM`."""
    if dates := list(_DATE.finditer(text)):
        return _dated_period(text, dates)
    if match := _ONE_END.fullmatch(text):
        return ["0", match[2]] if match[1] else [match[2], "24"]
    ends = [end.strip() for end in _DASH.split(text)]
    if len(ends) == 2 and (end := _HALF_OF_DAY.fullmatch(ends[1])):
        start = re.fullmatch(r"(\d{1,2})(?::\d\d)?", ends[0])
        if start and int(start[1]) <= 12 and int(start[1]) % 12 <= int(end[1]) % 12:
            ends[0] += f" {end[2]}m"
    return ends


def _stripped(texts: list[str]) -> list[str]:
    return [text.strip() for text in texts if text.strip()]
