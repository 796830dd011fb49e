"""A day's links.json: each vehicle's secret, the routes that it was given, and its taps."""

import json
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from datetime import date, timedelta
from pathlib import Path

from hybrid.server.desk.day_index import DayIndex, day_lock, explaining_damage
from hybrid.server.desk.day_state import DayState
from hybrid.server.kept_files import write_file
from instances import InputError

_LINKS_FILE = "links.json"
_SECRET_BYTES = 16
_GRACE = timedelta(days=1)  # for routes that run past midnight, and for taps that are sent late


class DeadLink(InputError):
    """The link never existed, was replaced or has run out. Its holder is not told which."""

    def __init__(self, _: object = None) -> None:
        super().__init__("This link no longer works. Ask the dispatcher for a new one.")


@dataclass
class DriverLink:
    """The link of the vehicle of this type that drives, or last drove, route `number`."""

    vehicle: str
    number: int
    name: str = field(default_factory=lambda: secrets.token_hex(6))
    """It is no secret, and outlasts a new one, so that a phone's unsent taps are not lost."""
    secret: str = ""
    made: str = ""
    given: list[tuple[int, list[str]]] = field(default_factory=list)
    """The route's stops, in each version of the plan that changed it."""
    seen: int = 0
    """The version that the driver has taken note of. It is 0 until the route is first opened."""
    taps: dict[str, str | None] = field(default_factory=dict)
    """The id of each tap that has been dealt with, and why if it was refused."""

    def renew(self) -> None:
        self.secret, self.made = secrets.token_urlsafe(_SECRET_BYTES), date.today().isoformat()

    def has_run_out(self, index: DayIndex) -> bool:
        return date.today() - _GRACE > date.fromisoformat(max(index.date, self.made))

    def url(self, address: str, folder: Path) -> str:
        """The secret follows the `#`, which a browser puts into no request and no Referer."""
        return f"{address}/driver/#{folder.name}.{self.secret}"

    def stops_in(self, version: int) -> list[str]:
        return next((stops for since, stops in reversed(self.given) if since <= version), [])


def read_links(folder: Path) -> list[DriverLink]:
    with explaining_damage():
        if not (folder / _LINKS_FILE).exists():
            return []
        return [DriverLink(**each) for each in json.loads((folder / _LINKS_FILE).read_bytes())]


@contextmanager
def changing_links(folder: Path) -> Iterator[list[DriverLink]]:
    """Lock the links against every process, and save them if the block changes them."""
    with day_lock(folder, "links-lock"):
        links = read_links(folder)
        before = list(map(asdict, links))
        yield links
        if (after := list(map(asdict, links))) != before:
            write_file(folder / _LINKS_FILE, json.dumps(after), mode=0o600)


def link_with(secret: str, links: list[DriverLink], index: DayIndex) -> DriverLink:
    """Every secret is compared, each in constant time. Raises `DeadLink`."""
    given = secret.encode(errors="replace")
    found = [link for link in links if secrets.compare_digest(given, link.secret.encode())]
    if not found or found[0].has_run_out(index):
        raise DeadLink
    return found[0]


def links_of_routes(links: list[DriverLink], state: DayState) -> dict[int, DriverLink]:
    """Each route's link by its number. Those that are missing are added to `links`.

    A type of which there is one is a vehicle, and takes its link to a route of any number. Other
    vehicles are known only by their type and the number of their route.
    """
    singles = {kind.name for kind in state.orders.vehicle_types if kind.count == 1}
    broken = state.underway.out_of_service if state.underway else ()
    free = {(link.vehicle, link.number): link for link in links}
    vehicles = {route.number or 0: route.vehicle_type for route in state.step.routes}
    matched = {n: free.pop((kind, n)) for n, kind in vehicles.items() if (kind, n) in free}
    for number, kind in vehicles.items():
        if number in matched:
            continue
        own = [key for key in free if key[0] == kind and kind in singles and key[1] not in broken]
        if own:
            matched[number] = free.pop(own[0])
        else:
            matched[number] = new = DriverLink(kind, number)
            new.renew()
            links.append(new)
    return matched


def follow_handout(links: list[DriverLink], handed: DayState | None) -> dict[int, DriverLink]:
    """Note what each link's route is in the plan that the drivers have, and match them to it."""
    if handed is None or handed.driven is None:
        return {}
    handout, matched = handed.driven.handout, links_of_routes(links, handed)
    number_of = {link.name: number for number, link in matched.items()}
    for link in links:
        link.number = number_of.get(link.name, link.number)
        number = number_of.get(link.name)
        stops = [id for id, on in handout.route_of.items() if on == number]
        since, before = link.given[-1] if link.given else (0, [])
        is_changed = set(stops) != set(before) or (
            stops and handout.changed_in[link.number] > since
        )
        if is_changed and since < handout.version:
            link.given.append((handout.version, stops))
    return matched
