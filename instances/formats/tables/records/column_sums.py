"""Sums in a table: columns that add up, as in `demand=Dry+Chilled`, and a last row of totals."""

import math
import shlex
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from instances import fields
from instances.checking.draft import Unreadable
from instances.checking.notation import Notation
from instances.errors import listed
from instances.fields import Field, is_number
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.heading_words import unit_in
from instances.formats.tables.vocabulary.synonyms import plain
from instances.messages import FieldMeaning, Option, advice, say

_TOTALS = ("total", "totals", "grandtotal", "sum")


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


def ends_in_totals(table: HeadedTable, specs: Mapping[str, Field], role: str) -> bool:
    """Whether the last row holds totals. A store may be called Total, so the sums must fit."""
    is_short = role in ("vehicles", "depots")  # there may be just one, and none is called Total
    if len(table.body) < 3 - is_short or plain(table.body[-1].filled[0]) not in _TOTALS:
        return False
    read = {k: spec for k, spec in specs.items() if spec.since == 1 or k.startswith("demand.")}
    numeric = {name: spec for name, spec in read.items() if spec.kind in ("number", "whole")}
    return any(
        all(
            _adds_up([Notation(mark).read(spec, c) for c in table.cells(k)], is_short or "." in k)
            for k, spec in numeric.items()
        )
        for mark in ".,"
    )


def _adds_up(column: list[object], one_suffices: bool) -> bool:
    *values, total = column
    summands = [value for value in values if fields.is_number(value)]
    if not fields.is_number(total):
        return True
    return (one_suffices or len(summands) > 1) and math.isclose(total, sum(summands), rel_tol=1e-3)
