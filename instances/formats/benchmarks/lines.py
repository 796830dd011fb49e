"""What the benchmark readers share: numbered lines of numbers, and a fleet of unit speed."""

import io
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from instances import fields
from instances.checking.draft import Entry
from instances.checking.notation import Notation, read_plain
from instances.errors import InputError, shown
from instances.fields import Field
from instances.formats.source import Source

_COUNT = Field("How many of something", "whole", name="count", required=True)


class Line(NamedTuple):
    """A line that holds something, without its comment."""

    where: str
    text: str

    def words(self, *names: str) -> dict[str, str]:
        """The words by name, if there is one for each name."""
        words = self.text.split(maxsplit=len(names))
        if len(words) != len(names):
            raise InputError(
                f"{self.where}: expected {len(names)} values ({', '.join(names)}) but found"
                f" {shown(self.text)}; the file is cut off or damaged"
            )
        return dict(zip(names, words, strict=True))

    def whole(self, word: str, what: str) -> int:
        """A word of this line as a whole number."""
        value = Notation().read(_COUNT, word)
        if not isinstance(value, int) or _COUNT.objection(value):
            raise InputError(f"{self.where}: {what} is {shown(word)}; it must be a whole number")
        return value

    def numbers(self) -> np.ndarray:
        try:
            numbers = np.array(self.text.split(), dtype=float)
        except ValueError as error:
            raise InputError(f"{self.where}: expected only numbers ({error})"[:300]) from None
        if not np.isfinite(numbers).all():
            raise InputError(f"{self.where}: every number must be finite in {shown(self.text)}")
        return numbers


class Lines:
    """The lines of a file, one at a time."""

    def __init__(self, source: Source) -> None:
        self._name = source.name
        self._lines = (
            Line(f"{source.name}, line {number}", text)
            for number, raw in enumerate(io.StringIO(source.text, newline=None), start=1)
            if (text := raw.partition("//")[0].strip()) and not text.startswith("#")
        )

    def __iter__(self) -> Iterator[Line]:
        return self._lines

    def take(self, what: str) -> Line:
        if (line := next(self._lines, None)) is None:
            raise InputError(f"{self._name}: the file is cut off before {what}; fetch it again")
        return line

    def finish(self) -> None:
        """Refuse lines beyond those that the file announced."""
        if line := next(self._lines, None):
            raise InputError(
                f"{line.where}: {shown(line.text)} follows the end of the data; check the counts"
            )


def entry(where: str, table: Mapping[str, Field], words: Mapping[str, object]) -> Entry:
    """Those of the words that are fields of the table, read as such."""
    return Entry(where, {k: read_plain(table[k], raw) for k, raw in words.items() if k in table})


def vehicle_type(where: str, number: int, words: Mapping[str, object]) -> Entry:
    """A type that drives one unit of distance in one of time, by default at a cost of one."""
    return entry(
        where, fields.VEHICLE_TYPE, {"name": number, "speed": 1, "cost_per_km": 1, **words}
    )


def depot_and_stores(
    rows: Sequence[tuple[str, Mapping[str, object]]], depots: int = 1
) -> dict[str, list[Entry]]:
    """The first of the located rows as depots, whose windows are their hours, and the rest."""
    return {
        "depots" if depots > 1 else "depot": [_depot(*row) for row in rows[:depots]],
        "stores": [entry(where, fields.STORE, words) for where, words in rows[depots:]],
    }


def _depot(where: str, words: Mapping[str, object]) -> Entry:
    hours = {new: words[old] for old, new in fields.DEPOT_HOURS.items() if old in words}
    return entry(where, fields.DEPOT, {**words, **hours})
