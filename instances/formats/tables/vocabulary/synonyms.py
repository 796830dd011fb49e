"""Which heading stands for which field."""

import re
import unicodedata
from collections.abc import Container, Mapping
from functools import lru_cache
from typing import NamedTuple

from instances import fields
from instances.checking.notation import TIME_UNITS
from instances.fields import Field

Vocabulary = Mapping[str, str]
"""The synonyms of each field. Those after a semicolon count only if there is no better one."""


def vocabulary_of(table: Mapping[str, Field]) -> Vocabulary:
    """The synonyms of the fields, less those such as `sizes` that have a column for each name."""
    return {
        name: field.synonyms
        for name, field in table.items()
        if field.kind not in ("amounts", "texts") and not is_everyday(field)
    }


def is_everyday(field: Field) -> bool:
    """Whether it is of format 3 and named by one word, such as `weight`, that older files use."""
    return field.since > 2 and "_" not in field.name


LEGS: Vocabulary = {
    "from": "origin from_id origin_id source",
    "to": "destination to_id destination_id target",
    **vocabulary_of(fields.MATRICES),
}
STOPS: Vocabulary = {
    "route": "",
    "vehicle_type": "type vehicle",
    "stop": "sequence",
    "id": "store store_id",
    "arrival": "; start",
}

_BRACKETED = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]\W*")
_LAST_WORD = re.compile(r"(.*?)(?:[ _]in)?[ _]([a-z]+)")
_UNITS = "km kmh kph kg t deg m metres meters mi miles mph ms mps"
_LONGEST_HEADING = 80


class Heading(NamedTuple):
    """A heading without its case, spacing and unit, and that unit."""

    word: str
    unit: str | None

    def among(self, words: Container[str]) -> str | None:
        """The one of `words` that the heading spells, with its unit (`max_km`) or without."""
        return next((w for w in (self.word, self.word + (self.unit or "")) if w in words), None)


def plain(text: object) -> str:
    """Only the letters and digits, in lower case."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", str(text)).casefold()))


@lru_cache(1024)
def parse_heading(text: str) -> Heading:
    """Split `Service (min)` or `service_min` into the word and its unit."""
    text = " ".join(unicodedata.normalize("NFKC", text[:_LONGEST_HEADING]).lower().split())
    if match := _BRACKETED.fullmatch(text):
        return Heading(plain(match[1]), plain(match[2]))
    match = _LAST_WORD.fullmatch(text)
    has_unit = match and match[2] in (*TIME_UNITS, *_UNITS.split())
    if match and has_unit and not match[1].endswith("per"):
        return Heading(plain(match[1]), match[2])
    return Heading(plain(text), plain(text) if plain(text) in TIME_UNITS else None)


def column_letter(position: int) -> str:
    """The letters by which a spreadsheet calls the column: A for 0, AA for 26."""
    before, last = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def ranked_words(vocabulary: Vocabulary) -> dict[str, tuple[str, int]]:
    """For each word, its field and its rank. The field's own name has the best rank, 0."""
    return {
        plain(word): (name, rank)
        for name, synonyms in vocabulary.items()
        for rank, words in enumerate([name, *synonyms.split(";")])
        for word in words.split()
    }


_TABLES = (fields.STORE, fields.VEHICLE_TYPE, fields.SETTINGS, fields.PRODUCT)
_VOCABULARIES = (LEGS, STOPS, *map(vocabulary_of, _TABLES))
_KNOWN = {"factor", "shelflife"}.union(*map(ranked_words, _VOCABULARIES))


def is_known_heading(text: str) -> bool:
    """Whether any table has a use for this heading."""
    return parse_heading(text).among(_KNOWN) is not None
