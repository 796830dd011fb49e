"""A phone's one request: it brings the taps that are not yet confirmed, and gets its route."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from hybrid.reports.content.itinerary import info_of
from hybrid.reports.content.wording import clock
from hybrid.server.desk.day_index import DayIndex
from hybrid.server.desk.day_log import DayLog, ReceivedTap, changing_log, report_stop
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.saved_day import cached_day
from hybrid.server.drivers.late_taps import give_back
from hybrid.server.drivers.links import DriverLink, changing_links, follow_handout, link_with
from hybrid.server.json_answers import encoded
from instances import InputError, Instance
from instances.checking.address_parts import address_in
from instances.problem.past import Outcome

_TAPS_REMEMBERED = 2_000


class Tap(BaseModel):
    """What came of a stop, on the route as it was in that `version`. No outcome takes it back."""

    model_config = ConfigDict(extra="forbid")
    id: Annotated[str, Field(min_length=1, max_length=40)]
    stop: str
    outcome: Outcome | None
    reason: Annotated[str, Field(max_length=200)] = ""
    version: int
    seconds_ago: Annotated[float, Field(ge=0, le=1e9)] = 0
    """An age needs neither the phone's clock to be right, nor the day's to show the real time."""


class PhoneMessage(BaseModel):
    model_config = ConfigDict(extra="forbid")
    taps: Annotated[list[Tap], Field(max_length=100)] = []
    """In the order in which they were made."""
    seen: int = 0
    """The version whose changes the driver has taken note of."""
    stamp: str = ""
    """That of the view which the phone has."""


def stamp_of(index: DayIndex, log: DayLog, link: DriverLink) -> str:
    """It changes whenever a phone's view may be out of date."""
    return f"{index.date}/{log.pulse()}/{link.seen}"


def exchange(folder: Path, secret: str, message: PhoneMessage, arrived: float) -> bytes:
    """`settled` has the id of each tap that need not be sent again, and why if it was refused."""
    day, index = cached_day(folder), DayIndex.read(folder)
    with changing_links(folder) as links:
        link = link_with(secret, links, index)
        taps = [
            ReceivedTap(
                link.name, t.id, t.stop, t.outcome, t.reason, t.version, arrived - t.seconds_ago
            )
            for t in message.taps
        ]
        if taps and not _kept_until_start(folder, link, taps):
            _settle(folder, links, link, taps)
        settled = {tap.id: link.taps[tap.id] for tap in taps if tap.id in link.taps}
        link.taps = dict(list(link.taps.items())[-_TAPS_REMEMBERED:])
        handed = day.handed_out
        number = _route_of(links, link, handed)
        if link.given and handed and handed.driven:
            seen = min(message.seen, handed.driven.handout.version)
            link.seen = max(link.seen, link.given[0][0], seen)
    return encoded({"settled": settled, "view": _view(index, handed, link, number)})


def update_links(folder: Path) -> None:
    """Call it after a hand-out or the day's start, so that neither depends on a phone's asking.

    Each link notes its route's new version, and the taps from before the start count.
    """
    with suppress(InputError), changing_links(folder) as links:
        follow_handout(links, cached_day(folder).handed_out)
        if (log := DayLog.read(folder)).started and (taps := log.early_taps):
            for link in links:
                _settle(folder, links, link, [tap for tap in taps if tap.link == link.name])
            with changing_log(folder) as log:
                replace(log, early_taps=()).write(folder)


def _kept_until_start(folder: Path, link: DriverLink, taps: list[ReceivedTap]) -> bool:
    """Note the taps for the dispatcher, unless the day is started. Their phone keeps them too."""
    with changing_log(folder) as log:
        if log.started:
            return False
        new = [
            tap
            for tap in taps
            if tap.stop in link.stops_in(tap.version)
            and tap.id not in link.taps
            and not log.has_early_tap(link.name, tap.id)
        ]
        if new:
            replace(log, early_taps=(*log.early_taps, *new)[-_TAPS_REMEMBERED:]).write(folder)
    return True


