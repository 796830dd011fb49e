"""`load_plan`: a plan from JSON, from a `.sol` file or from a run sheet."""

from collections.abc import Iterator
from typing import Any

from instances import limits
from instances.checking.notation import read_name
from instances.errors import InputError, refuse, shown
from instances.formats.files import PathLike
from instances.formats.json_text import check_format, parse_json
from instances.formats.sol import is_sol, read_sol
from instances.formats.source import Source
from instances.formats.tables.gathering import read_grid
from instances.formats.tables.run_sheet import read_run_sheet
from instances.problem.model import Instance
from instances.problem.plan import Plan, Route


def load_plan(path: PathLike, instance: Instance) -> Plan:
    """Read a plan. Whether it keeps the rules, and names known stores, is for `price` to say."""
    source = Source.read(path)
    if source.is_json:
        return _read_json(source, instance)
    if not source.is_workbook and is_sol(source):
        return read_sol(source, instance)
    if source.path.suffix.lower() == ".sol":
        raise InputError(f"{source.name}: holds no plan; expected lines such as 'Route #1: 3 1 2'")
    return read_run_sheet(read_grid(source, "stops"), instance)


def _read_json(source: Source, instance: Instance) -> Plan:
    """Any object with `routes`, such as a result. Its other keys are left alone."""
    document = parse_json(source)
    if isinstance(document, dict):
        check_format(document, source.name)
    if not isinstance(document, dict) or not isinstance(routes := document.get("routes"), list):
        raise InputError(f"{source.name}: this is no plan; expected an object with a list `routes`")
    limits.at_most(limits.ROWS, len(routes), "routes", source.name)
    refuse(
        fault
        for k, route in enumerate(routes)
        for fault in _route_faults(f"{source.name}, routes[{k}]", route)
    )
    return Plan(tuple(_route(route, instance) for route in routes))


def _route(route: dict[str, Any], instance: Instance) -> Route:
    stops = [stop if isinstance(stop, dict) else {"id": stop} for stop in route["stops"]]
    reloads = [stop for stop in stops if _stop_id(stop) in instance.depot_nodes]
    departs = tuple(each.get("departs") for each in [route, *reloads])
    return Route(
        str(read_name(route["vehicle_type"])),
        tuple(map(_stop_id, stops)),
        departs if any(time is not None for time in departs) else (),
        next((k for k, stop in enumerate(stops) if stop.get("break")), None),
    )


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
        if not isinstance(_stop_id(stop), str):
            yield f"{where}: stops[{k}] is {shown(stop)}; it must be an id, or an object with one"
