"""House numbers with letters, lists and ranges, as people and maps write them."""

import re
from functools import lru_cache

_LETTER = r"(?:bis(?! ?\d)|ter|[a-z])(?![^\W\d_]|['\u2019])"
_ONE = rf"\d{{1,5}}(?!\d)(?: ?{_LETTER}|-{_LETTER})?"
_BETWEEN = r" ?(?:[-\u2013/+&;]|bis|to|und|and|u\.) ?"
NUMBER = rf"{_ONE}(?:{_BETWEEN}(?:{_ONE}|{_LETTER})){{0,6}}"
"""The pattern of `12`, `12 a`, `16-18`, `8+8a` and `3a-c`."""
_WIDEST_RANGE = 60
_NEIGHBOURS = 4
"""`9/11` is two houses, while `11/3` is one house or a flat."""


@lru_cache(4096)
def houses_in(number: str) -> tuple[str, ...]:
    """The single numbers that a text stands for: `2`, `4` and `6` for `2-6`."""
    text = re.sub(r"(?<=[\d ])(?:bis|to)(?= ?\d)|\u2013", "-", number.casefold())
    houses: list[str] = []
    for item in re.split(r"[,;+&]|und|and|u\.", text.replace(" ", "")):
        if re.fullmatch("[a-z]", item) and houses:
            item = f"{leading_number(houses[-1])}{item}"
        houses += _expanded(re.sub(r"^0+(?=\d)|(?<=\d)-(?=[a-z]$)", "", item)) if item else []
    return tuple(dict.fromkeys(houses))


def leading_number(house: str) -> int | None:
    match = re.match(r"\d{1,6}", house)
    return int(match[0]) if match else None


def _expanded(item: str) -> list[str]:
    if letters := re.fullmatch(r"(\d+)([a-z])([-/])\1?([a-z])", item):
        number, first, sign, last = letters.groups()
        between = map(chr, range(ord(first), ord(last))) if sign == "-" else [first]
        return [number + letter for letter in (*between, last)]
    if not (ends := re.fullmatch(r"((\d{1,6})[a-z]?)([-/])((\d{1,6})[a-z]?)", item)):
        return [item]
    low, high = int(ends[2]), int(ends[5])
    if not 0 <= high - low <= (_WIDEST_RANGE if ends[3] == "-" else _NEIGHBOURS):
        return [item]
    step = 1 if (high - low) % 2 else 2
    inner = range(low + step, high, step) if ends[3] == "-" else ()
    return [ends[1], *map(str, inner), ends[4]]
