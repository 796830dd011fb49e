"""The means to declare a field: `name: Annotated[type, Field(...)] = default`, in a dataclass."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from numbers import Real
from typing import Any, Literal, TypeGuard, TypeVar

from instances import limits
from instances.messages import Value, say

TINY = 1 / limits.MAGNITUDE
"""The `least` of a field that must be above 0."""
TOLERANCE = 1e-9
"""By how much a load, a time or a quality may pass its limit."""

_Kind = Literal[
    "text", "number", "whole", "time", "duration",
    "names", "periods", "speeds", "curve", "amounts", "texts",
]  # fmt: skip
_ITEMS: dict[_Kind, _Kind] = {
    "names": "text",
    "periods": "time",
    "speeds": "time",
    "curve": "duration",
    "amounts": "number",
    "texts": "text",
}


@dataclass(frozen=True)
class Field:
    """One named value. A `time` of day and a `duration` are hours; a `whole` has no fraction.

    `names` is a tuple of texts, `periods` one of pairs of times, and `amounts` has numbers by name.
    `speeds` is a tuple of pairs of a time and a factor, and `texts` has texts by name.
    A `curve` is a tuple of pairs of an age and a quality.
    """

    meaning: str
    kind: _Kind = "number"
    _: KW_ONLY
    least: float = 0.0
    most: float = limits.MAGNITUDE
    advice: str = ""
    """The remedy for a value out of range, where the range alone does not tell it."""
    share: bool = False
    """Whether it may be written as a percentage."""
    unit: str = ""
    """Its unit of length or speed, into which a heading's unit is converted."""
    unique: bool = False
    """Whether it names its record, so that no two may be the same."""
    after: str = ""
    """The field of the same record that must not be greater."""
    beside: str = ""
    """The field of the same record without which it means nothing."""
    settable: bool = True
    """Whether `--set` takes it."""
    synonyms: str = ""
    """Other headings of its column. Those after a semicolon count only if there is no better."""
    column: str = ""
    """For a field of the depot: the stores' column that holds it, if that has another name."""
    left_out: str = ""
    """What the manual says happens without it, where the default does not tell."""
    choices: tuple[str, ...] = ()
    """The only texts that it may hold, if there are such."""
    by_product: bool = False
    """Whether it may hold amounts by the names of products, in place of one number."""
    in_days: bool = False
    """Whether it is a duration that may be written in days."""
    wraps: bool = False
    """Whether a period that begins in the evening may end on the next day's clock."""
    since: int = 1
    """The first format that has it."""
    is_remark: bool = False
    """Whether no plan depends on it."""
    is_plain: bool = False
    """Whether a problem stays plain with it, although it is newer than format 1."""

    # These follow from the attribute that the field annotates.
    name: str = ""
    required: bool = False
    blank: Any = 0.0
    """What the field holds when it is left out."""

    def bound_to(self, attribute: dataclasses.Field[Any]) -> "Field":
        if attribute.default is dataclasses.MISSING:
            return replace(self, name=attribute.name, required=True)
        return replace(self, name=attribute.name, blank=attribute.default)

    @property
    def is_rule(self) -> bool:
        """Whether its use makes a problem rich."""
        return self.since > 1 and not self.is_remark and not self.is_plain

    @property
    def in_hours(self) -> bool:
        return self.kind in ("time", "duration")

    @property
    def is_list(self) -> bool:
        """Whether it holds several values, each of which is an `item`."""
        return self.kind in _ITEMS

    @property
    def by_name(self) -> bool:
        """Whether it holds, or may hold, a value for each of several names."""
        return self.by_product or self.kind in ("amounts", "texts")

    @cached_property
    def item(self) -> "Field":
        """One name, one end of a period or one amount; else the field itself."""
        return replace(self, kind=_ITEMS[self.kind], blank=None) if self.is_list else self

    @cached_property
    def as_amounts(self) -> "Field":
        """A field that is `by_product`, in its form of amounts by name."""
        return replace(self, kind="amounts", by_product=False)

    @cached_property
    def named_item(self) -> "Field":
        """One value of a field that is `by_name`. It may be left out."""
        whole = self.as_amounts if self.by_product else self
        return replace(whole.item, required=False, since=2)

    @property
    def is_unlimited_count(self) -> bool:
        """Whether None stands for "no limit", as an integer cannot be infinite."""
        return self.kind == "whole" and self.blank is None

    def objection(self, value: object) -> str | None:
        """What the value must be instead, or None if it is allowed."""
        if value is self.blank and not self.required:
            return None
        if self.choices and value not in self.choices:
            return f"it must be {' or '.join(self.choices)}"
        if check := _CHECKS.get(self.kind):
            return check(value)
        if type(value) is float and self.least <= value <= self.most and self.kind != "whole":
            return None  # nearly every value
        if self.by_product and isinstance(value, Mapping):
            return _amounts_objection(value)
        if not is_number(value):
            return "it must be a number"
        if value != value or value in (math.inf, -math.inf):
            return None if value == self.blank else "it must be a finite number"
        if value < self.least or value > self.most:
            return f"it must be {self._range(too_low=value < self.least)}{self.advice}"
        if self.kind == "whole" and value % 1:
            return "it must be a whole number"
        return None

    def _range(self, too_low: bool) -> str:
        if max(-self.least, self.most) < limits.MAGNITUDE:
            return f"between {self.least:g} and {self.most:g}"
        if not too_low:
            return f"{self.most:g} or less"
        return "above 0" if self.least == TINY else f"{self.least:g} or more"


