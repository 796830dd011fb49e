"""Speeds, sizes and times as mappers write them. What cannot be read is 0."""

import re
from functools import lru_cache

_MILE = 1.609344
_NUMBER = re.compile(r"\s*(\d{1,6}(?:[.,]\d+)?)\s*([a-z']*)[\s-]*(\d{1,2}(?:\.\d+)?)?")
_PRIMES = str.maketrans("\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}\N{ACUTE ACCENT}", "'''")
_TONNES = {"kg": 0.001, "st": 0.90718, "lt": 1.01605} | dict.fromkeys(("lb", "lbs"), 0.00045359)
_ZONES = {"urban": 50, "rural": 90, "trunk": 110, "motorway": 130, "living_street": 10}
_ZONES |= {"bicycle_road": 30, "walk": 7, "none": 140}
_NATIONAL = {"nsl_restricted": 30 * _MILE, "nsl_single": 60 * _MILE, "nsl_dual": 70 * _MILE}
_EXCEPTIONS = {
    "urban": {"ar": 40, "be-bru": 30, "by": 60, "ph": 40, "ru": 60, "za": 60},
    "rural": dict.fromkeys(("ca-on", "ch", "dk", "fr", "nl", "no", "ph"), 80)
    | dict.fromkeys(("at", "de", "pl", "za"), 100)
    | {"ar": 110, "be-bru": 70, "be-vlg": 70},
    "trunk": dict.fromkeys(("at", "ch", "nl", "ro"), 100) | {"es": 90},
    "motorway": dict.fromkeys(("by", "no", "ru"), 110)
    | dict.fromkeys(("gb", "uk"), round(70 * _MILE))
    | {"be": 120, "bg": 140, "ch": 120, "ph": 100, "pl": 140},
    "living_street": {"de": 7, "lv": 20, "ru": 20},
}


@lru_cache(maxsize=1024)
def speed_limit(text: str) -> float:
    """Km/h from `50`, `30 mph`, `DE:urban` or `DE:zone30`."""
    country, _, zone = text.lower().split(";")[0].strip().partition(":")
    if not zone:
        country, zone = "", country
    number, unit, _ = _amount(zone.removeprefix("zone").lstrip(":"))
    if number:
        return number * (_MILE if unit == "mph" or country in ("gb", "uk", "us") else 1)
    return _EXCEPTIONS.get(zone, {}).get(country) or _NATIONAL.get(zone) or _ZONES.get(zone, 0)


def in_metres(text: str) -> float:
    number, unit, inches = _amount(text)
    if unit in ("'", "ft", "feet", "foot"):
        return (number + inches / 12) * 0.3048
    if unit == "m":
        return number + inches / 100  # as in 3m50
    return number * {"cm": 0.01, "mm": 0.001, "in": 0.0254}.get(unit, 1)


def in_tonnes(text: str) -> float:
    number, unit, _ = _amount(re.sub(r"(?<=\d)[, ](?=\d{3}\s*(kg|lb))", "", text))
    return number * _TONNES.get(unit, 1)


def in_seconds(text: str) -> float:
    """From minutes, `h:mm`, `h:mm:ss` or `PT1H30M`."""
    if text.isdecimal():
        return 60.0 * int(text)
    match = re.fullmatch(r"(\d+):(\d+)(?::(\d+))?", text)
    match = match or re.fullmatch(r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?", text)
    hours, minutes, seconds = map(float, match.groups("0")) if match else (0, 0, 0)
    return 3600 * hours + 60 * minutes + seconds


def _amount(text: str) -> tuple[float, str, float]:
    """The number, its unit, and any inches after it."""
    if match := _NUMBER.match(text.lower().translate(_PRIMES)):
        return float(match[1].replace(",", ".")), match[2], float(match[3] or 0)
    return 0.0, "", 0.0
