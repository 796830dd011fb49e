"""Headings that are no field's name or synonym, but are made of the usual words.

They only fill fields that have no other column, and only if the cells fit.
"""

from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple

from instances.formats.tables.vocabulary.extra_columns import FURTHER, TIME_SPANS
from instances.formats.tables.vocabulary.heading_words import notions_of


class Phrase(NamedTuple):
    """A heading has all the notions of one of the `cores`, and no others but those `beside`."""

    field: str
    cores: str
    """The better ones come first."""
    beside: str
    contents: str = "number"

    def rank(self, notions: frozenset[str]) -> int | None:
        for rank, core in enumerate(set(core.split()) for core in self.cores.split(",")):
            if core <= notions <= core.union(self.beside.split()):
                return rank
        return None


_TIMES = "clock number"
_NAMES = "text number"
_OF_WINDOW = "time window delivery service hours date customer stops allowed available access dock"
_OF_PLACE = "position delivery customer order stops address distance"
_OF_SHIFT = "time window hours date shift available vehicle driver route"
_OF_VEHICLE = "vehicle route shift driver allowed"


def _window(number: str = "") -> Iterator[Phrase]:
    def numbered(cores: str) -> str:
        return ",".join(f"{core} {number}" for core in cores.split(","))

    beside = _OF_WINDOW if number else f"{_OF_WINDOW} 1"
    starts = "start window, start delivery, start"
    ends = "end window, end delivery, end, max window"
    yield Phrase(f"ready{number}", numbered(starts), beside, _TIMES)
    yield Phrase(f"latest{number}", numbered(ends), beside, _TIMES)
    yield Phrase(
        f"window{number}", numbered("window, delivery, start end, time"), beside, "periods"
    )


_POSITIONS = [
    Phrase("lat", "lat", _OF_PLACE),
    Phrase("lon", "lon", _OF_PLACE),
    Phrase("x", "x", _OF_PLACE),
    Phrase("y", "y", _OF_PLACE),
    Phrase("position", "lat lon, position, customer", _OF_PLACE, "position"),
    Phrase("hours", "start, hours, shift, time", "time hours customer business", "periods"),
]
_STORES = [
    *(phrase for number in ("", *FURTHER) for phrase in _window(number)),
    *_POSITIONS,
    Phrase(
        "id",
        "customer id, customer number, stops id, stops number, order id, order number,"
        " delivery id, delivery number, id, customer name, customer, name, order, address",
        "",
        _NAMES,
    ),
    Phrase("demand", "quantity, load", "order delivery customer 1"),
    Phrase(
        "service",
        "service, duration, stops time, stops hours, time customer on",
        "time duration hours delivery stops customer",
        _TIMES,
    ),
    Phrase("allowed_types", "allowed vehicle", "type", _NAMES),
]
_VEHICLES = [
    Phrase(
        "plate", "plate, vehicle id, unit id, unit number, fleet id", "number id vehicle", _NAMES
    ),
    Phrase("plate", "vehicle number, fleet number, driver id, driver name, driver", "", "text"),
    Phrase("plate", "driver id, fleet number", ""),
    Phrase(
        "name", "vehicle name, name, vehicle number, vehicle, id, vehicle type, type", "", _NAMES
    ),
    Phrase("type", "type", "vehicle name", _NAMES),
    Phrase("capacity", "capacity, max load, max quantity, load", "vehicle max load quantity 1"),
    Phrase("speed", "speed, max speed", "vehicle route distance hours"),
    Phrase("count", "count, quantity, fleet load, available", "vehicle available number"),
    Phrase("cost_per_km", "cost distance", "variable fuel vehicle route 100"),
    Phrase("duty_cost", "cost hours driver, cost hours shift, wage hours", "driver"),
    Phrase("cost_per_hour", "cost hours, cost hourly", "variable vehicle route"),
    Phrase("hire_cost", "fixed cost, cost vehicle, cost route", "vehicle"),
    Phrase("shift_start", "start, departure", _OF_SHIFT, _TIMES),
    Phrase("shift_end", "end, return", f"{_OF_SHIFT} end", _TIMES),
    Phrase("shift_window", "shift, available, window, hours, time", _OF_SHIFT, "periods"),
    Phrase("max_km", "max distance, range", f"{_OF_VEHICLE} max distance battery"),
    # A length is the vehicle's own, unless it is said to be the route's.
    Phrase("max_km", "max distance duration route", _OF_VEHICLE),
    Phrase(
        "max_hours",
        "max hours, max duration, max time, max shift, shift duration, shift hours",
        f"{_OF_VEHICLE} time duration hours",
        _TIMES,
    ),
    Phrase("max_stops", "max stops, max order, max customer", f"{_OF_VEHICLE} count number"),
    Phrase("max_trips", "max trips, count trips", "vehicle count number"),
    Phrase("break_hours", "break duration, break hours", "time hours driver"),
    Phrase("break_start", "break start", "time driver", "clock"),
    Phrase("break_end", "break end", "time driver", "clock"),
    Phrase("break_window", "break", "time window driver", "periods"),
]
_DEPOTS = [
    *(phrase._replace(beside=f"{phrase.beside} depot") for phrase in _POSITIONS),
    Phrase("opens", "start", f"{_OF_WINDOW} shift depot", _TIMES),
    Phrase("closes", "end", f"{_OF_WINDOW} shift depot", _TIMES),
    Phrase("hours", "window", _OF_WINDOW, "periods"),
]
_LEGS = [
    Phrase("distances", "distance", "route road"),
    Phrase("durations", "duration, route time, route hours, time hours", "route time hours"),
]
_OTHER_END = {one: other for pair in TIME_SPANS.values() for one, other in (pair, pair[::-1])}
_BY_KEY_FIELD = {"demand": _STORES, "capacity": _VEHICLES, "opens": _DEPOTS, "distances": _LEGS}