Rule = partial(Field, since=2)
"""Declares a rule of rich problems, which only files of format 2 or later can hold."""
ColdRule = partial(Field, since=3)
"""Declares a field of format 3 that makes a problem rich."""
ColdField = partial(Field, since=3, is_plain=True)
"""Declares a field of format 3 that plain problems may have too."""


@dataclass(frozen=True, kw_only=True)
class Matrix(Field):
    """A value for each leg. The `Field` describes one cell, which is infinite if it is null."""

    sheets: str = ""
    """Other names of its sheet in a workbook."""

    def bound_to(self, attribute: dataclasses.Field[Any]) -> "Matrix":
        return replace(self, name=attribute.name, blank=math.inf)


@dataclass(frozen=True)
class Part:
    """A record of an instance, or a list of at `most` so many."""

    record: type
    noun: str
    most: int = 1
    _: KW_ONLY
    fewest: int = 0
    place: bool = False
    """Whether its records are nodes, which share their ids and need distances."""
    required: bool = False
    since: int = 1
    is_remark = False

    def bound_to(self, attribute: dataclasses.Field[Any]) -> "Part":
        return replace(self, required=self.required or attribute.default is dataclasses.MISSING)

    @property
    def is_list(self) -> bool:
        return self.most > 1

    @property
    def is_rule(self) -> bool:
        return self.since > 1

    @cached_property
    def fields(self) -> dict[str, Field]:
        return fields_of(self.record)

    @cached_property
    def matrices(self) -> dict[str, Matrix]:
        return declared(self.record, Matrix)

    def unpack(self, value: Any) -> tuple[Any, ...]:
        """The records in what the instance holds for this part."""
        return tuple(value) if self.is_list else (value,)

    def pack(self, records: list[Any]) -> Any:
        """What the instance holds for these records."""
        return tuple(records) if self.is_list else records[0]


_Declaration = TypeVar("_Declaration", Field, Matrix, Part)


def declared(record: type, kind: type[_Declaration]) -> dict[str, _Declaration]:
    """The declarations of this kind in a dataclass, by name."""
    return {
        attribute.name: declaration.bound_to(attribute)
        for attribute in dataclasses.fields(record)
        for declaration in getattr(attribute.type, "__metadata__", ())
        if type(declaration) is kind
    }


