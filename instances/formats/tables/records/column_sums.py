"""Columns that add up to one field, as in `--columns "demand=Dry+Chilled"`."""

import shlex
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from instances.checking.draft import Unreadable
from instances.errors import listed
from instances.fields import Field, is_number
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.heading_words import unit_in
from instances.messages import FieldMeaning, Option, advice, say


def decimal_sum(one: float, other: float) -> float:
    """The sum in decimals, so that 0.1 and 0.2 make exactly 0.3."""
    return float(Decimal(repr(one)) + Decimal(repr(other)))


def added(spec: Field, held: Any, value: Any) -> Any:
    """The sum of two values, or else the one that is at fault."""
    if held is None:
        return value
    for each in (held, value):
        if not is_number(each) or each < 0:
            return Unreadable(each, "it must be a number") if isinstance(each, dict) else each
    return held + value if spec.kind == "whole" else decimal_sum(held, value)


def sum_faults(table: HeadedTable, name: str, spec: Field) -> Iterator[str]:
    titles = [table.title(k) for k in (table.positions[name], *table.addends[name])]
    units = filter(None, (unit_in(title, "weight", "volume") for title in titles))
    what = say("{} cannot be added up to {}", listed(titles), FieldMeaning(name))
    if spec.kind not in ("number", "whole", "duration"):
        yield table.fault(what, "only amounts, costs and durations can")
    elif len({unit.measure for unit in units}) > 1:
        yield table.fault(what, "one is a weight and another a volume")


def offer_sum(table: HeadedTable) -> str:
    """For orders without a demand: the option that adds up their columns of weights."""
    parts = [table.called(k) for k in table.unread_numbers() if unit_in(table.title(k), "weight")]
    option = Option(f"--columns {shlex.quote('demand=' + '+'.join(parts))}", "demand")
    return advice(", or add up columns with {}", option) if parts[1:] else ""
