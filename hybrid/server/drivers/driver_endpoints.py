"""The endpoints of the drivers' phones, and those with which the dispatcher gives out links."""

import logging
import time
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Depends, Header, HTTPException, Response
from fastapi.responses import FileResponse

from hybrid.server.desk.day_index import DayIndex
from hybrid.server.desk.day_service import Days
from hybrid.server.drivers import link_tasks, phone_page, phone_tasks
from hybrid.server.drivers.links import DeadLink, DriverLink, link_with, read_links
from hybrid.server.drivers.phone_address import phone_address
from hybrid.server.drivers.phone_tasks import PhoneMessage
from hybrid.server.json_answers import answer
from instances import InputError

router = APIRouter()


@router.get("/api/days/{id}/links")
async def list_links(days: Days, id: str) -> Response:
    return answer(await days.run_slow(link_tasks.list_links, id, phone_address(days.config)))


@router.post("/api/days/{id}/links/{name}")
async def renew_link(days: Days, id: str, name: str) -> Response:
    address = phone_address(days.config)
    return answer(await days.run_slow(link_tasks.list_links, id, address, name))


@router.get("/driver/")
def show_page() -> Response:
    body, headers = phone_page.assembled()
    return Response(body, media_type="text/html", headers=headers)


@router.get("/driver/offline.js")
async def service_worker() -> Response:
    return FileResponse(phone_page.FOLDER / "offline.js")


def _holder(days: Days, authorization: Annotated[str, Header()] = "") -> tuple[str, DriverLink]:
    """The day and the link of `Authorization: Bearer DAY.SECRET`."""
    id, _, secret = authorization.removeprefix("Bearer ").partition(".")
    with suppress(InputError):
        folder = days.store.folder_of(id)
        return id, link_with(secret, read_links(folder), DayIndex.read(folder))
    raise DeadLink


@router.post("/driver/route")
async def exchange(
    days: Days, holder: Annotated[tuple[str, DriverLink], Depends(_holder)], message: PhoneMessage
) -> Response:
    """A phone that is up to date, as most are, costs no helper process."""
    (id, link), arrived = holder, time.time()
    try:
        index, log = await days.index(id), await days.log(id)
        has_taps = any(not log.has_early_tap(link.name, tap.id) for tap in message.taps)
        has_news = has_taps or message.seen > link.seen
        if not has_news and message.stamp == phone_tasks.stamp_of(index, log, link):
            return answer({"settled": {}, "view": None})
        return answer(await days.run(phone_tasks.exchange, id, link.secret, message, arrived))
    except DeadLink:
        raise
    except InputError as error:  # its words may name the server's folders, or other routes
        logging.getLogger(__name__).error("a driver's phone was not answered: %s", error)
        raise HTTPException(503, "the server cannot answer just now") from None
