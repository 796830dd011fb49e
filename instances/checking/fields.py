"""Every field of an instance and the values that it allows.

The readers, the writers, `--set`, the JSON Schema and `Instance` itself all go by these tables.
"""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Literal, TypeGuard

from instances.checking import limits


@dataclass(frozen=True)
class Field:
    """One named value. A `time` is a number of hours; a `whole` number has no fraction."""

    name: str
    meaning: str
    kind: Literal["text", "number", "whole", "time"] = "number"
    least: float = 0.0
    most: float = limits.MAGNITUDE
    required: bool = False
    blank: float | str | None = 0.0
    """What the field holds when it is left out."""
    advice: str = ""
    """The remedy for a value out of range, where the range alone does not tell it."""

    def objection(self, value: object) -> str | None:
        """What the value must be instead, or None if it is allowed."""
        if self.kind == "text":
            return _text_objection(value)
        if value is None and self.blank is None:
            return None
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
        return "above 0" if self.least == _TINY else f"{self.least:g} or more"


def is_number(value: object) -> TypeGuard[float]:
    """Truth values are no numbers. Floats are asked for first, as `Real` is slow to test."""
    return type(value) is float or (isinstance(value, Real) and not isinstance(value, bool))


def _text_objection(value: object) -> str | None:
    if not isinstance(value, str) or not value.strip():
        return "it must be some text"
    if len(value) > limits.TEXT_LENGTH:
        return f"it must have at most {limits.TEXT_LENGTH:,} characters"
    if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
        return "it must be valid Unicode"
    return None


def _table(*fields: Field) -> dict[str, Field]:
    return {field.name: field for field in fields}


_TINY = 1 / limits.MAGNITUDE
_ID = Field("id", "A name that no other place has", "text", required=True)
_SWAPPED = " degrees; use x and y for coordinates in km"
_POSITION = (
    Field("x", "Position in km", least=-limits.MAGNITUDE, blank=None),
    Field("y", "Position in km", least=-limits.MAGNITUDE, blank=None),
    Field("lat", "Latitude in degrees", least=-90, most=90, blank=None, advice=_SWAPPED),
    Field("lon", "Longitude in degrees", least=-180, most=180, blank=None, advice=_SWAPPED),
)

SETTINGS = _table(
    Field("name", "What reports call the instance", "text", blank="instance"),
    Field("late_penalty", "Cost of one unit of demand for each hour after `due`"),
    Field("driver_cost", "Cost of each route, beside its vehicle"),
    Field("detour_factor", "Road km for each km of great circle", least=_TINY, blank=1.3),
)
PRODUCT = _table(
    Field("unit_value", "Value of one fresh unit of demand"),
    Field("decay_rate", "Share of quality lost each hour"),
    Field("decay_order", "0 for linear decay, 1 for exponential", "whole", most=1, blank=0),
    Field(
        "beta",
        "A unit at quality q loses unit_value x (q^beta - 1)",
        least=-limits.MAGNITUDE,
        most=0,
        blank=-1.0,
        advice=", or spoilage would earn money; the usual value is -1",
    ),
    Field("min_quality", "Least quality on delivery", most=1, advice="; write 0.8 for 80%"),
)
VEHICLE_TYPE = _table(
    Field("name", "A name that no other type has", "text", required=True),
    Field("capacity", "Largest load, in the unit of demand", least=_TINY, required=True),
    Field("speed", "Speed in km/h", least=_TINY, required=True),
    Field("hire_cost", "Cost of each route"),
    Field("cost_per_hour", "Cost of each hour of driving"),
    Field("cost_per_km", "Cost of each km"),
    Field("count", "Vehicles available; unlimited if left out", "whole", blank=None),
    Field("speed_factor", "Divides the `durations`, if there are any", least=_TINY, blank=1.0),
)
DEPOT = _table(
    _ID,
    Field("opens", "When vehicles leave and goods begin to age", "time"),
    Field("closes", "When vehicles must be back", "time", blank=math.inf),
    *_POSITION,
)
STORE = _table(
    _ID,
    Field("demand", "Size of the order", required=True),
    Field("ready", "Earliest start of service", "time"),
    Field("due", "Service that starts after this is late", "time", blank=math.inf),
    Field("latest", "Latest start of service", "time", blank=math.inf),
    Field("service", "Time spent at the store", "time"),
    *_POSITION,
)
WINDOW = ("ready", "due", "latest")
"""A store's times of day."""
DEPOT_HOURS = {"ready": "opens", "latest": "closes"}
"""What those mean where the depot is a row among the stores."""
MATRICES = _table(
    Field("distances", "Km from row to column; null closes a leg", blank=math.inf),
    Field("durations", "Hours from row to column, in place of speed", "time", blank=math.inf),
)
