"""The slow tasks on a saved day, which change nothing: reports, charts and roads."""

from dataclasses import replace
from datetime import date
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from hybrid.driver.comparing import usual_move_cost
from hybrid.findings import Findings
from hybrid.reports import report_files
from hybrid.reports.content.itinerary import nodes_of
from hybrid.reports.maps import tracks
from hybrid.reports.paper.handout import Handout
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.saved_day import cached_day
from hybrid.server.desk.todays_tours import with_tours
from hybrid.server.drivers.link_tasks import printed_links
from hybrid.server.drivers.phone_address import PhoneAddress
from hybrid.server.json_answers import encoded
from instances import InputError, Plan, save
from instances.fields.roads import Roads
from instances.roads import with_roads

_DIGITS = 5  # of a degree: a metre
_NO_PHONE = "The QR code opens only on the planner's computer."


def report(
    folder: Path, roads: Roads | None, suffix: str, phones: PhoneAddress
) -> tuple[bytes, bool]:
    """The file that `run --out` would write, and whether its plan keeps every rule."""
    found = cached_day(folder).state.findings
    if found.pricing is None:
        raise InputError("there is no plan yet; plan the day first")
    with TemporaryDirectory() as scratch:
        path = Path(scratch, f"plan{suffix}")
        report_files.save(_on(roads, with_tours(folder, found)), path, _handout(folder, phones))
        return path.read_bytes(), found.pricing.feasible


def driver_page(folder: Path, roads: Roads | None, number: int, phones: PhoneAddress) -> bytes:
    from hybrid.reports import page

    state = cached_day(folder).state
    state.route(number)
    return page.driver_page(_on(roads, state.findings), number, _handout(folder, phones)).encode()


def _handout(folder: Path, phones: PhoneAddress) -> Handout:
    index, state = cached_day(folder).read()
    return Handout(
        date.fromisoformat(index.date),
        _version(state),
        links=printed_links(folder, phones),
        link_caveat=_NO_PHONE if phones.reach == "this computer" else "",
    )


def _version(state: DayState) -> str:
    """A plan that is not yet handed out may still change before it gets the next number."""
    handed = state.driven.handout.version if state.driven else 0
    is_same = handed and not state.differing
    return f"version {handed}" if is_same else f"draft of version {handed + 1}"


def _on(roads: Roads | None, found: Findings) -> Findings:
    return replace(found, instance=replace(found.instance, roads=roads)) if roads else found


def orders_file(folder: Path, suffix: str) -> bytes:
    with TemporaryDirectory() as scratch:
        save(cached_day(folder).state.instance, path := Path(scratch, f"orders{suffix}"))
        return path.read_bytes()


def charts(folder: Path) -> bytes:
    from hybrid.reports.page import fragments

    return encoded(fragments(cached_day(folder).state.findings))


def move_cost(folder: Path) -> float:
    state = cached_day(folder).state
    return usual_move_cost(state.instance, Plan(state.step.routes))


def roads_of(folder: Path, source: str) -> Roads | None:
    """Find the roads of a saved day, which keeps only their lengths. None if they are not there."""
    orders = cached_day(folder).state.orders
    try:
        return with_roads(orders, source).roads
    except InputError:
        return None


def legs(folder: Path, roads: Roads) -> bytes:
    """For each leg whose way is known: its two ids, the degrees passed, and its vehicle type."""
    state = cached_day(folder).state
    instance, routes = replace(state.instance, roads=roads), state.step.routes
    ids, lines = [node.id for node in instance.nodes], tracks.as_given(instance, routes).on_roads
    return encoded(
        [
            [*(ids[end] for end in leg), line[:, ::-1].round(_DIGITS).tolist(), route.vehicle_type]
            for route in routes
            for leg in pairwise(nodes_of(instance, route))
            if (line := lines.get(leg)) is not None
        ]
    )


def streets(_: Path, roads: Roads) -> bytes:
    by_class = roads.streets().items()
    lines = {kind: [line.round(_DIGITS).tolist() for line in each] for kind, each in by_class}
    return encoded({"credit": roads.credit, "streets": lines})
