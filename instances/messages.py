"""Faults, warnings and notes as records, which each front end puts in its own words.

A `Message` is a string in the words of the terminal and of Python, so programs and files take it
as any other. It also keeps its `parts`, among which fields, options and values are typed terms.
Another front end, such as the page, passes its words for those terms to `reworded`.

    say("{break_by} is missing; use {}", Option("--set break_by=4", "break_by"))

An f-string or `+` gives a plain string, without the terms. `say` and `joined` keep them.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from string import Formatter
from typing import Any, NamedTuple, Self


class _Text(str):
    """A string with attributes, which are kept when it is sent to another process."""

    def __reduce__(self) -> tuple[Any, ...]:
        return str.__new__, (type(self), str(self)), vars(self)


class Term(_Text):
    """A part of a message that front ends call by different words."""


class FieldName(Term):
    """A field of the user's input, such as `ready` or `sizes.crates`. It may have a heading."""

    @property
    def name(self) -> str:
        """Without the quotes that a message may put around it."""
        return self[1:-1] if self.startswith(("`", "'")) else str(self)


class FieldMeaning(FieldName):
    """A field as the meaning that a column has or could have, for which no heading can stand."""


class Value(Term):
    """A value as a program writes it, with the way to write it `in_cell` of a table."""

    in_cell: str

    def __new__(cls, text: str, in_cell: str) -> Self:
        value = super().__new__(cls, text)
        value.in_cell = in_cell
        return value


class Option(Term):
    """An option as it is typed, such as `--time-unit min`, with the `fields` that it sets."""

    name: str
    argument: str
    fields: tuple[str, ...]

    def __new__(cls, typed: str, *fields: str) -> Self:
        option, match = super().__new__(cls, typed), re.search(r"--([a-z-]+) ?(.*)", typed)
        assert match, typed
        option.name, option.argument, option.fields = match[1], match[2], fields
        return option


class Message(_Text):
    """A text that is made of `parts`: plain strings, terms and other messages."""

    parts: tuple[str, ...]

    def __new__(cls, *parts: str) -> Self:
        message = super().__new__(cls, "".join(parts))
        message.parts = parts
        return message


class Advice(Message):
    """A clause that a front end leaves out if it lacks an option that the clause names."""


class Cell(NamedTuple):
    """A place in a table. The row is numbered as the user sees it, and the column from 0."""

    file: str
    sheet: str | None
    row: int
    column: int | None

    @classmethod
    def of(cls, table: str, row: int, column: int | None = None) -> Self:
        """`table` is the name of a file, or of a sheet as messages give it."""
        return cls(*file_and_sheet(table), row, column)


class Fault(Message):
    """Where something is wrong, what is wrong, and the remedy. It reads `where: what; remedy`.

    A fault of a table may know its `cell`, and that of a store or a depot its `record_id`.
    """

    where: str
    what: str
    remedy: str
    cell: Cell | None
    record_id: str | None
    alike: tuple["Fault", ...] = ()
    """The same fault in further rows, for which this one stands."""

    def __new__(
        cls,
        where: str,
        what: str,
        remedy: str = "",
        cell: Cell | None = None,
        record_id: str | None = None,
    ) -> Self:
        before = (where, ": ") if where else ()
        fault = super().__new__(cls, *before, what, Advice("; ", remedy) if remedy else "")
        fault.where, fault.what, fault.remedy = where, what, remedy
        fault.cell, fault.record_id = cell, record_id
        return fault

    def without_place(self) -> "Fault":
        """For a front end that shows the place in its own way."""
        return Fault("", self.what, self.remedy, self.cell, self.record_id)


def as_fault(text: str) -> Fault:
    """Any other message is a fault that is all `what`."""
    return text if isinstance(text, Fault) else Fault("", text)


def say(template: str, *values: object) -> Message:
    """Fill each `{}` of a template as `str.format` does. `{ready}` names that field.

    The user's text may hold braces, so it is always a value and never in the template.
    """
    parts, given = [], iter(values)
    for text, name, form in _parsed(template):
        parts.append(text)
        if name:
            parts.append(FieldName(name))
        elif name is not None:
            value = next(given)
            parts.append(value if isinstance(value, _Text) else format(value, form or ""))
    return Message(*parts)


def advice(template: str, *values: object) -> Advice:
    """As `say`, for a clause that is of no use without the options that it names."""
    return Advice(*say(template, *values).parts)


def joined(separator: str, texts: Iterable[str]) -> Message:
    """As `separator.join(texts)`."""
    return Message(*[part for text in texts for part in (separator, text)][1:])


def hours_value(hours: float) -> Value:
    """A time of day, which a table would show as on a clock."""
    minutes = round(hours * 60)
    return Value(f"{hours:g} h", f"{minutes // 60:02}:{minutes % 60:02}")


def reworded(text: str, words: Callable[[Term], str | None]) -> str:
    """The text with the front end's `words` for each term. They are None for an option it lacks."""
    if isinstance(text, Option):
        return words(text) or text.name.replace("-", " ")
    if isinstance(text, Term):
        return words(text) or str(text)
    if not isinstance(text, Message):
        return text
    if isinstance(text, Advice) and None in map(words, options_in(text, within_advice=False)):
        return ""
    return "".join(reworded(part, words) for part in text.parts)


def options_in(text: str, within_advice: bool = True) -> Iterator[Option]:
    """The options that a message names, with or without those in its clauses of `Advice`."""
    if isinstance(text, Option):
        yield text
    for part in text.parts if isinstance(text, Message) else ():
        if within_advice or not isinstance(part, Advice):
            yield from options_in(part, within_advice)


def file_and_sheet(table: str) -> tuple[str, str | None]:
    file, _, sheet = table.partition(", sheet '")
    return file, sheet.removesuffix("'") or None


@cache
def _parsed(template: str) -> list[tuple[str, str | None, str | None]]:
    return [piece[:3] for piece in Formatter().parse(template)]
