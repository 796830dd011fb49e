"""The keys `now` and `past` of a plan in JSON."""

import math
from collections.abc import Iterable
from typing import Any

from instances import limits
from instances.errors import InputError
from instances.fields import is_number
from instances.formats.time_of_day import read_time
from instances.problem.past import Past, Rest, Underway, Visit
from instances.problem.plan import Route

_FLAGS = ("is_over", "out_of_service", "is_stranded")

StatedTimes = dict[str, tuple[Any, Any]]
"""By id, the arrival and the start of service that a file states."""


def underway_record(underway: Underway | None) -> dict[str, Any]:
    """The keys to write beside `routes`; none unless the day is under way."""
    if underway is None:
        return {}
    return {"now": underway.now, "past": list(map(_past_record, underway.pasts))}


def read_underway(document: dict[str, Any], where: str) -> Underway | None:
    """The inverse of `underway_record`. A `now` without a `past` is another program's."""
    if "now" not in document or "past" not in document:
        return None
    now = read_time(document["now"], f"{where}: now")
    try:
        pasts = tuple(map(_read_past, document["past"]))
        ids = [id for past in pasts for id in past.held]
        if len({past.number for past in pasts}) < len(pasts) or len(set(ids)) < len(ids):
            raise ValueError("a route or a store is there twice")
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        remedy = "take it as it was written, or delete it and `now`"
        raise InputError(f"{where}: its past is damaged ({error!r}); {remedy}") from None
    return Underway(now, pasts)


def times_in_order(routes: Iterable[Route], stated: StatedTimes) -> StatedTimes:
    """`Plan.stated_times`: those of each route, unless an edit has left them out of order."""
    kept: StatedTimes = {}
    for route in routes:
        own = {id: stated[id] for id in route.stops if id in stated}
        times = [time for pair in own.values() for time in pair]
        if all(is_number(t) and 0 <= t <= limits.MAGNITUDE for t in times):
            kept |= own if times == sorted(times) else {}
    return kept


def _past_record(past: Past) -> dict[str, Any]:
    trips = zip(past.departs, past.visits, strict=True)
    return {
        "route": past.number,
        "vehicle_type": past.vehicle_type,
        "trips": [{"departs": at, "stops": [v._asdict() for v in visits]} for at, visits in trips],
        "aboard": list(past.aboard),
        "rides_back": list(past.rides_back),
        "break": past.rest and past.rest._asdict(),
        "free_from": past.free_from,
        **{flag: getattr(past, flag) for flag in _FLAGS},
    }


def _read_past(record: dict[str, Any]) -> Past:
    trips, rest = record["trips"], record["break"]
    visits = tuple(tuple(map(_read_visit, trip["stops"])) for trip in trips)
    if not all(visits) or (not visits and (record["aboard"] or rest)):
        raise ValueError("a trip that has left has no stop")
    if rest and not 0 <= int(rest["after"]) < sum(len(trip) + 1 for trip in visits):
        raise ValueError("the break follows no stop")
    return Past(
        int(record["route"]),
        str(record["vehicle_type"]),
        tuple(_hours(trip["departs"]) for trip in trips),
        visits,
        tuple(map(str, record["aboard"])),
        tuple(map(str, record["rides_back"])),
        Rest(int(rest["after"]), _hours(rest["start"]), _hours(rest["end"])) if rest else None,
        _hours(record["free_from"]),
        *(bool(record[flag]) for flag in _FLAGS),
    )


def _read_visit(record: dict[str, Any]) -> Visit:
    if record["state"] not in ("delivered", "failed", "done", "next"):
        raise ValueError(f"no stop has the state {record['state']!r}")
    arrival, start, leaves = (_hours(record[key]) for key in ("arrival", "start", "leaves"))
    return Visit(str(record["id"]), arrival, start, leaves, record["state"])


def _hours(value: Any) -> float:
    if not 0 <= (hours := float(value)) < math.inf:
        raise ValueError(f"{value!r} is no time")
    return hours
