"""`load_plan`: a plan from JSON, from a `.sol` file, from a run sheet or from a table of tours."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from instances import limits
from instances.checking.draft import Unreadable
from instances.checking.notation import read_name, read_plain
from instances.errors import InputError, listed, refuse, shown
from instances.fields import Field
from instances.formats.files import PathLike
from instances.formats.json_text import check_format, parse_json
from instances.formats.past_record import read_underway, times_in_order
from instances.formats.source import Source
from instances.problem.model import Instance
from instances.problem.plan import Plan, Route

_DEPARTS = Field("When a trip leaves", "time", name="departs")
_NUMBER = re.compile(r"([1-9][0-9]{0,14})(\.0)?")
_LIKE_DEPARTS = re.compile(r"(?!departs$)(?i:depart.*|leaves?(_?at)?)")
_LIKE_BREAK = re.compile(r"(?!break$)(?i:breaks?|break_?after)")


def load_plan(path: PathLike, instance: Instance) -> Plan:
    """Read a plan. Whether it keeps the rules, and names known stores, is for `price` to say."""
    return plan_in(Source.read(path), instance)


def plan_in(source: Source, instance: Instance, *, allow_unserved: bool = False) -> Plan:
    if source.is_json:
        return read_plan(parse_json(source), instance, source.name, allow_unserved=allow_unserved)
    from instances.formats.sol import is_sol, read_sol

    if not source.is_workbook and is_sol(source):
        return read_sol(source, instance)
    if source.path.suffix.lower() == ".sol":
        raise InputError(f"{source.name}: holds no plan; expected lines such as 'Route #1: 3 1 2'")
    from instances.formats.tables.run_sheets.tour_table import read_plan_table
    from instances.formats.tables.table_files import read_grid

    return read_plan_table(source, read_grid(source, "stops"), instance)


def saved_terms(path: PathLike) -> list[str]:
    """The names of the users' terms with which a saved result was solved."""
    if not Path(path).is_file():  # a pipe can be read only once
        return []
    source = Source.read(path)
    document = parse_json(source) if source.is_json else None
    names = document.get("terms") if isinstance(document, dict) and "status" in document else None
    return [str(name) for name in names] if isinstance(names, list) else []


def terms_left_out(*paths: PathLike | None) -> tuple[str, ...]:
    """A warning for each saved result whose plan is taken without its terms."""
    return tuple(
        f"{Path(path).name} was solved with terms of your own ({listed(names)}), which are left"
        " out here; to keep them, pass `terms` to `price` or `solve` in Python"
        for path in paths
        if path is not None and (names := saved_terms(path))
    )


def read_plan(
    document: Any, instance: Instance, where: str, *, allow_unserved: bool = False
) -> Plan:
    """Any object with `routes`, such as a result. Its other keys are left alone.

    Its `unserved` are left out on purpose if that is allowed, as it always is on a day under way.
    """
    if isinstance(document, dict):
        check_format(document, where)
    if not isinstance(document, dict) or not isinstance(routes := document.get("routes"), list):
        raise InputError(f"{where}: this is no plan; expected an object with a list `routes`")
    limits.at_most(limits.ROWS, len(routes), "routes", where)
    # In format 1, `departs` and `break` are among those other keys.
    is_timed = instance.format > 1 or document.get("format") not in (None, 1, "1")
    is_timed |= (underway := read_underway(document, where)) is not None
    faults: list[str] = []
    for k, route in enumerate(routes):
        here = f"{where}, routes[{k}]"
        malformed = list(_route_faults(here, route))
        faults += malformed or (_timing_faults(here, route, instance) if is_timed else ())
    refuse(faults)
    driven = tuple(_route(route, instance, is_timed) for route in routes)
    stops = (stop for route in routes for stop in _stop_objects(route) if "start" in stop)
    times = {_stop_id(stop): (stop.get("arrival"), stop["start"]) for stop in stops}
    left_out = dict(_unserved(document)) if allow_unserved or underway else {}
    return Plan(driven, underway, times_in_order(driven, times), left_out)


