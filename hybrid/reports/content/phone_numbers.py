"""Finding a phone number among the notes on a store."""

import re
from collections.abc import Mapping
from typing import NamedTuple

_HEADING = re.compile(
    r"phone|\btel|t[eé]l[eé]f|mobil|m[oó]vil|handy|\bcell\b|\bgsm\b", re.IGNORECASE
)
_NUMBER = re.compile(r"(?<![\w+.-])(?:\(?\+|\()?\d(?:[ ()/.-]{0,3}\d){5,14}(?!\w)")
_DATE = re.compile(r"\d\d?[./-]\d\d?[./-]\d{2,4}")
_LEAST_DIGITS = 8  # under another heading, where a postcode or a door code may stand too


class Phone(NamedTuple):
    text: str
    link: str
    """A `tel:` address, with nothing in it but digits and a plus."""


def phone_of(info: Mapping[str, str]) -> Phone | None:
    """The first number under a heading for phones, or else one elsewhere that begins like one."""
    for heading in sorted(info, key=lambda heading: not _HEADING.search(heading)):
        for text in _NUMBER.findall(info[heading]):
            digits = re.sub(r"[^+\d]", "", text.replace("(0)", "") if "+" in text else text)
            is_like_one = digits[0] in "+0" and len(digits) >= _LEAST_DIGITS
            is_other = _DATE.fullmatch(text) or "fax" in heading.lower()
            if _HEADING.search(heading) or (is_like_one and not is_other):
                return Phone(text, f"tel:{digits}")
    return None
