"""Columns that are kept as `info`: an address for its look-up, and text for the run sheets."""

from instances import limits
from instances.checking.address_parts import PARTS, part_of
from instances.checking.draft import Entry
from instances.formats.tables.cells.cell_grid import is_broken
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.column_choices import INFO
from instances.formats.tables.vocabulary.heading_words import MEASURES, notions_of
from instances.formats.tables.vocabulary.synonyms import column_letter, plain

_LABELS = {"contact", "id", "number", "name", "address"}
"""The notions of headings whose numbers are kept as text."""
_BARE_NUMBERS = ("no", "nr", "n", "num", "number", "nummer", "numero", "número", "house")


def keep_texts(table: HeadedTable) -> None:
    """Label as `info` the unread columns that hold no amounts."""
    for k in table.filled_columns():
        if not table.meaning(k) and (content := table.content(k)) != "empty":
            notions = notions_of(table.title(k))
            is_amount = k in table.reasons or (notions & {*MEASURES} and not notions & {"id"})
            if content != "number" or (notions & _LABELS and not is_amount):
                table.take(k, INFO)
                table.kept.add(k)


def add_info(table: HeadedTable, entries: list[Entry]) -> None:
    """Put the cells of the `info` columns into the entries, by heading. Errors are left out."""
    for position in sorted(k for k, label in table.labels.items() if label == INFO):
        name = table.title(position) or f"column {column_letter(position)}"
        for entry, row in zip(entries, table.body, strict=True):
            cell, held = row.cell(position), entry.values.get(INFO, {})
            if cell is not None and not is_broken(cell) and isinstance(held, dict):
                key = f"{name} ({column_letter(position)})" if name in held else name
                text = cell_name(cell).removesuffix(" 00:00:00")
                entry.values[INFO] = held | {_cut(key): _cut(text)}


def _cut(text: str) -> str:
    return text.encode(errors="replace").decode()[: limits.TEXT_LENGTH]


def bare_house_number(table: HeadedTable) -> int | None:
    """A column such as `No.` that follows one of streets, most of which have no number."""
    headings = [cell_name(cell) for cell in table.header.cells]
    if "house_number" in table.positions or "house_number" in map(part_of, headings):
        return None
    for at, heading in enumerate(headings[1:], start=1):
        is_street = part_of(headings[at - 1]) in ("street", "address")
        is_street |= table.positions.get("street") == at - 1
        if is_street and plain(heading) in _BARE_NUMBERS and at not in table.chosen:
            streets = list(map(cell_name, table.column(at - 1)))
            if 2 * sum(any(map(str.isdigit, street)) for street in streets) < len(streets):
                return at
    return None


def claim_address(table: HeadedTable) -> None:
    """Turn the columns that were chosen as parts of an address into `info`."""
    for part in [part for part in PARTS if part in table.positions]:
        table.address_parts[at := table.positions.pop(part)] = part
        table.take(at, INFO)


def keep_address(table: HeadedTable) -> dict[str, str]:
    """Keep the columns with an address's headings too, and return the chosen parts by heading.

    The key `id` says that the ids are addresses.
    """
    for at, heading in table.unread():
        if part_of(heading):
            table.take(at, INFO)
    parts = {table.title(at): part for at, part in table.address_parts.items()}
    of_ids = part_of(table.heading("id")) if "id" in table.positions else None
    return parts | ({"id": of_ids} if of_ids in ("address", "street") else {})
