"""The endpoints of the map on which the planner sets a pin."""

from typing import Annotated

from fastapi import APIRouter, Body, Query, Response

from hybrid.server.json_answers import answer
from hybrid.server.pins import address_lookup, street_plan
from hybrid.server.services import Shared

router = APIRouter(prefix="/api/pins")

_Latitude = Annotated[float, Query(ge=-90, le=90)]
_Longitude = Annotated[float, Query(ge=-180, le=180)]


@router.get("/streets")
async def show_streets(
    south: _Latitude, west: _Longitude, north: _Latitude, east: _Longitude, shared: Shared
) -> Response:
    corners = (south, west), (north, east)
    return answer(await shared.helpers.run(street_plan.street_plan, shared.config, corners))


@router.get("/middle")
async def show_middle(shared: Shared) -> Response:
    return answer(await shared.helpers.run(street_plan.middle, shared.config))


@router.post("/look-up")
async def look_up_address(
    address: Annotated[str, Body(max_length=300)],
    shared: Shared,
    customer: Annotated[str | None, Body()] = None,
) -> Response:
    """For a `customer`, the places of the setups come before the map."""
    return answer(await shared.helpers.run(address_lookup.find, shared.config, address, customer))