def _unserved(document: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The id and the reason of each order that a result lists as not served."""
    entries = document.get("unserved")
    for entry in entries if isinstance(entries, list) else ():
        if isinstance(entry, dict) and isinstance(id := _stop_id(entry), str):
            yield id, str(entry.get("reason", "left out in the plan"))


def _route(route: dict[str, Any], instance: Instance, is_timed: bool) -> Route:
    name, ids = str(read_name(route["vehicle_type"])), tuple(map(_stop_id, route["stops"]))
    if not is_timed:
        return Route(name, ids, number=_number(route))
    stops = _stop_objects(route)
    reloads = [stop for stop in stops if _stop_id(stop) in instance.depot_nodes]
    departs = tuple(map(_departure, [route, *reloads]))
    after = next((k for k, stop in enumerate(stops) if stop.get("break")), None)
    stated = departs if any(time is not None for time in departs) else ()
    return Route(name, ids, stated, after, _number(route))


def _number(route: dict[str, Any]) -> int | None:
    """Other programs' plans may hold anything under this key, such as a number plate."""
    match = _NUMBER.fullmatch(str(route.get("number")))
    return int(match[1]) if match else None


def _stop_objects(route: dict[str, Any]) -> list[dict[str, Any]]:
    return [stop if isinstance(stop, dict) else {"id": stop} for stop in route["stops"]]


def _departure(record: dict[str, Any]) -> Any:
    raw = record.get("departs")
    return None if raw is None else read_plain(_DEPARTS, raw)


def _stop_id(stop: Any) -> Any:
    return read_name(stop.get("id") if isinstance(stop, dict) else stop)


def _route_faults(where: str, route: object) -> Iterator[str]:
    if not isinstance(route, dict):
        yield f"{where} is {shown(route)}; it must be an object with vehicle_type and stops"
        return
    if not isinstance(read_name(route.get("vehicle_type")), str):
        yield f"{where}: vehicle_type is {shown(route.get('vehicle_type'))}; give a type's name"
    if not isinstance(stops := route.get("stops"), list):
        yield f"{where}: stops is {shown(stops)}; it must be a list of ids"
        return
    limits.at_most(limits.ROWS, len(stops), "stops", where)
    for k, stop in enumerate(stops):
        if isinstance(stop, dict) and "break" in stop and "id" not in stop:
            yield f'{where}: stops[{k}] has no id; write "break": true on the stop that it follows'
        elif not isinstance(_stop_id(stop), str):
            yield f"{where}: stops[{k}] is {shown(stop)}; it must be an id, or an object with one"


def _timing_faults(where: str, route: dict[str, Any], instance: Instance) -> Iterator[str]:
    yield from _timing_key_faults(where, route)
    if route.get("break") not in (None, False):
        yield f'{where}: break is on the route; write "break": true on the stop that it follows'
    stops = _stop_objects(route)
    for k, stop in enumerate(stops):
        here = f"{where}, stops[{k}]"
        if stop.get("departs") is not None and _stop_id(stop) not in instance.depot_nodes:
            yield (
                f"{here}: departs is on {shown(_stop_id(stop))}, which is no depot; give it on"
                " the route, or on a reload"
            )
        else:
            yield from _timing_key_faults(here, stop)
        if not isinstance(stop.get("break"), bool | None):
            yield f"{here}: break is {shown(stop['break'])}; it must be true or false"
    if len(breaks := [k for k, stop in enumerate(stops) if stop.get("break") is True]) > 1:
        first, second = breaks[:2]
        yield f"{where}: stops[{first}] and stops[{second}] both have a break; a route has one"


def _timing_key_faults(where: str, record: dict[str, Any]) -> Iterator[str]:
    if isinstance(times := record.get("departs"), list):
        yield f"{where}: departs is {shown(times)}; give one time here, and one on each reload"
    elif (time := _departure(record)) is not None:
        remedy = time.remedy if isinstance(time, Unreadable) else _DEPARTS.objection(time)
        if remedy:
            yield f"{where}: departs is {shown(record['departs'])}; {remedy}"
    for key, value in record.items():
        if _LIKE_DEPARTS.fullmatch(key):
            yield f"{where}: {shown(key)} is no key of a plan; did you mean 'departs'?"
        elif _LIKE_BREAK.fullmatch(key) and value is not None:
            yield f'{where}: {shown(key)} is no key of a plan; write "break": true on a stop'
