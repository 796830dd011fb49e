"""A result as JSON, and back."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any, get_args

from hybrid.findings import (
    Baseline,
    Findings,
    KeptDrivers,
    Move,
    Progress,
    Restricted,
    RouteChange,
    Status,
    Step,
    Unserved,
)
from hybrid.reports.content import cargo, verdicts
from hybrid.reports.content.changes import coverage
from hybrid.reports.content.cost_to_serve import cost_to_serve
from hybrid.reports.content.itinerary import events, vehicle_of
from hybrid.reports.content.saving import Saving
from hybrid.reports.content.wording import skipped
from instances import InputError, Instance, Pricing, VehicleType, price
from instances.errors import listed
from instances.fields.records import ANYWHERE
from instances.formats.files import PathLike
from instances.formats.json_text import check_format, parse_json
from instances.formats.past_record import underway_record
from instances.formats.plans import read_plan
from instances.formats.source import Source
from instances.judging.pricing import price_part
from instances.judging.terms import Term, checked_terms, with_terms
from instances.judging.timetable import Costs, PricedRoute, Trip

_Terms = Mapping[str, Term] | None
_PROVENANCE = ("nodes", "version", "options", "seed", "instance_hash")


def result_record(result: Findings) -> dict[str, Any]:
    """Everything that is known about a solve, in types that JSON has."""
    instance, pricing = result.instance, result.pricing
    record = {
        "format": instance.format,
        "instance": instance.name,
        "method": result.method,
        "status": verdicts.status(result),
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "seconds": result.seconds,
        "costs": pricing.costs if pricing else None,
        **({"terms": result.terms} if result.terms else {}),
        **_co2_record(instance, pricing),
        "routes": _route_records(instance, pricing, numbered=result.changes is not None),
        **({} if result.now is None else {"now": result.now}),
        **_underway_record(pricing),
        **_products_record(instance, result.routes),
        **_changes_record(result),
        **({"usual_drivers": result.usual_drivers} if result.usual_drivers else {}),
        **baseline_record(instance, pricing, result.baseline),
        **({"violations": broken} if (broken := verdicts.violations(result)) else {}),
        "reasons": result.reasons,
        "unserved": result.unserved,
        "interrupted": result.interrupted,
        "notes": instance.notes,
        "warnings": (*instance.warnings, *result.warnings),
        "steps": result.steps,
        "history": result.history,
    }
    if result.options is not None or not _is_format_1(record):
        record["cost_to_serve"] = pricing and cost_to_serve(instance, pricing)
        record |= {key: getattr(result, key) for key in _PROVENANCE}
    return _strict(record)


def terse(record: dict[str, Any]) -> dict[str, Any]:
    """Programs may rely on exactly the keys that the commands of release 1 wrote in format 1."""
    later = ("cost_to_serve", *_PROVENANCE) if _is_format_1(record) else ()
    return {key: value for key, value in record.items() if key not in later}


def _is_format_1(record: dict[str, Any]) -> bool:
    return record["format"] == 1 and "terms" not in record


def pricing_record(
    instance: Instance, pricing: Pricing, unserved: Sequence[Unserved] = ()
) -> dict[str, Any]:
    """What `check` says about a plan."""
    unserved = unserved or skipped(instance, pricing)
    record = {
        "format": instance.format,
        "instance": instance.name,
        "feasible": pricing.feasible,
        "cost": pricing.cost,
        "costs": pricing.costs,
        **_co2_record(instance, pricing),
        "violations": pricing.violations,
        "routes": _route_records(instance, pricing),
        **_underway_record(pricing),
        **_products_record(instance, pricing.routes),
        **({"unserved": unserved} if unserved or instance.format > 1 else {}),
        "notes": instance.notes,
        "warnings": instance.warnings,
    }
    return _strict(record)


def baseline_record(
    instance: Instance, pricing: Pricing | None, baseline: Baseline | None
) -> dict[str, Any]:
    """The plan that another is set `against`, and the `saving`."""
    if baseline is None:
        return {}
    saving = pricing and Saving(instance, pricing, baseline).record()
    return {"against": pricing_record(instance, baseline.pricing), "saving": saving}


def to_json(record: dict[str, Any]) -> str:
    return json.dumps(_strict(record), indent=1, allow_nan=False)


def write_json(result: Findings, path: Path) -> None:
    path.write_text(to_json(result_record(result)) + "\n", encoding="utf-8")


def read_json(path: PathLike, instance: Instance, terms: _Terms = None) -> Findings:
    return read_record(parse_json(Source.read(path)), instance, str(path), terms)


def read_record(
    record: Any, instance: Instance, where: str = "the record", terms: _Terms = None
) -> Findings:
    """A saved result, priced again: its status and bound hold only for the same instance."""
    if not isinstance(record, dict) or record.get("status") not in get_args(Status):
        raise InputError(f"{where}: this is no result, as it has no known `status`")
    check_format(record, where)
    try:
        result = _rebuild(record, instance, where, terms)
        same_cost = result.cost is None or math.isclose(result.cost, record["cost"], abs_tol=1e-9)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{where}: this result is damaged ({error!r})") from None
    if result.pricing and (result.pricing.violations or not same_cost):
        fault = next(iter(result.pricing.violations), f"its plan now costs {result.cost}")
        raise InputError(f"{where}: this is no result of the instance '{instance.name}': {fault}")
    is_ours = record.get("instance_hash") in (None, result.instance_hash)
    return result if is_ours else _without_proofs(result)


def _without_proofs(result: Findings) -> Findings:
    """Another instance may have a cheaper plan, though this one costs the same in both."""
    warning = "this result is of another instance, so what it proved is left out"
    return replace(
        result,
        status="unknown" if result.plan is None else "feasible",
        lower_bound=None,
        history=tuple(replace(point, lower_bound=None) for point in result.history),
        restricted=result.restricted and replace(result.restricted, lower_bound=None),
        warnings=(*result.warnings, warning),
    )


def _term_names(
    record: dict[str, Any], instance: Instance, where: str, terms: _Terms
) -> tuple[str, ...]:
    """Those of the saved result, which must be the ones that are given."""
    checked = checked_terms(terms, instance)
    saved, given = list(record.get("terms", ())), list(checked.functions if checked else ())
    if missing := [name for name in saved if name not in given]:
        raise InputError(
            f"{where}: this result has terms of its own; read it from Python, and give"
            f" {listed(missing)} in `terms`"
        )
    if extra := [name for name in given if name not in saved]:
        raise InputError(f"{where}: this result was solved without {listed(extra)}")
    return tuple(saved)


def _rebuild(record: dict[str, Any], instance: Instance, where: str, terms: _Terms) -> Findings:
    bound = record["lower_bound"]
    result = Findings(
        instance,
        record["method"],
        record["status"],
        plan=None,
        pricing=None,
        lower_bound=None if bound is None else float(bound),
        seconds=float(record["seconds"]),
        reasons=tuple(record.get("reasons", ())),
        unserved=tuple(Unserved(**left) for left in record.get("unserved", ())),
        steps=tuple(Step(**step) for step in record.get("steps", ())),
        history=tuple(Progress(**point) for point in record.get("history", ())),
        interrupted=bool(record.get("interrupted")),
        warnings=tuple(w for w in record.get("warnings", ()) if w not in instance.warnings),
        changes=tuple(map(_read_change, record["changes"])) if "changes" in record else None,
        restricted=_read_restricted(record["restricted"]) if "restricted" in record else None,
        usual_drivers=_read_drivers(record["usual_drivers"]) if "usual_drivers" in record else None,
        version=record.get("version"),
        options=None if record.get("options") is None else dict(record["options"]),
        nodes=None if record.get("nodes") is None else int(record["nodes"]),
        terms=_term_names(record, instance, where, terms),
    )
    if record["cost"] is None:
        return result
    plan = read_plan(record, instance, where)
    pricing = price(instance, plan, terms=terms)
    left_out = {left.id for left in result.unserved}
    if left_out and plan.underway:
        judged = price_part(with_terms(instance, checked_terms(terms, instance)), plan, left_out)
        pricing = replace(pricing, violations=judged.violations)
    elif left_out:
        # The cost includes each skip_cost, but only the other stores can be missed.
        left_out |= {instance.partner_of.get(id, id) for id in left_out}
        rest = instance.subset(instance.node_of.keys() - left_out)
        pricing = replace(pricing, violations=price(rest, plan, terms=terms).violations)
    return replace(result, plan=plan, pricing=pricing)


def _read_change(record: dict[str, Any]) -> RouteChange:
    moves = {key: tuple(Move(**move) for move in record[key]) for key in ("joined", "left")}
    values: dict[str, Any] = {**record, **moves, "cancelled": tuple(record["cancelled"])}
    return RouteChange(**values)


def _read_drivers(record: dict[str, Any]) -> KeptDrivers:
    kept, moved, absent = (tuple(record[key]) for key in ("kept", "moved", "absent"))
    return KeptDrivers(record["move_cost"], kept, moved, absent, record["extra_cost"])


def _read_restricted(record: dict[str, Any]) -> Restricted:
    figures = (record[key] for key in ("move_cost", "objective", "lower_bound"))
    return Restricted(tuple(record["locked"]), *figures)


def _changes_record(result: Findings) -> dict[str, Any]:
    if result.changes is None:
        return {}
    record: dict[str, Any] = {"moved": result.moved, "changes": result.changes}
    if restricted := result.restricted:
        proved = {"gap": restricted.gap, "covers": coverage(result)}
        record["restricted"] = _fields(restricted) | proved
    return record


def _co2_record(instance: Instance, priced: Pricing | PricedRoute | None) -> dict[str, Any]:
    return {"co2": priced.co2 if priced else None} if instance.cold_chain else {}


def _products_record(instance: Instance, routes: Sequence[PricedRoute]) -> dict[str, Any]:
    products = cargo.by_product(instance, routes)
    return {"products": products} if products else {}


def _underway_record(pricing: Pricing | None) -> dict[str, Any]:
    if pricing is None or (underway := pricing.underway) is None:
        return {}
    lists = {"failed": underway.failed, "out_of_service": underway.out_of_service}
    return {**underway_record(underway), "at_risk": pricing.at_risk, **lists}


def _route_records(
    instance: Instance, pricing: Pricing | None, *, numbered: bool = False
) -> list[dict[str, Any]]:
    """Numbers that only count the routes are left out, unless they are asked for."""
    routes, underway = (pricing.routes, pricing.underway) if pricing else ((), None)
    numbered |= any(route.number != place for place, route in enumerate(routes, start=1))
    records: list[dict[str, Any]] = [
        ({"number": route.number} if numbered or underway else {}) | _route_record(instance, route)
        for route in routes
    ]
    for route, record in zip(routes, records, strict=True) if underway else ():
        record["departs"] = route.departs
        for stop in record["stops"]:
            if underway and stop["id"] in instance.node_of:
                stop["state"] = underway.states.get(stop["id"], "depot")
    return records


def _route_record(instance: Instance, route: PricedRoute) -> dict[str, Any]:
    record = {
        "vehicle_type": route.vehicle_type,
        "stops": _stop_records(instance, route),
        "load": route.load,
        "km": route.km,
        "back": route.back,
        "costs": route.costs,
        "cost": route.costs.total,
        **_co2_record(instance, route),
    }
    if instance.format == 1:
        return record
    trips = [_trip_record(instance, vehicle_of(instance, route), trip) for trip in route.trips]
    ends = {"depot": route.depot, "end": route.end or ANYWHERE, "departs": route.departs}
    return {
        "vehicle_type": route.vehicle_type,
        **ends,
        **record,
        "duty": route.duty,
        "trips": trips,
    }


def _trip_record(instance: Instance, vehicle: VehicleType, trip: Trip) -> dict[str, Any]:
    record: dict[str, Any] = {"departs": trip.departs, "back": trip.back, "load": trip.load}
    record["sizes"] = cargo.by_name(instance, cargo.first_load(trip))
    if cargo.has_pickups(instance):
        record["peak"] = cargo.peak_load(trip)
        record["returned"] = trip.returned
    if cargo.is_uncertain(instance):
        record |= {"demand_sd": trip.demand_sd, "fit_chance": cargo.fit_chance(vehicle, trip)}
        record["shortage"] = trip.shortage
    return record


def _stop_records(instance: Instance, route: PricedRoute) -> list[dict[str, Any]]:
    """Stores and reloads, as a plan file has them."""
    stops: list[dict[str, Any]] = []
    for event in events(instance, route):
        if event.stop:
            stops.append(_fields(event.stop))
        elif event.action == "reload":
            departs = route.trips[event.trip - 1].departs
            stops.append({"id": event.place, "arrival": event.arrival, "departs": departs})
        elif event.action == "break":
            stops[-1] |= {"break": True, "break_start": event.start, "break_end": event.until}
    return stops


def _fields(value: Any) -> dict[str, Any]:
    """One level only: `asdict` copies every number, which is slow for a plan of 400 stops."""
    return {field.name: getattr(value, field.name) for field in fields(value)}


def _strict(value: Any) -> Any:
    """In JSON's own types. It has no infinity and no NaN: both become null."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, Costs):
        return _strict(vars(value))  # users' own terms are no fields
    return _strict(_fields(value)) if is_dataclass(value) else value
