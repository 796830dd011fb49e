"""A fleet's rows: which are single vehicles, which are available, and their drivers' terms."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from instances import limits
from instances.checking.answers import TICKS, answer, are_ambiguous
from instances.checking.draft import Draft, Entry, Unreadable
from instances.checking.faults import value_faults
from instances.errors import listed, shown
from instances.fields import is_number
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.extra_columns import EXTRAS
from instances.formats.tables.vocabulary.heading_words import notions_of
from instances.messages import FieldName, say
from instances.variants.clock_breaks import UNTIMED

_OF_NUMBERS = {"vehicle", "number", "id", "unit"}
_NUMBERED = re.compile(r"(\D*)\d+")
_PLATE = re.compile(
    r"\d?[A-Z]{1,3}[ -]?(?:[A-Z]{1,2}[ -]?)?\d{2,4}(?:[ -]?[A-Z]{1,3}(?:[ -]?\d{1,4})?)?"
)


def find_names(table: HeadedTable) -> None:
    """Choose the fleet's columns of the name and of the plate, which may be the same."""
    positions = table.positions
    for position in table.ties.get("name", ()):
        notions = notions_of(table.title(position))
        if "plate" in notions or {"vehicle", "id"} <= notions:
            positions["name"] = position
            table.ties.pop("name", None)
    table.refuse_ties("name")
    if "name" in positions:
        notions = notions_of(table.heading("name"))
        if "plate" in notions or notions in ({"vehicle", "id"}, {"vehicle", "number"}):
            positions["plate"] = positions["name"]
        elif "plate" not in positions and (found := _unread_plates(table)):
            positions["plate"] = found[0]
    elif "plate" in positions:
        positions["name"] = positions["plate"]


def _unread_plates(table: HeadedTable) -> list[int]:
    """The unread columns that number the vehicles, where names repeat, run on or are types."""
    numbers = [k for k, heading in table.unread() if notions_of(heading) <= _OF_NUMBERS]
    numbers = [k for k in numbers if _are_distinct(table, k)]
    if not _are_distinct(table, table.positions["name"]):
        return numbers
    if "count" in table.positions:
        return []
    if "type" in notions_of(table.heading("name")):
        return [k for k in numbers if _are_plates(table.column(k))]
    return numbers if _is_series(table.cells("name")) else []


def _are_plates(cells: Sequence[object]) -> bool:
    return all(_PLATE.fullmatch(str(cell)) for cell in cells)


def _are_distinct(table: HeadedTable, position: int) -> bool:
    return len(set(table.column(position))) == len(table.body)


def read_vehicles(draft: Draft, table: HeadedTable, rows: list[Entry]) -> list[Entry]:
    """The fleet's entries, without the extras."""
    kinds = [row.values.pop("type", None) for row in rows]
    are_single = _count_singles(draft, table, rows, kinds)
    draft.faults += _take_out_unavailable(rows)
    if out := [row.values.get("name") for row in rows if row.values.get("count") == 0]:
        draft.notes.append(f"{table.grid.name}: {listed(out)} cannot be used today")
    if are_single and len(rows) > limits.VEHICLE_TYPES:
        rows = _joined(draft, rows, kinds)
    for row in rows:
        given: dict[str, Any] = {}
        draft.faults += value_faults(row, EXTRAS["vehicles"], given)
        row.values = {k: v for k, v in row.values.items() if k not in EXTRAS["vehicles"]}
        draft.faults += [*_fold_overtime(row, given), *_fold_break(draft, row, given)]
    return rows


def _count_singles(draft: Draft, table: HeadedTable, rows: list[Entry], kinds: list[Any]) -> bool:
    """If the rows are single vehicles, give each its name and a count of 1, unless it has one."""
    plates = [row.values.pop("plate", None) for row in rows]
    names = [row.values.get("name") for row in rows]
    notions, has_count = notions_of(table.heading("name")), "count" in table.positions
    if any(plates):
        if "type" in notions or len(set(filter(None, names))) < len([*filter(None, names)]):
            kinds[:] = [kind or name for kind, name in zip(kinds, names, strict=True)]
            names = [plate or name for plate, name in zip(plates, names, strict=True)]
    elif has_count or not _are_single(table.heading("name"), names, rows):
        if not has_count and not draft.format and _is_series(names):
            doubt = "{}: {} are types, each unlimited in number; for single vehicles, use {}"
            plate = table.flag("plate", table.positions["name"])
            draft.warnings.append(say(doubt, table.grid.name, listed(names), plate))
        return False
    for row, name, plate, kind in zip(rows, names, plates, kinds, strict=True):
        if name := name or plate or kind:
            row.values["name"] = name
        if plate is not None or not has_count:
            count = row.values.setdefault("count", 1)
            if isinstance(count, Unreadable) and (said := answer(str(count.raw))) is not None:
                row.values["count"] = int(said)
        info = row.values.get("info", {})
        if isinstance(plate, str) and plate not in str(name) and isinstance(info, dict):
            row.values["info"] = {table.heading("plate"): plate, **info}
        if isinstance(kind, str) and isinstance(name, str):
            draft.kinds.setdefault(kind, []).append(name)
            if kind not in name and isinstance(info := row.values.get("info", {}), dict):
                row.values["info"] = {**info, "Type": kind}  # a table of tours may name it
    by = table.heading("plate" if any(plates) else "name")
    draft.notes.append(f"{table.grid.name}: each row is one vehicle, by its {shown(by)}")
    return True


