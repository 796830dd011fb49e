"""A rich problem's route from its rows of a run sheet: its trips, break and departures."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from instances.errors import listed, shown
from instances.fields.records import ANYWHERE, TOLERANCE
from instances.formats.tables.run_sheets.sheet_rows import ROUNDING, SheetRow
from instances.judging.driving import VehicleDay
from instances.judging.past_rules import as_kept
from instances.judging.pricing import price_route
from instances.problem.model import Instance
from instances.problem.past import Underway
from instances.problem.plan import Route


@dataclass
class _TripRows:
    opening: SheetRow | None
    """The row of the depot that the trip leaves from."""
    stores: list[SheetRow] = field(default_factory=list)


def day_route(
    instance: Instance,
    vehicle: Route,
    rows: list[SheetRow],
    underway: Underway | None,
    *,
    is_changed: bool,
) -> Route:
    """The route in these rows, with the type and the number of `vehicle`.

    It drops the exported times and the break if they fail its new stops.
    """
    if _has_lost_its_break(rows):
        rows, is_changed = [row for row in rows if row.action != "break"], True
    route = _as_stated(instance, vehicle, rows, underway)
    untimed = replace(vehicle, stops=route.stops)

    def is_valid(each: Route) -> bool:
        return not price_route(instance, each, underway)[1]

    may_retime = is_changed and all(map(_is_timed_as_exported, rows))
    return untimed if may_retime and not is_valid(route) and is_valid(untimed) else route


def _has_lost_its_break(rows: list[SheetRow]) -> bool:
    """Whether all the stores before the break went to other routes."""
    first, *others = [row for row in rows if row.action in ("deliver", "break")]
    numbers = [row.number or 0 for row in others]
    return first.action == "break" and 1 < (first.number or 0) < min(numbers)


def _is_timed_as_exported(row: SheetRow) -> bool:
    if row.action == "break":
        return row.arrival is not None and not (row.number or 0) % 1
    if row.departs is None:
        return True
    return row.planned is not None and abs(row.departs - row.planned) <= ROUNDING


def _as_stated(
    instance: Instance, vehicle: Route, rows: list[SheetRow], underway: Underway | None
) -> Route:
    """The route as its ordered rows state it. A trip that has lost all its stores is dropped."""
    kind, trips = instance.kind_of.get(vehicle.vehicle_type), _trips(rows)
    openings = [trip.opening for trip in trips]
    calls = [row for trip in trips for row in (trip.opening, *trip.stores)][1:]
    home = 0 if kind is None else instance.home_of(instance.vehicle_types[kind])
    stops = tuple((row and row.id) or instance.nodes[home].id for row in calls)
    driven = set(calls)
    passed = [row for row in rows if row.action == "break" or row in driven]
    after = next((k - 1 for k, row in enumerate(passed) if row.action == "break"), None)
    departs = tuple(row and row.departs for row in openings)
    route = replace(vehicle, stops=stops, break_after=after)
    if departs.count(None) == len(departs):
        return route
    nodes = [[instance.node_of.get(row.id, 0) for row in trip.stores] for trip in trips]
    if kind is None or not all(map(all, nodes)):
        # `price` names what is unknown, and a day under way takes it for a cancelled order.
        return replace(route, departs=tuple(row and _exported(row) for row in openings))
    own, now = instance.vehicle_types[kind], underway.now if underway else -math.inf
    if past := underway.past_of(route.number) if underway else None:
        past = as_kept(instance, past, own, nodes, departs, after)[0]
    day = VehicleDay(instance, own, nodes, now, past)
    return replace(route, departs=_departures(day, openings, after))


def _exported(row: SheetRow) -> float | None:
    """The row's departure, unrounded unless it was typed."""
    return row.planned if row.departs is not None and _is_timed_as_exported(row) else row.departs


def _trips(rows: list[SheetRow]) -> list[_TripRows]:
    trips = [_TripRows(None)]
    for row in rows:
        if row.action == "deliver":
            trips[-1].stores.append(row)
        elif row.action in ("leave", "reload"):
            trips.append(_TripRows(row))
    return [trip for trip in trips if trip.stores]


def _departures(
    day: VehicleDay, openings: list[SheetRow | None], after: int | None
) -> tuple[float | None, ...]:
    times: list[float | None] = []
    for trip, row in enumerate(openings):
        if row is None or trip < day.trips_left:
            times.append(row and _exported(row))
        else:
            earliest = day.time([*times, None], after)[-1].departs
            times.append(_meant(row, earliest, day.instance.departure_step))
    return tuple(times)


def _meant(row: SheetRow, earliest: float, step: float | None) -> float | None:
    """A trip's departure. A typed time binds, and an exported one gives way to other edits."""
    if row.departs is None:
        return None
    if row.planned is not None and _is_timed_as_exported(row):
        if step is None or row.planned < earliest:
            return row.planned if abs(row.planned - earliest) <= TOLERANCE else earliest
        return _unrounded(row.planned, earliest, step)
    return _unrounded(row.departs, earliest, step)


def _unrounded(time: float, earliest: float, step: float | None) -> float:
    """The nearest departure that is allowed, if the sheet would show it as this time."""
    allowed = earliest if step is None else step * round(time / step) if step else time
    allowed = max(allowed, earliest)
    return allowed if TOLERANCE < abs(allowed - time) <= ROUNDING else time


def day_faults(
    instance: Instance, vehicle_type: str, rows: list[SheetRow], is_as_exported: bool
) -> Iterator[str]:
    """Faults for edits of the break, the depots and the trips that would be lost in silence."""
    breaks = [row for row in rows if row.action == "break"]
    first = next(k for k, row in enumerate(rows) if row.action == "deliver")
    if breaks[1:]:
        yield f"rows {listed([row.row for row in breaks])} each hold a break; a route has one"
    elif breaks and breaks[0] in rows[:first] and not _has_lost_its_break(rows):
        yield f"the break in row {breaks[0].row} comes before any store; move it down, or delete it"
    if vehicle_type in instance.kind_of:
        yield from _wrong_depots(instance, vehicle_type, rows)
    if is_as_exported:
        yield from _wrong_trips(_trips(rows))


def _wrong_depots(instance: Instance, vehicle_type: str, rows: list[SheetRow]) -> Iterator[str]:
    """Faults for a wrong first or last depot, which a plan does not hold for `price` to see."""
    vehicle = instance.vehicle_types[instance.kind_of[vehicle_type]]
    home, end = instance.home_of(vehicle), instance.end_of(vehicle)
    endings = ((row, "ends", end) for row in rows if row.action == "end")
    for row, verb, node in [(_trips(rows)[0].opening, "starts", home), *endings]:
        depot = ANYWHERE if node is None else instance.nodes[node].id
        if row and row.id and row.id != depot:
            place = depot if node is None else f"at {shown(depot)}"
            yield (
                f"row {row.row} has the depot {shown(row.id)}, but type {shown(vehicle_type)}"
                f" {verb} {place}; change the one or the other"
            )


def _wrong_trips(trips: list[_TripRows]) -> Iterator[str]:
    numbers = [trip.opening and trip.opening.trip for trip in trips]
    for trip, number in zip(trips, numbers, strict=True):
        for row in trip.stores:
            if None not in (number, row.trip) and row.trip != number and row.trip in numbers:
                yield (
                    f"row {row.row} has trip {row.trip:g}, but stands in trip {number:g}; move the"
                    " row or renumber its stop, or else correct its trip"
                )
