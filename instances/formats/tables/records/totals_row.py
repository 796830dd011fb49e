"""A last row of totals, which is no record."""

import math
from collections.abc import Mapping

from instances import fields
from instances.checking.notation import Notation
from instances.fields import Field
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.synonyms import plain

_TOTALS = ("total", "totals", "grandtotal", "sum")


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
