"""Reading one time of day, such as `now`."""

from instances.checking.dotted_times import dotted_times
from instances.checking.draft import Unreadable
from instances.checking.notation import DOTTED, Notation
from instances.errors import InputError, shown
from instances.fields import Field

TIME_OF_DAY = Field("A time of day", "time", name="done")


def read_time(raw: object, name: str, notation: Notation | None = None) -> float:
    """Hours, from a number or a time such as `9:30`. As in a table, `9.40` is on the clock."""
    if notation is None:
        dotted = dotted_times([raw])
        notation = Notation(".", DOTTED if dotted and dotted.is_sure else "h")
    value = notation.read(TIME_OF_DAY, raw)
    remedy = value.remedy if isinstance(value, Unreadable) else TIME_OF_DAY.objection(value)
    if remedy or not isinstance(value, float):
        raise InputError(f"{name} is {shown(raw)}; {remedy or 'give a time such as 9:30'}")
    return value
