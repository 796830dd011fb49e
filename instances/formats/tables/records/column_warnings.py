"""Unread columns that bear on the plan, though no field could take them."""

import re
from collections.abc import Iterator

from instances.checking.units import UNITS
from instances.errors import listed
from instances.formats.tables.headings.column_contents import Content
from instances.formats.tables.vocabulary.heading_words import MEASURES, notions_of
from instances.messages import FieldMeaning, say

_OF_TIMES = {"time", "hours", "duration", "window", "shift", "service", "break", "start", "end"}
_OF_DAYS = {"date", "delivery", "due", "ship", "dispatch", *_OF_TIMES}
_WEEKDAY = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?")
_AREAS = re.compile(r"\b(zone|region|district|territor|gebiet|secteur|zona)", re.I)
_COMPARTMENTS = re.compile(r"compartment|compartiment|kammer", re.I)
_NO_DELIVERIES = {
    r"pick[ -]?up|collect(ion)?|abholung": "are planned as deliveries; head their loads pickup",
    r"cancell?ed|storniert|on hold": "are planned too; delete them",
}


def doubts(role: str, heading: str, content: Content, texts: set[str]) -> Iterator[str]:
    """Warnings about a column, with remedies. `texts` are its distinct cells, in lower case."""
    notions = notions_of(heading)
    if content == "date" or all(map(_WEEKDAY.fullmatch, texts)):
        yield from _of_days(notions, texts)
    elif role == "vehicles" and _COMPARTMENTS.search(heading):
        remedy = say("give each compartment a column such as {}", FieldMeaning("limits.cold"))
        yield say("a load may use the whole vehicle; {}", remedy)
    elif (
        role == "vehicles" and content == "text" and ("needs" in notions or _AREAS.search(heading))
    ):
        yield say(
            "any vehicle may serve any store; name those that may in the orders' {allowed_types},"
            " or give the orders {needs} and the fleet {features}"
        )
    elif content == "text":
        yield from _of_words(role, texts)
    elif role == "depots" and content == "number" and notions & {"capacity", "max", *MEASURES}:
        yield "a depot has no limit of its own; limit its vehicles"


def _of_days(notions: frozenset[str], days: set[str]) -> Iterator[str]:
    if len(days) > 1 and notions <= _OF_DAYS:
        remedy = "keep the rows of one day"
        yield f"it holds {len(days)} days, and all rows are planned for one; {remedy}"
    elif "window" in notions and "date" not in notions:
        # A spreadsheet turns 7-9 into a date.
        yield "it holds days without times; write these as 7:00"


def _of_words(role: str, texts: set[str]) -> Iterator[str]:
    # Single letters are more often sizes, such as M and L.
    units = {UNITS[text].name for text in texts & UNITS.keys() if text[1:] or text == "t"}
    if len(units) > 1:
        yield f"it has the units {listed(sorted(units))}; write each behind its number, as in 2 t"
    for words, remedy in _NO_DELIVERIES.items() if role == "stores" else ():
        if found := sorted(text for text in texts if re.fullmatch(words, text)):
            yield f"rows that say {listed(found)} {remedy}"
