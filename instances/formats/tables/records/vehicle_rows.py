"""A fleet with a row for each vehicle, not for each type."""

import re
from collections.abc import Sequence

from instances import limits
from instances.checking.draft import Draft, Entry, Unreadable
from instances.errors import shown
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.heading_words import notions_of

_OF_NUMBERS = {"vehicle", "number", "id", "unit"}
_ANSWERS = {
    **dict.fromkeys(["yes", "y", "true", "x", "ja", "oui", "si", "sí"], 1),
    **dict.fromkeys(["no", "n", "false", "nein", "non"], 0),
}
_NUMBERED = re.compile(r"(\D*)\d+")
_PLATE = re.compile(
    r"\d?[A-Z]{1,3}[ -]?(?:[A-Z]{1,2}[ -]?)?\d{2,4}(?:[ -]?[A-Z]{1,3}(?:[ -]?\d{1,4})?)?"
)


def find_names(table: HeadedTable) -> None:
    """Choose the fleet's columns of the name and of the plate, which may be the same."""
    positions = table.positions
    for position in table.ties.get("name", ()):
        notions = notions_of(str(table.header.cell(position)))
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
    """The unread columns that number the vehicles, where names repeat or are those of types."""
    numbers = [k for k, heading in table.unread() if notions_of(heading) <= _OF_NUMBERS]
    numbers = [k for k in numbers if _are_distinct(table, k)]
    if not _are_distinct(table, table.positions["name"]):
        return numbers
    is_open = "type" in notions_of(table.heading("name")) and "count" not in table.positions
    return [k for k in numbers if is_open and has_plates(table, k)]


def has_plates(table: HeadedTable, position: int) -> bool:
    cells = (str(row.cell(position)) for row in table.body)
    return all(map(_PLATE.fullmatch, cells)) and _are_distinct(table, position)


def _are_distinct(table: HeadedTable, position: int) -> bool:
    return len({row.cell(position) for row in table.body}) == len(table.body)


def count_vehicles(draft: Draft, table: HeadedTable, rows: list[Entry]) -> list[Entry]:
    """The fleet's entries, with a count of 1 for each row that names one vehicle and has none."""
    plates = [row.values.pop("plate", None) for row in rows]
    kinds = [row.values.pop("type", None) for row in rows]
    names = [row.values.get("name") for row in rows]
    notions = notions_of(table.heading("name"))
    if "plate" in table.positions:
        if "type" in notions or len(set(names) - {None}) < len(names):
            kinds = [kind or name for kind, name in zip(kinds, names, strict=True)]
            names = [plate or name for plate, name in zip(plates, names, strict=True)]
    elif "count" in table.positions or not _are_single(notions, names, rows):
        return rows
    else:
        plates = names
    for row, name, plate, kind in zip(rows, names, plates, kinds, strict=True):
        if plate is not None:
            row.values["name"] = name
            row.values["count"] = _count(row.values.get("count", 1))
        if isinstance(kind, str) and isinstance(name, str):
            draft.kinds.setdefault(kind, []).append(name)
    by = table.heading("plate" if "plate" in table.positions else "name")
    draft.notes.append(f"{table.grid.name}: each row is one vehicle, by its {shown(by)}")
    return _joined(draft, rows, kinds) if len(rows) > limits.VEHICLE_TYPES else rows


def _count(value: object) -> object:
    """The count of a single vehicle, which may be written as yes or no."""
    return _ANSWERS.get(str(value.raw).lower(), value) if isinstance(value, Unreadable) else value


def _are_single(notions: frozenset[str], names: Sequence[object], rows: list[Entry]) -> bool:
    """Whether rows headed `vehicle` or `id` are single vehicles, and not types.

    They are if their names are plates or a series (`Van 1`, `Van 2`), or if two rows are alike.
    """
    if not notions & {"vehicle", "id"} or "type" in notions:
        return False
    texts = list(map(str, names))
    stems = [match[1].lower() for text in texts if (match := _NUMBERED.fullmatch(text))]
    is_series = len(set(stems)) < len(stems) == len(texts) and stems[0][:3] not in ("", "typ")
    has_twins = len(set(map(_values, rows))) < len(rows)
    return is_series or has_twins or all(map(_PLATE.fullmatch, texts))


def _values(row: Entry) -> str:
    return repr({name: value for name, value in row.values.items() if name not in ("name", "info")})


def _joined(draft: Draft, rows: list[Entry], kinds: Sequence[object]) -> list[Entry]:
    """One type for each group of equal vehicles, as there are too many for a type each."""
    groups: dict[object, list[Entry]] = {}
    for k, (row, kind) in enumerate(zip(rows, kinds, strict=True)):
        groups.setdefault((_values(row), kind) if row.values.get("count") == 1 else k, []).append(
            row
        )
    for first, *others in groups.values():
        first.values |= {"count": 1 + len(others)} if others else {}
    kept = {group[0].values.get("name") for group in groups.values()}
    draft.kinds = {kind: [n for n in names if n in kept] for kind, names in draft.kinds.items()}
    draft.warnings.append(
        f"{draft.tables['vehicles']}: of more than {limits.VEHICLE_TYPES} vehicles, those that are"
        " alike go by the name of the first"
    )
    return [group[0] for group in groups.values()]