def _settle(
    folder: Path, links: list[DriverLink], link: DriverLink, taps: list[ReceivedTap]
) -> None:
    last = {tap.stop: tap.id for tap in taps}
    for tap in taps:
        if tap.id not in link.taps:
            link.taps[tap.id] = _apply(folder, links, link, tap, is_last=tap.id == last[tap.stop])


def _route_of(links: list[DriverLink], link: DriverLink, handed: DayState | None) -> int | None:
    return next((n for n, each in follow_handout(links, handed).items() if each is link), None)


def _apply(
    folder: Path, links: list[DriverLink], link: DriverLink, tap: ReceivedTap, *, is_last: bool
) -> str | None:
    """Record the tap, or say why not. Of a stop that has left the route, the last tap counts."""
    handed = cached_day(folder).handed_out
    number = _route_of(links, link, handed)
    if not (
        handed and handed.driven and handed.underway and tap.stop in link.stops_in(tap.version)
    ):
        return "it is not on your route"
    log, age = handed.driven.log, time.time() - tap.at
    if tap.outcome and tap.at < (log.midnight or 0.0):
        return "it was tapped before the day began"
    if number is None or handed.driven.handout.route_of.get(tap.stop) != number:
        if tap.outcome is None or not is_last:
            return None
        if link.seen > tap.version and tap.stop not in link.stops_in(link.seen):
            return "it is no longer on your route"  # and the driver has confirmed that
        return give_back(folder, link, tap.stop, tap.outcome, tap.reason, age)
    known = log.reports.get(tap.stop)
    if number in handed.underway.out_of_service and known and known.outcome != tap.outcome:
        return "your vehicle is out of service, so its reports are final"
    report_stop(folder, tap.stop, tap.outcome, tap.reason, route=number, seconds_ago=age)
    return None


def _view(
    index: DayIndex, handed: DayState | None, link: DriverLink, number: int | None
) -> dict[str, Any]:
    """All that a phone is told. Its `stops` are those of the `sheet`, in the same order."""
    from hybrid.reports.page import route_sheet

    log = handed.driven.log if handed and handed.driven else DayLog()
    routes = [r for r in handed.findings.routes if r.number == number] if handed else []
    ids = [stop.id for route in routes for stop in route.stops]
    return {
        "stamp": stamp_of(index, log, link),
        "link": link.name,
        "date": index.date,
        "version": log.handout.version if log.handout else None,
        "is_started": log.started,
        "vehicle": link.vehicle,
        "sheet": route_sheet(handed.findings, link.number) if handed and routes else None,
        "stops": [_stop(id, log, link) for id in ids],
        "changes": list(_changes(link, log, handed.orders)) if handed else [],
    }


def _stop(id: str, log: DayLog, link: DriverLink) -> dict[str, Any]:
    stop = {"id": id, "is_new": id not in link.stops_in(link.seen)}
    if report := log.reports.get(id):
        stop |= {"outcome": report.outcome, "reason": report.reason, "time": clock(report.done)}
    return stop


def _changes(link: DriverLink, log: DayLog, orders: Instance) -> Iterator[str]:
    """How the route differs from the one that its driver has taken note of."""
    if not link.given or link.given[-1][0] <= link.seen:
        return
    old, new = link.stops_in(link.seen), link.given[-1][1]
    if added := [id for id in new if id not in old]:
        yield f"New: {_named(orders, added)}."
    if gone := [id for id in old if id not in new]:
        yield f"Do not go to: {_named(orders, gone)}."
    ahead = set(old).intersection(new) - log.reports.keys()
    if [id for id in old if id in ahead] != [id for id in new if id in ahead]:
        yield "The stops are in a new order."
    elif not (added or gone):
        yield "The stops are the same. Check the times."


def _named(orders: Instance, ids: list[str]) -> str:
    """With their addresses, since a stop that was taken off has no card to look at."""
    addresses = ((id, address_in(info_of(orders, id), {})) for id in ids)
    return ", ".join(f"{id} ({address})" if address else id for id, address in addresses)
