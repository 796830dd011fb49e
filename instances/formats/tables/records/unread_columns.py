"""Columns that no field has taken. Text is kept as `info`, and what may be a rule is warned of."""

import re
from collections.abc import Iterator

from instances import limits
from instances.checking.draft import Entry
from instances.formats.tables.cells.cell_grid import is_broken
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.headings.column_contents import Content
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.records.column_warnings import doubts
from instances.formats.tables.records.vehicle_rows import has_plates
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO
from instances.formats.tables.vocabulary.heading_phrases import phrases_for, readings
from instances.formats.tables.vocabulary.heading_words import MEASURES, notions_of
from instances.formats.tables.vocabulary.synonyms import column_letter
from instances.messages import FieldMeaning, Option, say

_LOADS = {*MEASURES, "load", "quantity", "capacity", "space"}
_TIMES = {"time", "hours", "duration", "window", "shift", "service", "break", "start", "end"}
_LABELS = {"contact", "id", "number", "name", "address"}
"""The notions of headings whose numbers are kept as text for the driver."""
_BY_NOTION = {
    "stores": [
        ({"pickup"}, "pickup"),
        (_LOADS, "sizes.{}"),
        ({"start"}, "ready"),
        ({"end", "due"}, "latest"),
        (_TIMES, "service"),
        ({"max", "allowed", "needs"}, "allowed_types"),
        ({"priority"}, "skip_cost"),
    ],
    "vehicles": [
        ({"variable"}, "cost_per_km"),
        ({"cost", "wage"}, "hire_cost"),
        ({"speed"}, "speed"),
        (_LOADS, "limits.{}"),
        ({"distance", "range", "radius"}, "max_km"),
        ({"break"}, "break_hours"),
        ({"start"}, "shift_start"),
        ({"end"}, "shift_end"),
        (_TIMES, "max_hours"),
        ({"trips"}, "max_trips"),
        ({"stops"}, "max_stops"),
        ({"available", "count", "number"}, "count"),
        ({"max"}, "limits.{}"),
    ],
    "depots": [({"start"}, "opens"), (_TIMES, "closes")],
}
_OF_CLOCKS = {
    "stores": ("ready", "latest", "window"),
    "vehicles": ("shift_start", "shift_end", "shift_window"),
    "depots": ("opens", "closes", "hours"),
}
_OF_TEXTS = {
    "stores": [
        ({"window", "time", "shift"}, "window"),
        ({"needs", "allowed", "vehicle"}, "allowed_types"),
    ],
    "vehicles": [
        ({"shift", "window"}, "shift_window"),
        ({"available", "status"}, "count"),
        ({"return"}, "end"),
    ],
}
_CLOCK_IN_TEXT = re.compile(r"(?<![\d:])\d\d?(:[0-5]\d| ?[ap]m\b)|\dt\d{4}")
_REMARKS = re.compile(r"note|remark|comment|instruction|hinweis|bemerk|descri|url|link", re.I)
_OF_COUNTS = {"vehicle", "driver", "fleet", "max", "owned", "stock"}


def settle_unread(table: HeadedTable, role: str, keeps_info: bool) -> None:
    """Give each unread column a warning, or the label `info`, or both."""
    for position in table.filled_columns():
        content = table.content(position)
        if table.meaning(position) or content == "empty":
            continue
        heading = cell_name(table.header.cell(position))
        if position not in table.reasons:
            _suspect(table, role, position, heading, content)
        notions = notions_of(heading)
        is_label = notions & _LABELS and position not in table.reasons
        if keeps_info and role in ("stores", "depots") and (content != "number" or is_label):
            table.take(position, INFO)


def add_info(table: HeadedTable, entries: list[Entry]) -> None:
    """Put the cells of the `info` columns into the entries, by heading. Errors are left out."""
    for position in sorted(k for k, label in table.labels.items() if label == INFO):
        name = cell_name(table.header.cell(position)) or f"column {column_letter(position)}"
        for entry, row in zip(entries, table.body, strict=True):
            cell, held = row.cell(position), entry.values.get(INFO, {})
            if cell is not None and not is_broken(cell) and isinstance(held, dict):
                key = f"{name} ({column_letter(position)})" if name in held else name
                entry.values[INFO] = held | {_cut(key): _cut(_text(cell))}


