"""Columns that no field has taken, whose text is kept as `info` for the run sheets."""

from instances import limits
from instances.checking.draft import Entry
from instances.formats.tables.cells.cell_grid import is_broken
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.column_choices import INFO
from instances.formats.tables.vocabulary.heading_words import MEASURES, notions_of
from instances.formats.tables.vocabulary.synonyms import column_letter

_LABELS = {"contact", "id", "number", "name", "address"}
"""The notions of headings whose numbers are kept as text."""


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