def _are_single(heading: str, names: Sequence[object], rows: list[Entry]) -> bool:
    """Whether rows without a plate are single vehicles, and not types.

    They are if their names are plates or a series (`Van 1`, `Van 2`), or if two rows headed
    `vehicle` or `id` are alike. A plain `name` heads the types of our own files.
    """
    notions = notions_of(heading)
    if heading == "name" or "type" in notions:
        return False
    if notions & {"vehicle", "id"}:
        has_twins = len(set(map(_values, rows))) < len(rows)
        return _is_series(names) or has_twins or _are_plates(names)
    return _is_series(names) and any(re.search(r"\D0*1$", str(name)) for name in names)


def _is_series(names: Sequence[object]) -> bool:
    stems = [match[1].lower() for name in names if (match := _NUMBERED.fullmatch(str(name)))]
    return len(set(stems)) < len(stems) == len(names) and stems[0][:3] not in ("", "typ")


def _take_out_unavailable(rows: list[Entry]) -> Iterator[str]:
    """An empty cell leaves a vehicle available, except in a column of ticks."""
    for name, is_out in (("available", False), ("unavailable", True)):
        cells = [str(row.values.pop(name, "")) for row in rows]
        are_ticks = any(cell.lower() in TICKS for cell in cells)
        for row, cell in zip(rows, cells, strict=True):
            if answer(cell) is None or (cell.lower() in ("o", "t") and are_ambiguous(cells)):
                yield row.bad_value(name, cell, "write yes or no")
            elif (cell or are_ticks) and answer(cell) == is_out:
                row.values["count"] = 0


def _fold_overtime(row: Entry, given: dict[str, Any]) -> Iterator[str]:
    """`overtime_cost` is what an hour costs on top of the wage."""
    if not is_number(wage := row.values.get("duty_cost", 0.0)):
        return
    factor = given.get("overtime_factor")
    whole = given.get("overtime_wage") or (wage * factor if factor else 0)
    if 0 < whole < wage:
        yield row.bad_value("overtime_wage", whole, say("it must be at least the {duty_cost}"))
    elif whole:
        row.values["overtime_cost"] = round(whole - wage, 10)


def _fold_break(draft: Draft, row: Entry, given: dict[str, Any]) -> Iterator[str]:
    """Leave a break on the clock with the draft. A length beside both its ends may lie between."""
    periods = given.get("break_window") or [(given.get("break_start"), given.get("break_end"))]
    (start, end), hours = periods[0], row.values.get("break_hours")
    if (start, end, given.get("break_latest")) == (None, None, None):
        return
    if hours is None and start is not None and end is not None:
        hours = row.values["break_hours"] = round((end - start) % 24, 12)
    if periods[1:] or not is_number(hours):
        what = say("a driver has one break, with its end or its {}", FieldName("break_hours"))
        yield row.fault("break_window" if periods[1:] else "break_hours", what, "give just that")
        return
    first = start or 0.0
    last = given.get("break_latest", first if end is None else end + 24 * (end < first) - hours)
    if last < first - 1e-9:
        yield row.fault("break_start", "the break does not fit between its times", "correct them")
    row.values["break_by"] = UNTIMED
    draft.clock_breaks[str(row.values.get("name"))] = first, max(first, last)


def _values(row: Entry) -> str:
    return repr({name: value for name, value in row.values.items() if name not in ("name", "info")})


def _joined(draft: Draft, rows: list[Entry], kinds: Sequence[object]) -> list[Entry]:
    """One type for each group of equal vehicles, as there are too many for a type each."""
    groups: dict[object, list[Entry]] = {}
    for k, (row, kind) in enumerate(zip(rows, kinds, strict=True)):
        key = (_values(row), kind) if row.values.get("count") == 1 else k
        groups.setdefault(key, []).append(row)
    for first, *others in groups.values():
        first.values |= {"count": 1 + len(others), "info": {}} if others else {}
    kept = {group[0].values.get("name") for group in groups.values()}
    draft.kinds = {kind: [n for n in names if n in kept] for kind, names in draft.kinds.items()}
    draft.warnings.append(
        f"{draft.tables['vehicles']}: of more than {limits.VEHICLE_TYPES} vehicles, those that are"
        " alike go by the name of the first"
    )
    return [group[0] for group in groups.values()]
