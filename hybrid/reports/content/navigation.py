"""Links that make a phone navigate or dial. Of the user's texts, only digits go into them."""

import re
from collections.abc import Iterator

from hybrid.reports.content.itinerary import place_of
from instances import Instance

_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="
_PHONE_HEADING = re.compile(r"phone|\btel\b|t[eé]l[eé]f|m[oó][bv]il|handy|\bcell|gsm|rufn", re.I)
_PERSON_HEADING = re.compile(r"[ck]onta[ck]t|driver|fahrer|ansprech", re.I)
_DIGITS = re.compile(
    r"(?<![\w.+/-])(?<!\d:)\(?\+?\d(?:[ ()./-]{0,3}\d){5,7}(?:[ ().-]{0,2}\d){0,8}(?!\w|:\d)", re.A
)
_DATE_OR_HOURS = re.compile(r"\d\d?[./-]\d\d?[./-]\d{2,4}\b(?![.-])|\d\d?\.\d\d ?- ?\d")
_LEAST_DIGITS = 9


def position(instance: Instance, id: str | None) -> str | None:
    """`LAT,LON` of a store or a depot, if it has them."""
    place = place_of(instance, id)
    if place is None or None in (place.lat, place.lon):
        return None
    return f"{place.lat:.6f},{place.lon:.6f}"


def link(instance: Instance, id: str | None) -> str | None:
    at = position(instance, id)
    return at and _DIRECTIONS + at


def with_phones(heading: str, line: str) -> Iterator[tuple[str, str | None]]:
    """The line in pieces, each with its `tel:` link if it is a phone number.

    Unless the heading says so, a number must look like one, and not like an order's or a date.
    """
    end, is_expected = 0, _PHONE_HEADING.search(heading.replace("_", " "))
    for match in _DIGITS.finditer(line):
        number = re.sub(r"\(0\)|[^\d+]" if "+" in match[0] else r"\D", "", match[0])
        is_bare = line.strip().isdigit() and not _PERSON_HEADING.search(heading)
        is_shaped = number[0] in "+0" or re.fullmatch(r"\(?\d{3}\)?[ -]\d{3}[ -]\d{3,4}", match[0])
        is_likely = is_shaped and len(number) >= _LEAST_DIGITS and not is_bare
        if (is_expected or is_likely) and not _DATE_OR_HOURS.match(match[0]):
            yield line[end : match.start()], None
            yield match[0], f"tel:{number}"
            end = match.end()
    yield line[end:], None
