"""The dispatcher's tasks on the drivers' links, as a helper process does them."""

from contextlib import suppress
from pathlib import Path

import segno

from hybrid.reports.content.itinerary import vehicle_of
from hybrid.server.desk.saved_day import cached_day
from hybrid.server.drivers.links import DriverLink, changing_links, follow_handout, links_of_routes
from hybrid.server.drivers.phone_address import PhoneAddress
from hybrid.server.json_answers import encoded
from instances import InputError
from instances.formats.tables.fleet.driver_columns import names_driver


def list_links(folder: Path, address: PhoneAddress, renewed: str | None = None) -> bytes:
    """The link of each route at the desk, once the one named `renewed` has a new secret."""
    state = cached_day(folder).state
    rows = []
    for number, link in sorted(_current_links(folder, renewed).items()):
        url = link.url(address.url, folder)
        info = vehicle_of(state.instance, state.route(number)).info
        rows.append(
            {
                "route": number,
                "name": link.name,
                "driver": ", ".join(text for key, text in info.items() if names_driver(key)),
                "url": url,
                "code": segno.make_qr(url).svg_data_uri(omitsize=True, light="white"),
                "is_opened": link.seen > 0,
                "has_news": any(since > link.seen for since, _ in link.given),
            }
        )
    return encoded({"address": address.url, "reach": address.reach, "links": rows})


def printed_links(folder: Path, address: PhoneAddress) -> dict[int, str]:
    """By route number. A day that cannot be written must print even so, and then has none."""
    with suppress(InputError):
        return {n: link.url(address.url, folder) for n, link in _current_links(folder).items()}
    return {}


def _current_links(folder: Path, renewed: str | None = None) -> dict[int, DriverLink]:
    day = cached_day(folder)
    with changing_links(folder) as links:
        follow_handout(links, day.handed_out)
        index, state = day.read()
        if renewed is not None and renewed not in (link.name for link in links):
            raise InputError("there is no such link")
        for link in links:
            if link.name == renewed or link.has_run_out(index):
                link.renew()
                link.seen = 0
        return links_of_routes(links, state)