def _text(cell: object) -> str:
    return cell_name(cell).removesuffix(" 00:00:00")


def _cut(text: str) -> str:
    return text.encode(errors="replace").decode()[: limits.TEXT_LENGTH]


def _suspect(table: HeadedTable, role: str, position: int, heading: str, content: Content) -> None:
    ignoring = table.flag(IGNORE, position)
    texts = {_text(row.cell(position)).lower() for row in table.body} - {""}
    if doubt := next(doubts(role, heading, content, texts), None):
        table.reasons[position] = say("{}, or use {}", doubt, ignoring)
    elif content == "date":
        return
    elif field := table.misspelt(position) or next(_likely(table, role, position, content), None):
        if role == "stores" and field in _OF_CLOCKS[role] and _has_window(table, field):
            field += "2"
        table.suggestions[position] = field
        kind, _, name = field.partition(".")
        reading = table.flag(field, position)
        if other := {"sizes": f"limits.{name}", "limits": f"sizes.{name}"}.get(kind):
            reading = Option(f"{reading},{other}=HEADER", field, other)
        reason = "if it holds {}, use {}; if it is no rule, {}"
        table.reasons[position] = say(reason, FieldMeaning(field), reading, ignoring)


def _has_window(table: HeadedTable, field: str) -> bool:
    """Whether mapping a column to this field would replace one that the user has twice."""
    return (
        field in table.positions
        and f"{field}2" not in table.positions
        and (
            field == "window"
            or sum(table.content(k) == "clock" for k in table.filled_columns()) > 3
        )
    )


def _likely_of_text(table: HeadedTable, role: str, position: int, heading: str) -> Iterator[str]:
    """The fields that a column of text may hold, such as times in an unknown notation."""
    notions, (start, end, both) = notions_of(heading), _OF_CLOCKS[role]
    texts = [cell_name(row.cell(position)).lower() for row in table.body]
    is_timed = any(map(_CLOCK_IN_TEXT.search, texts)) and not _REMARKS.search(heading)
    if is_timed and (notions & _TIMES or not notions & _LABELS):
        yield start if "start" in notions else end if "end" in notions else both
    yield from (field for words, field in _OF_TEXTS.get(role, ()) if notions & words)
    is_uncounted = role == "vehicles" and not {"plate", "count"} & table.positions.keys()
    is_id = (
        notions & {"id", "plate"}
        and not notions & {"type", "depot"}
        and len({*texts}) == len(texts)
    )
    if is_uncounted and (is_id or has_plates(table, position)):
        yield "plate"


def _likely(table: HeadedTable, role: str, position: int, content: Content) -> Iterator[str]:
    """The fields that an unread column may hold, the likeliest first."""
    heading = cell_name(table.header.cell(position))
    notions = notions_of(heading)
    if role not in _OF_CLOCKS:
        return
    if content in ("clock", "periods") and (notions & _TIMES or not notions & _LABELS):
        start, end, both = _OF_CLOCKS[role]
        if content == "periods":
            yield both
        else:
            yield start if notions & {"start", "departure"} else end
    elif content == "text":
        yield from _likely_of_text(table, role, position, heading)
    elif content == "number" and not (notions & {"contact", "id", "lat", "lon"}):
        if "fuel" in notions and "cost" not in notions:
            return
        if role == "vehicles" and heading and notions <= _OF_COUNTS:
            yield "count"
        phrases = [p for p in phrases_for(table.vocabulary) if "text" not in p.contents]
        yield from (p.field for p, _ in readings(heading, phrases) if "number" in p.contents)
        measure = next((each for each in MEASURES if each in notions), "load")
        yield from (field.format(measure) for words, field in _BY_NOTION[role] if notions & words)
