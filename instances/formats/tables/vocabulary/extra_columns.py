"""Columns that are no field of a record, and are turned into some."""

import re
from dataclasses import replace

from instances.checking.address_parts import PARTS
from instances.checking.answers import DASHES
from instances.fields import Field

WINDOW = Field("Both ends of the window, as 7:00-9:00; or several windows", "periods", wraps=True)
FURTHER = ("2", "3")
"""The numbers of the windows after the first."""
ALWAYS = ("any", "anytime", "any time", "all day", "flexible", "24h", "24/7")
"""The words in a cell which say that an order has no time window."""
FIRST_OR_LAST = "first_or_last"
"""The column of a store's `position` on its trip. The column `position` has its coordinates."""
ANY_PLACE = ("any", "anywhere", *DASHES, "n/a")
"""The words in a cell which say that a store may be anywhere on its trip."""
AXES = ("x", "y", "lat", "lon")
PLACING = (*AXES, "position")
"""The columns that say where a place lies."""
TIME_SPANS = {
    "stores": ("ready", "latest"),
    "depots": ("opens", "closes"),
    "vehicles": ("shift_start", "shift_end"),
}
"""For each table, the two fields that a window or a shift in one cell fills."""
ORDER, PLACE = "order", "place"
OF_LINES = {
    ORDER: Field("The order's number, where a store has several", "text", name=ORDER, blank=None),
    PLACE: Field("Its name in the table of distances", "text", name=PLACE, blank=None),
}
"""Columns of the stores' table that end as `info`."""
PRODUCT = Field(
    "The product of an order line",
    "text",
    synonyms="product_name; item article sku product_id product_code",
    name="product",
    blank=None,
)

_POSITION = Field("Latitude and longitude in one cell", "text")
_DEGREES = r"([+-]?\d{1,3}\.\d+)"
_PAIR = re.compile(rf"[(\[]? ?{_DEGREES}(?: ?[,;] ?| ){_DEGREES} ?[)\]]?")
_HOURS = replace(WINDOW, meaning="Opening hours, as 6:00-18:00")
_ADDRESS = {part: Field(meaning, "text") for part, meaning in PARTS.items()}
_DECLARED = {
    "stores": {
        "window": WINDOW,
        **{f"window{k}": replace(WINDOW, meaning=f"Both ends of window {k}") for k in FURTHER},
        **{f"ready{k}": Field(f"The start of window {k}", "time") for k in FURTHER},
        **{f"latest{k}": Field(f"The end of window {k}", "time") for k in FURTHER},
        "hours": _HOURS,
        "open_from": Field("When it opens, beside a window", "time"),
        "open_until": Field("When it closes, beside a window", "time"),
        "position": _POSITION,
        FIRST_OR_LAST: Field("`first` or `last` on its trip", "text"),
        **_ADDRESS,
        "first_stop": Field("Yes, if it must be the first stop of its trip", "text"),
        "last_stop": Field("Yes, if it must be the last stop of its trip", "text"),
    },
    "depots": {"hours": _HOURS, "position": _POSITION, **_ADDRESS},
    "vehicles": {
        "plate": Field("Names one vehicle, so that the row has a count of 1", "text"),
        "type": Field("The kind of a single vehicle, which allowed_types may name", "text"),
        "shift_window": replace(WINDOW, meaning="Both ends of the shift, as 6:00-14:00"),
        "available": Field("No, if it cannot be used today", "text"),
        "unavailable": Field("Yes, if it cannot be used today", "text"),
        "overtime_wage": Field("The whole wage for an hour of overtime"),
        "overtime_factor": Field("The multiple of the wage that is paid for overtime", least=1),
        "break_start": Field("The time of day at which the break may begin", "time"),
        "break_latest": Field("The time of day by which the break must begin", "time"),
        "break_end": Field("The time of day by which the break is over", "time"),
        "break_window": replace(WINDOW, meaning="Both ends of the break, as 12:00-12:30"),
    },
}
EXTRAS = {
    role: {name: replace(spec, name=name, blank=None) for name, spec in specs.items()}
    for role, specs in _DECLARED.items()
}


def split_position(cell: object) -> tuple[float, float] | None:
    match = _PAIR.fullmatch(cell) if isinstance(cell, str) else None
    return (float(match[1]), float(match[2])) if match else None