def phrases_for(fields: Container[str]) -> list[Phrase]:
    """The phrases of the table that has these fields."""
    return next((phrases for name, phrases in _BY_KEY_FIELD.items() if name in fields), [])


def readings(heading: str, phrases: list[Phrase]) -> Iterator[tuple[Phrase, int]]:
    """The phrases that the heading fits, each with its rank."""
    notions = notions_of(heading)
    return ((each, rank) for each in phrases if (rank := each.rank(notions)) is not None)


def guess(
    columns: Mapping[int, tuple[str, str]], phrases: list[Phrase], taken: Container[str]
) -> dict[str, int]:
    """Fields for columns, each given by its heading and content. A tie is left to the user."""
    options = [
        (phrase, rank, position)
        for position, (heading, content) in columns.items()
        for phrase, rank in readings(heading, phrases)
        if content in phrase.contents.split() and phrase.field not in taken
    ]
    found: dict[str, int] = {}
    for phrase in phrases:
        ranks = {k: rank for each, rank, k in options if each is phrase and k not in found.values()}
        best = [k for k, rank in ranks.items() if rank == min(ranks.values())]
        if len(best) == 1 or (best and phrase.field == "plate"):
            found.setdefault(phrase.field, best[0])
        elif (
            phrase.field in ("ready", "latest", "window")
            and len({notions_of(columns[k][0]) - {"1"} for k in best}) == 1
        ):
            # A heading that is repeated begins another window.
            found |= {phrase.field + n: k for n, k in zip(("", *FURTHER), best, strict=False)}
    return {
        field: position
        for field, position in found.items()
        if _OTHER_END.get(field, field) in found
        or _OTHER_END[field] in taken
        or _speaks_of_time(*columns[position])
    }


def _speaks_of_time(heading: str, content: str) -> bool:
    """Whether a column is surely of times. A lone `late` or `from` over numbers is not."""
    return content == "clock" or bool(notions_of(heading) & {"time", "window", "hours", "shift"})
