"""Numbers, times and names as people write them: `1.234,5`, `80%`, `8:30 AM`, `10 min`."""

import datetime
import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from instances import limits
from instances.checking.draft import Unreadable
from instances.checking.lists import items_of, names_amounts, read_list
from instances.checking.moments import Calendar, is_moment, serial_moment, unix_moment
from instances.checking.units import UNITS, Quantity, Unit, converted
from instances.fields import Field, is_number

UNITS_PER_HOUR = {"h": 1, "min": 60, "s": 3600}
TIME_UNITS = {
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], "h"),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], "min"),
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], "s"),
}
DAYS = "d"
"""The `time_unit` that only a field `in_days` has."""
HHMM = "hhmm"
"""The `time_unit` of a column that writes 8:30 as 0830."""
DOTTED = "h.mm"
"""The `time_unit` of a column that writes 8:30 as 8.30."""
CLOCKS = ("24h", "12h")
"""The choices of `--time-unit` which say that times of day are on a clock, and on which."""
STAMPS = {"unix": unix_moment, "serial": serial_moment}
"""The `time_unit`s of columns whose numbers are dates with times, each with its reader."""
_NO_LIMIT = {"inf", "infinity", "unlimited", "none", "null", "∞"}
_LONGEST_NUMBER = 100

_CLOCK = re.compile(
    r"(\d{1,4})(?:(?:[:h]|\.(?=\d\d ?[ap]))(\d\d)(?::(\d\d(?:[.,]\d+)?))?)? ?"
    r"(?:([ap])\.? ?m\.?)?"
)
_WITH_UNIT = re.compile(rf"(.*\d) ?({'|'.join(TIME_UNITS)})")
_WITH_MEASURE = re.compile(rf"(.*\d) ?({'|'.join(UNITS)})")
_IN_DAYS = re.compile(r"(.*\d) ?d(?:ays?)?")
_DECORATION = re.compile(r"^[$€£¥₹] ?| ?[$€£¥₹]$| ?uhr$|(?<=:\d\d) ?h(?:rs?|ours)?$")
_EASTERN_UNITS = dict.fromkeys(["分", "分钟", "分鐘", "分間", "분"], "min")
_EASTERN_UNITS |= dict.fromkeys(["時間", "小时", "小時", "시간"], "h")
_EASTERN_DURATION = re.compile(rf"([\d.]+) ?({'|'.join(_EASTERN_UNITS)})")
_HALF_DAYS = dict.fromkeys(["上午", "午前", "오전"], " am")
_HALF_DAYS |= dict.fromkeys(["下午", "午後", "오후"], " pm")
_EASTERN_CLOCK = re.compile(
    rf"({'|'.join(_HALF_DAYS)})? ?(\d\d?)(?::(?=\d\d)|[時时点點시]) ?(\d\d?|[半반])?"
    r"(?:[:分분] ?(\d\d?)[秒초]?|[分분])?"
)
_UNCLEAR = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
# Groups of three digits; India has groups of two before the last.
_WRITTEN_WITH = {
    mark: re.compile(
        rf"[+-]?(?:\d+|[1-9]\d{{0,2}}([{group} '\u2019])(?:\d{{2,3}}\1)*\d{{3}}|(?=[{mark}]\d))"
        rf"(?:[{mark}]\d*)?(?:e[+-]?\d{{1,3}})?"
    )
    for mark, group in [(".", ","), (",", ".")]
}


