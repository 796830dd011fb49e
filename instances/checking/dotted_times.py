"""Whether `6.30` is half past six or decimal hours. The times beside it often tell."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from instances.checking.notation import is_clock, tidy
from instances.fields import is_number

_DOTTED = re.compile(r"(\d+)(?:[.,](\d+))?")
_LAST_HOUR = 48
_QUARTERS = {15, 30, 45}
_AS_DECIMALS = {25, 50}
"""These are the usual decimal hours, and 6.50 seldom means ten to seven."""


class DottedTimes(NamedTuple):
    """Times that look as on a clock: one `example`, and whether that `is_sure`."""

    example: str
    is_sure: bool


def dotted_times(items: Iterable[object], is_on_clock: bool = False) -> DottedTimes | None:
    """None if these are decimal hours. Their heading or form may say that they are `is_on_clock`.

    A program writes 6.3 and never 6.30, but a spreadsheet drops the zero that was typed.
    """
    minutes: dict[int, str] = {}
    is_padded = is_short = False
    for item in items:
        text = tidy(item) if isinstance(item, str) else f"{item:.12g}" if is_number(item) else ""
        is_on_clock |= is_clock(item) or "uhr" in str(item).lower()
        if not (match := _DOTTED.fullmatch(text)):
            continue
        hours, digits = match[1], match[2] or ""
        if int(hours) > _LAST_HOUR or digits[2:] or digits[:1] > "5":
            return None
        minutes.setdefault(int(digits.ljust(2, "0")), text)
        is_padded |= bool(digits[1:]) and (digits[1] == "0" or bool(re.match(r"0\d", hours)))
        is_short |= len(digits) == 1 and isinstance(item, str)
    telling = [each for each in minutes if each and each not in _AS_DECIMALS]
    telling.sort(key=lambda each: each not in _QUARTERS)
    is_round = not any(each % 5 for each in minutes)
    if not telling or not (is_round or is_on_clock) or not (is_padded or telling[0] in _QUARTERS):
        return None
    is_usual = is_round and not is_short and _AS_DECIMALS.isdisjoint(minutes)
    is_sure = (is_padded and is_on_clock) or (is_usual and (is_padded or is_on_clock))
    return DottedTimes(minutes[telling[0]], is_sure and not is_short)
