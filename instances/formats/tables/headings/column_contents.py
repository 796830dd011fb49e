"""What kind of values a column holds."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice
from typing import Literal

from instances.checking.answers import DASHES
from instances.checking.lists import items_of
from instances.checking.moments import is_date, is_moment
from instances.checking.notation import Notation, is_clock, numeral, tidy
from instances.fields import Field, is_number
from instances.formats.tables.cells.cell_grid import is_broken
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.vocabulary.extra_columns import ALWAYS, WINDOW, split_position

Content = Literal["empty", "number", "clock", "periods", "date", "position", "text"]

_SAMPLED = 200
_SAYS_NOTHING = (*DASHES, "n/a", "na", "null", "none", "nan", "unlimited")
_NUMBER = Field("Any number", least=-1e15)


def content_of(cells: Iterable[object]) -> Content:
    """The commonest kind of the first cells. One time among numbers or dates makes all times."""
    filled = (c for c in cells if c is not None and str(c).lower() not in _SAYS_NOTHING)
    kinds: Counter[Content] = Counter()
    sample = Counter(islice(filled, _SAMPLED))
    for cell, times in sample.items():
        if not is_broken(cell) and str(cell).lower() not in ALWAYS:
            kinds[_content(cell)] += times
    if sample and not kinds:
        # Failed formulas may stand for a rule, which must not end as mere text.
        return "number" if any(map(is_broken, sample)) else "text"
    if kinds["clock"]:
        kinds["clock"] += kinds.pop("number", 0) + kinds.pop("date", 0)
    return max(kinds, key=lambda kind: (kinds[kind], kind != "text"), default="empty")


def is_zero(cell: object) -> bool:
    text = tidy(cell_name(cell))
    return "0" in text and not text.strip("0.,:e+")


@lru_cache(1 << 15, typed=True)  # a column is looked at many times
def _content(cell: object) -> Content:
    if is_date(cell):
        return "date"
    if is_clock(cell) or is_moment(cell):
        return "clock"
    if _is_numeric(cell):
        return "number"
    ends = items_of(WINDOW, cell)
    if ends and all(is_clock(end) or is_moment(end) or _may_be_time(end) for end in ends):
        return "periods"
    return "position" if split_position(cell) else "text"


def _is_numeric(cell: object) -> bool:
    text = numeral(cell) if isinstance(cell, str) else cell
    return any(is_number(Notation(mark).read(_NUMBER, text)) for mark in ".,")


def _may_be_time(end: object) -> bool:
    """Whether a number can be a time. With over five digits it is a telephone number."""
    return _is_numeric(end) and len(numeral(str(end))) <= 5