@dataclass(frozen=True)
class Notation:
    """What a value's surroundings tell about how to read it."""

    decimal_mark: str | None = "."
    """The mark that decides what `1.234` and `1,234` mean. If it is None, they are refused."""
    time_unit: str = "h"
    calendar: Calendar | None = None
    """The day from which dated times count. Without one, a time with a date is refused."""
    given: Unit | None = None
    """The unit of a plain number, if that is known."""
    wanted: Unit | None = None
    factor: float = 1.0
    """Turns a price for each mile or minute into one for each km or hour."""
    afternoons: bool = False
    """Whether a window such as `2-4` is after noon."""

    def read(self, field: Field, raw: object) -> object:
        """The value in the field's own type and unit, or an `Unreadable`."""
        if field.is_list:
            return read_list(field, raw, self.read, self.afternoons)
        if field.by_product and names_amounts(raw):
            return read_list(field.as_amounts, raw, self.read)
        if field.kind == "text":
            return raw.lower() if field.choices and isinstance(raw, str) else read_name(raw)
        value: float | str
        if self.calendar and (hours := self.calendar.hours(raw)) is not None:
            value = hours
        elif isinstance(raw, Quantity) and (own := self.in_unit(field, raw.unit)):
            value = own._in_own_unit(field, float(raw))
        elif not isinstance(raw, str) and (is_number(raw) or isinstance(raw, Decimal)):
            value = self._in_own_unit(field, _as_float(raw))
        elif isinstance(raw, str):
            value = self._read_text(field, tidy(raw))
        elif isinstance(raw, datetime.date | datetime.time | datetime.timedelta):
            value = _read_time_cell(field, raw)
        else:
            value = "it must be a number"
        if isinstance(value, str):
            return Unreadable(raw, value)
        if value == math.inf and field.is_unlimited_count:
            return None
        return int(value) if field.kind == "whole" and value.is_integer() else value

    def in_unit(self, field: Field, word: str) -> "Notation | None":
        """The notation of a number that is shown with this unit, if the field can take that."""
        if field.in_hours:
            is_known = word in UNITS_PER_HOUR or (word == DAYS and field.kind != "time")
            return replace(self, time_unit=word) if is_known else None
        unit = UNITS.get(word)
        fits = unit and self.wanted and unit.measure == self.wanted.measure
        return replace(self, given=unit) if fits else None

    def _in_own_unit(self, field: Field, number: float) -> float:
        if self.time_unit == DAYS:
            return number * 24
        if field.in_hours:
            return self._in_hours(number)
        if self.given and self.wanted:
            return converted(number, self.given, self.wanted)
        return number * self.factor

    def _in_hours(self, number: float) -> float:
        if self.time_unit == HHMM:
            return (number // 100 * 60 + number % 100) / 60
        if self.time_unit == DOTTED:
            whole, minutes = divmod(round(number * 100, 6), 100)
            return (whole * 60 + minutes) / 60 if minutes < 60 and not minutes % 1 else number
        if self.calendar and self.time_unit in STAMPS:
            hours = self.calendar.hours(STAMPS[self.time_unit](number))
            return number if hours is None else hours
        return number / UNITS_PER_HOUR[self.time_unit]

    def _read_text(self, field: Field, text: str) -> float | str:
        """The number that is written, or else the remedy for it."""
        if text.startswith("="):
            return "the formula has no saved result; save the file from a spreadsheet program"
        if text in _NO_LIMIT:
            return math.inf
        if field.in_hours and is_clock(text):
            return _read_clock(text)
        if field.in_days and (match := _IN_DAYS.fullmatch(text)):
            return Notation(self.decimal_mark, DAYS)._read_text(field, match[1])
        if text[-1:].isalpha() and (match := _WITH_UNIT.fullmatch(text)):
            if not field.in_hours:
                return "it must be a number, not a time"
            return Notation(self.decimal_mark, TIME_UNITS[match[2]])._read_text(field, match[1])
        if self.wanted and (unit := unit_of(text)) and unit.measure == self.wanted.measure:
            return replace(self, given=unit)._read_text(field, numeral(text))
        if unit_of(text):
            return f"it must be {'a time' if field.in_hours else 'a number'}, without that unit"
        percent = text.endswith("%")
        if percent and not field.share:
            return "it must be a plain number, not a percentage"
        digits = numeral(text)
        mark = decimal_mark(digits, field) or self.decimal_mark
        if is_unclear(digits, field) and mark is None:
            whole, fraction = re.sub("[.,]", "", digits), digits.replace(",", ".")
            return f"that may mean {whole} or {fraction}; write {whole} or {fraction}0"
        number = _read_number(digits, mark or ".")
        if number is None:
            like = "a time such as 8.5 or 8:30" if field.in_hours else "a number"
            return f"it must be {like}"
        return float(number / 100) if percent else self._in_own_unit(field, float(number))


def read_plain(field: Field, raw: object) -> object:
    """Read a value of a format that writes decimal points. `1,234` is refused as unclear."""
    if field.is_list:
        return read_list(field, raw, read_plain)
    if field.kind not in ("text", "whole") and is_number(raw):
        return _as_float(raw)  # nearly every value of a JSON file, so it skips the rest
    if field.by_product and isinstance(raw, Mapping):
        return read_list(field.as_amounts, raw, read_plain)
    return Notation(None if isinstance(raw, str) and "," in raw else ".").read(field, raw)


def tidy(text: str) -> str:
    """Text without the differences that do not matter in a number."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
        text = _in_western_words(text.strip())
    return _DECORATION.sub("", text.strip().lower()[: _LONGEST_NUMBER + 1])


def _in_western_words(text: str) -> str:
    """A Chinese, Japanese or Korean time as `2:30 pm`, and a duration as `15 min`."""
    if match := _EASTERN_DURATION.fullmatch(text):
        return f"{match[1]} {_EASTERN_UNITS[match[2]]}"
    if match := _EASTERN_CLOCK.fullmatch(text):
        half, hours, minutes, seconds = match.groups()
        minutes = "30" if minutes in ("半", "반") else minutes or "0"
        return f"{hours}:{minutes:0>2}:{seconds or 0:0>2}{_HALF_DAYS.get(half, '')}"
    return text


def numeral(text: str) -> str:
    """The number in a text, without the sign or unit after it."""
    text = tidy(text)
    match = _WITH_UNIT.fullmatch(text) or _WITH_MEASURE.fullmatch(text) if _has_unit(text) else None
    return match[1] if match else text.removesuffix("%").removesuffix("°").rstrip()


def unit_of(text: str) -> Unit | None:
    """The unit after a number, as in `12 kg`."""
    match = _WITH_MEASURE.fullmatch(tidy(text)) if _has_unit(text) else None
    return UNITS[match[2]] if match else None


def _has_unit(text: str) -> bool:
    return text.rstrip("3³")[-1:].isalpha()


def is_unclear(text: str, field: Field) -> bool:
    """Whether the text reads both as thousands and as decimals, like `1,234`."""
    return max(field.most, -field.least) >= 1000 and bool(_UNCLEAR.fullmatch(text))


def decimal_mark(text: str, field: Field) -> str | None:
    """The decimal mark that a number shows its writer to use, if it shows one."""
    if ("." not in text and "," not in text) or is_unclear(text, field):
        return None
    if match := _UNCLEAR.fullmatch(text):
        return match[1]
    return next((mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(text)), None)


def is_clock(raw: object) -> bool:
    """Whether the value is a time as on a clock."""
    if not isinstance(raw, str):
        return isinstance(raw, datetime.time | datetime.timedelta)
    match = _CLOCK.fullmatch(tidy(raw))
    return bool(match and (match[2] or match[4]))


def shows_clock(field: Field, raw: object) -> bool:
    """Whether the value is, or holds, a time of day as on a clock."""
    items = items_of(field, raw) if field.item.kind == "time" else ()
    return any(is_clock(item) or is_moment(item) for item in items)


def read_name(raw: object) -> object:
    """An id or a name as text. A spreadsheet holds the id 7 as 7.0."""
    if not is_number(raw) or not math.isfinite(_as_float(raw)):
        return raw
    return str(math.floor(raw)) if raw % 1 == 0 else str(raw)


def clock_text(hours: float) -> str:
    """A time as on a clock, with seconds only if it has any."""
    minutes, seconds = divmod(round(hours * 3600), 60)
    text = f"{minutes // 60}:{minutes % 60:02}"
    return f"{text}:{seconds:02}" if seconds else text


def _as_float(number: float | Decimal) -> float:
    try:
        return float(number)
    except OverflowError:
        return 10 * limits.MAGNITUDE


def _read_number(text: str, mark: str) -> Decimal | None:
    match = _WRITTEN_WITH[mark].fullmatch(text)
    if not match or len(text) > _LONGEST_NUMBER:
        return None
    return Decimal((text.replace(match[1], "") if match[1] else text).replace(mark, "."))


def _read_clock(text: str) -> float | str:
    match = _CLOCK.fullmatch(text)
    assert match
    hours, minutes, seconds = (
        float((part or "0").replace(",", ".")) for part in match.groups()[:3]
    )
    if minutes >= 60 or seconds >= 60 or (match[4] and hours > 12):
        return "no clock shows that; write a time such as 8:30 or 2:30 PM"
    if match[4]:
        hours = hours % 12 + (12 if match[4] == "p" else 0)
    return (hours * 3600 + minutes * 60 + seconds) / 3600


def _read_time_cell(
    field: Field, cell: datetime.date | datetime.time | datetime.timedelta
) -> float | str:
    if not field.in_hours:
        return "it must be a number; the spreadsheet has turned it into a date or a time"
    if isinstance(cell, datetime.date):
        return "it must be a time without a date; 1:00 on the next day is 25:00"
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell, None) - datetime.datetime.min
    return cell.total_seconds() / 3600
