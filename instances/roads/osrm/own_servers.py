"""The servers that vehicle types name, and which of them may be asked."""

import os
from collections.abc import Iterator, Sequence

from instances.errors import InputError, shown
from instances.fields.fleet import VehicleType
from instances.messages import Fault, say
from instances.roads.osrm.client import Endpoint

_ALLOWED = "HVRP_ROAD_SERVERS"


def own_servers(
    fleet: Sequence[VehicleType], source: str, is_trusted: bool
) -> Iterator[tuple[str, str]]:
    """Each `road_server` with the URL to ask for it.

    A fleet that is not trusted, such as one sent to the HTTP server, can only choose among the
    URLs of whoever runs the program. Those are then asked as they stand, with their passwords.
    """
    urls = (*os.environ.get(_ALLOWED, "").split(), source)
    allowed = {_service(Endpoint.of(url)): url for url in urls}
    for vehicle in fleet:
        if not (named := vehicle.road_server):
            continue
        where = f"vehicle type {shown(vehicle.name)}"
        try:
            endpoint = Endpoint.of(named)
        except InputError as error:
            what = say("{road_server} is no server's URL")
            raise InputError(Fault(where, what, error.faults[0].remedy)) from None
        url = allowed.get(_service(endpoint))
        if is_trusted and (url is None or endpoint.login or endpoint.query):
            url = named
        if url is None:
            what = say("its {road_server} {} may not be asked from here", endpoint.shown)
            raise InputError(Fault(where, what, f"whoever runs hvrp can list it in {_ALLOWED}"))
        yield named, url


def _service(endpoint: Endpoint) -> tuple[str, str]:
    return endpoint.shown, endpoint.profile
