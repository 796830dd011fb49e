"""What a cell's number format adds to its value: leading zeros, a unit, or that it is a time."""

import datetime
import re
import unicodedata
from functools import lru_cache

from instances.checking.units import UNITS, Quantity
from instances.formats.tables.vocabulary.heading_words import time_unit_in

LONGEST_DAYS = 31
"""A date in the first days of a workbook's calendar is a time past 24:00."""
_LONGEST_DURATION = 10_000
"""In days. A longer one is a date with a time, of which the format shows only the time."""
_ZERO_PADDED = re.compile("0{2,20}")
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
# ECMA-376, part 1, 18.8.31: literal text is quoted, escaped, or the symbol of a currency.
_TOKEN = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|[_*].|\[[^\]]*\]|(?i:general|e[+-])|(.)'
)
_SHOWN = re.compile(r"([^\d]*?)-?(\d[\d.,'\s]*)(\D*3?)")
_DAY_WORDS = ("d", "day", "days", "tag", "tage")


def as_shown(number: float, number_format: str | None) -> float | str:
    """An id that is shown as `007` is that text, and 1.5 that is shown as `1.5 t` has that unit."""
    if unit := _unit_of_format(number_format or ""):
        return Quantity.of(number, unit)
    if number % 1:
        return number
    if _ZERO_PADDED.fullmatch(number_format or ""):
        return str(int(number)).zfill(len(number_format or ""))
    return int(number)


def format_behind(number: float, text: str) -> str:
    """A number format that shows the number with the zeros or the unit that the text has."""
    if text.isdigit():
        return "0" * len(text) * text.startswith("0")
    if not (match := _SHOWN.fullmatch(text)):
        return ""
    digits = match[2].strip()
    readings = (
        re.sub(r"\D", "", whole) for whole in (digits, *(digits.rsplit(m, 1)[0] for m in ".,"))
    )
    is_in_full = any(abs(float(whole or 0) - abs(number)) <= 1 for whole in readings)
    return f'0{"" if is_in_full else ","}"{(match[3].strip() or match[1]).replace(chr(34), "")}"'


def as_time(days: float) -> datetime.timedelta:
    return datetime.timedelta(seconds=round(days * 86_400))


def is_duration(days: float, number_format: str | None = "[h]") -> bool:
    """Whether a time cell holds a length of time or a time of day, and not a date."""
    return days < (_LONGEST_DURATION if _ELAPSED.search(number_format or "") else LONGEST_DAYS)


@lru_cache(1024)
def _unit_of_format(number_format: str) -> str | None:
    """The unit of the cell's value, which is a thousandth of the one shown by `0.0,"t"`."""
    words, digits = "", ""
    for token in _TOKEN.finditer(number_format):
        if token[4] == ";":
            break
        is_digit = token[4] and token[4] in "0#?.,%"
        digits += token[4] if is_digit else ""
        words += "" if is_digit else "".join(filter(None, token.groups()))
    word = unicodedata.normalize("NFKC", words).strip(" .()").lower()
    if "%" in digits or not any(map(str.isalpha, word)):
        return None
    if digits.endswith(","):
        return _thousandth(word) if not digits.endswith(",,") else None
    if word in _DAY_WORDS:
        return "d"
    return (word.isalpha() and time_unit_in(word)) or word


def _thousandth(word: str) -> str | None:
    shown = UNITS.get(word)
    alike = (unit for unit in UNITS.values() if shown and unit.measure == shown.measure)
    return next((unit.name for unit in alike if shown and unit.size * 1000 == shown.size), None)
