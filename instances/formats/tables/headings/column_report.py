"""How each column of each table was read, for a page that lets the user correct it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from instances.checking.draft import Draft
from instances.fields import Field
from instances.formats.tables.cells.id_matching import cell_text
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.headings.questions import questions, suggestion
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO
from instances.formats.tables.vocabulary.heading_words import time_unit_in, unit_in
from instances.formats.tables.vocabulary.synonyms import column_letter
from instances.messages import file_and_sheet

_SAMPLES = 3
_SAMPLE_LENGTH = 80


@dataclass
class ColumnReport:
    """The tables by role, each with its fields, as far as they were read before any fault."""

    tables: dict[str, tuple[HeadedTable, Mapping[str, Field]]] = field(default_factory=dict)
    draft: Draft | None = None

    def as_dict(self) -> dict[str, Any]:
        tables = [_table(role, table, specs) for role, (table, specs) in self.tables.items()]
        draft = self.draft or Draft.empty("")
        located = [place.as_dict() for place in draft.located]
        days = {"days": draft.days} if draft.days else {}
        return {"tables": tables, "missing": list(draft.missing), "located": located} | days


_CURRENT: ContextVar[ColumnReport | None] = ContextVar("column report", default=None)


@contextmanager
def recording() -> Iterator[ColumnReport]:
    """A report of the tables that this thread reads within the block, even if reading fails."""
    report = ColumnReport()
    token = _CURRENT.set(report)
    try:
        yield report
    finally:
        _CURRENT.reset(token)


def record(role: str, table: HeadedTable, specs: Mapping[str, Field]) -> None:
    if report := _CURRENT.get():
        report.tables[role] = table, specs


def record_draft(draft: Draft) -> None:
    if report := _CURRENT.get():
        report.draft = draft


def _table(role: str, table: HeadedTable, specs: Mapping[str, Field]) -> dict[str, Any]:
    file, sheet = file_and_sheet(table.grid.name)
    asked = questions(table, role)
    return {
        "role": role,
        "name": table.grid.name,
        "file": file,
        "sheet": sheet,
        "header_row": table.header.number,
        "rows": len(table.body),
        "fields": [{"name": k, "meaning": v.meaning} for k, v in specs.items() if k != INFO],
        "columns": [_column(table, k, k in asked) for k in table.filled_columns()],
    }


def _column(table: HeadedTable, position: int, is_question: bool) -> dict[str, Any]:
    heading = table.title(position)
    cells = dict.fromkeys(table.filled(position))
    measure = unit_in(heading, "weight", "volume", "distance", "speed")
    unit = measure.name if measure else time_unit_in(heading)
    name = table.address_parts.get(position) or table.meaning(position) or IGNORE
    return {
        "index": position,
        "letter": column_letter(position),
        "heading": heading,
        "called": table.called(position),
        "samples": [cell_text(cell)[:_SAMPLE_LENGTH] for cell in islice(cells, _SAMPLES)],
        "field": INFO if name.partition(".")[0] == INFO else name,
        "unit": None if name in (IGNORE, INFO) else unit,
        "chosen": position in table.chosen,
        "doubt": table.reasons.get(position),
        "question": is_question,
        "suggestion": suggestion(table, position) if is_question else None,
    }
