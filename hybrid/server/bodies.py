"""What the API's requests hold. This runs in a helper process, as a body may be large."""

import copy
import dataclasses
import hashlib
import json
import pickle
from pathlib import Path
from typing import Any

from hybrid.reports.content.verdicts import judged
from hybrid.reports.exports.json_record import pricing_record
from hybrid.server.config import Config
from hybrid.server.json_answers import encoded
from hybrid.server.solve_options import capped, read_options
from instances import Instance, load
from instances.errors import InputError, nearest, refuse, shown
from instances.formats.json_text import parse_json
from instances.formats.plans import read_plan
from instances.formats.source import Source
from instances.roads import with_roads

_REMEMBERED_STORES = 2_000
_UNKNOWN_KEYS_SHOWN = 10
_last_instance: dict[bytes, Instance] = {}  # a client prices many plans of one instance


def read_solve(body: bytes, config: Config) -> tuple[Instance, dict[str, Any]]:
    """Read a request for a solve into the instance and the keywords of `hybrid.solve`."""
    request = _read_object(body, required=("instance",), optional=("options",))
    options = request.get("options")
    keywords = capped(read_options({} if options is None else options), config)
    instance = _read_instance(request["instance"], config)
    if "start" in keywords:
        keywords["start"] = read_plan(keywords["start"], instance, "options, start")
    _require_fit(instance, keywords)
    return without_caches(instance), keywords


def check(body: bytes, config: Config) -> bytes:
    """Price the request's plan, and return what `check --json` prints."""
    request = _read_object(body, required=("instance", "plan"))
    instance = _read_instance(request["instance"], config)
    plan = read_plan(request["plan"], instance, "plan")
    return encoded(pricing_record(instance, *judged(instance, plan)))


def suits_roads(instance: Instance) -> bool:
    """Whether the server's `--roads` apply: the instance has latitudes, and no matrix."""
    has_legs = instance.distances is not None or instance.durations is not None
    return not has_legs and all(node.lat is not None for node in instance.nodes)


def without_caches(instance: Instance) -> Instance:
    """A copy without cached properties, which may be a thousand times the size of its fields."""
    bare = copy.copy(instance)
    for name in vars(instance).keys() - {field.name for field in dataclasses.fields(instance)}:
        del vars(bare)[name]
    return bare


def _require_fit(instance: Instance, keywords: dict[str, Any]) -> None:
    """Refuse now what `solve` would refuse only at its turn. The imports are slow, and rare."""
    method, lock = keywords.get("method"), keywords.get("lock")
    if (lock or keywords.get("move_cost")) and "start" not in keywords:
        raise InputError("options: lock and move_cost need a plan to change; give start")
    start, of_now = keywords.get("start"), ("now", "out_of_service", "progress")
    if (start and start.underway) or keywords.keys() & of_now:
        from hybrid.driver.starting_point import starting_point

        now, broken, progress = map(keywords.get, of_now)
        point = starting_point(instance, start, lock, now, broken, progress)
        start = point.current if point else None
    if lock:
        from hybrid.driver.locking import locked_routes

        locked_routes(instance, start or keywords["start"], lock)
    if start and start.underway:
        return
    if instance.format > 1 and keywords.get("ga") == "paper" and method != "exact":
        from hvrp_ga import paper

        paper.require_rules(instance)
    if instance.format > 1 and keywords.get("model") == "arcs" and method != "ga":
        from hvrp_exact import arcs

        arcs.require_rules(instance)


def _read_object(
    body: bytes, required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> dict[str, Any]:
    request = parse_json(Source(Path("the request"), body)) if body.strip() else None
    if not isinstance(request, dict):
        raise InputError(f"the request must be a JSON object with {' and '.join(required)}")
    known = (*required, *optional)
    unknown = [key for key in request if key not in known][:_UNKNOWN_KEYS_SHOWN]
    faults = [f"the request: unknown key {shown(key)}; {nearest(key, known)}" for key in unknown]
    for key in required:
        if not isinstance(value := request.get(key), dict):
            found = "missing" if value is None else shown(value)
            faults.append(f"{key} is {found}; give the {key} itself, as an object")
    refuse(faults)
    return request


def _read_instance(document: dict[str, Any], config: Config) -> Instance:
    key = hashlib.sha256(pickle.dumps(document)).digest()
    if key in _last_instance:
        return _last_instance[key]
    instance = load("instance", files={"instance": json.dumps(document).encode()})
    if config.roads and suits_roads(instance):
        instance = with_roads(instance, config.roads)
    _last_instance.clear()
    if len(instance.stores) <= _REMEMBERED_STORES:
        _last_instance[key] = instance
    return instance


def warm_up() -> None:
    """Have a helper import this module before the first request needs it."""