def fields_of(record: type) -> dict[str, Field]:
    """The fields of a dataclass, with its name or id first."""
    return dict(sorted(declared(record, Field).items(), key=lambda item: not _is_name(item[1])))


def _is_name(field: Field) -> bool:
    return field.kind == "text" and (field.since == 1 or field.unique)


def is_number(value: object) -> TypeGuard[float]:
    """Whether a value is a number and no truth value. `Real` comes last, as it is slow to test."""
    return type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))


def _text_objection(value: object) -> str | None:
    if not isinstance(value, str) or not value.strip():
        return "it must be some text"
    if len(value) > limits.TEXT_LENGTH:
        return f"it must have at most {limits.TEXT_LENGTH:,} characters"
    if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
        return "it must be valid Unicode"
    return None


def _names_objection(value: object) -> str | None:
    is_sound = isinstance(value, tuple) and not any(map(_text_objection, value))
    example = Value('["van", "truck"]', "van; truck")
    return None if is_sound else say("it must be a list of names, such as {}", example)


def _periods_objection(value: object) -> str | None:
    if not _is_pairs(value):
        example = Value("[[12, 14]]", "12:00-14:00")
        return say("it must be a list of periods, each with its start and end, such as {}", example)
    if any(start > end for start, end in value):
        return "a period cannot end before it starts, and 1:00 on the next day is 25:00"
    return None


def _speeds_objection(value: object) -> str | None:
    if not _is_pairs(value) or any(factor < TINY for _, factor in value):
        example = Value("[[7, 0.6], [9.5, 1]]", "7:00 0.6; 9:30 1")
        return say("it must be a list of times, each with a factor above 0, as {}", example)
    if any(early >= late for (early, _), (late, _) in pairwise(value)):
        return "each time must be after the one before, and 1:00 on the next day is 25:00"
    return None


def _curve_objection(value: object) -> str | None:
    if not _is_pairs(value) or not value:
        example = Value("[[2, 1], [10, 0.6]]", "2 1; 10 0.6")
        return say("it must be a list of ages in hours, each with its quality, as {}", example)
    if any(quality > 1 for _, quality in value):
        return "each quality must be between 0 and 1; write 0.8 for 80%"
    points = value if value[0] == (0, 1) else ((0, 1), *value)
    if any(early >= late for (early, _), (late, _) in pairwise(points)):
        return "each age must be above the one before, and at age 0 the quality is 1"
    if any(early < late for (_, early), (_, late) in pairwise(points)):
        return "quality cannot rise with age"
    return None


def _is_pairs(value: object) -> TypeGuard[tuple[tuple[float, float], ...]]:
    return isinstance(value, tuple) and all(
        isinstance(pair, tuple) and len(pair) == 2 and all(map(_is_amount, pair)) for pair in value
    )


def _amounts_objection(value: object) -> str | None:
    is_sound = isinstance(value, Mapping) and all(
        not _text_objection(name) and _is_amount(amount) for name, amount in value.items()
    )
    if is_sound:
        return None
    return say(
        "it must give a number of 0 or more for each name, as {}", Value('{"m3": 9}', "m3: 9")
    )


def _texts_objection(value: object) -> str | None:
    is_sound = isinstance(value, Mapping) and all(
        not _text_objection(name) and (text == "" or not _text_objection(text))
        for name, text in value.items()
    )
    if is_sound:
        return None
    example = Value('{"address": "1 Mill Lane"}', "address: 1 Mill Lane")
    remedy = "it must give a text of at most {:,} characters for each name, as {}"
    return say(remedy, limits.TEXT_LENGTH, example)


def _is_amount(value: object) -> bool:
    return is_number(value) and 0 <= value <= limits.MAGNITUDE


_CHECKS = {
    "text": _text_objection,
    "names": _names_objection,
    "periods": _periods_objection,
    "speeds": _speeds_objection,
    "curve": _curve_objection,
    "amounts": _amounts_objection,
    "texts": _texts_objection,
}
