"""The endpoints of reports, charts and roads."""

import re
from typing import Literal
from urllib.parse import quote

from fastapi import APIRouter, Request, Response

from hybrid.server.answers import encoded
from hybrid.server.desk import driver_memory, helper_tasks, todays_tours
from hybrid.server.desk.day_service import Days, uncached
from hybrid.server.drivers.phone_address import phone_address

router = APIRouter()

_Report = Literal["html", "xlsx", "csv", "json", "geojson", "png", "svg", "sol"]
# A report brings its own style and script. The sandbox keeps them from the server's origin.
_REPORT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:;"
    " sandbox allow-scripts allow-modals allow-popups allow-popups-to-escape-sandbox"
)


@router.get("/{id}/plan.{kind}")
async def report(days: Days, id: str, kind: _Report, view: bool = False) -> Response:
    """With `view`, the page is shown rather than saved."""
    roads, phones = await days.roads(id), phone_address(days.config)
    body, is_valid = await days.run_slow(helper_tasks.report, id, roads, f".{kind}", phones)
    if view and kind == "html":
        return _page(body)
    flag = "" if is_valid else "-BREAKS-RULES"
    return _attachment(body, (await days.index(id)).name, f"-plan{flag}.{kind}")


@router.get("/{id}/routes/{number}")
async def driver_page(days: Days, id: str, number: int, view: bool = False) -> Response:
    roads, phones = await days.roads(id), phone_address(days.config)
    body = await days.run_slow(helper_tasks.driver_page, id, roads, number, phones)
    if view:
        return _page(body)
    return _attachment(body, (await days.index(id)).name, f"-route-{number}.html")


@router.get("/{id}/orders.{kind}")
async def orders(days: Days, id: str, kind: Literal["json", "xlsx"]) -> Response:
    body = await days.run_slow(helper_tasks.orders_file, id, f".{kind}")
    return _attachment(body, (await days.index(id)).name, f"-orders.{kind}")


@router.get("/{id}/usual-drivers")
async def usual_drivers(days: Days, id: str) -> Response:
    return uncached(encoded(await days.run(driver_memory.offer, id)))


@router.get("/{id}/saving")
async def saving(days: Days, id: str) -> Response:
    return uncached(await days.run_slow(todays_tours.compare, id))


@router.post("/{id}/saving")
async def take_tours(days: Days, id: str, name: str, request: Request) -> Response:
    """The body is the file of today's tours."""
    return uncached(await days.run_slow(todays_tours.take, id, name, await request.body()))


@router.delete("/{id}/saving", status_code=204)
async def forget_tours(days: Days, id: str) -> None:
    await days.run_slow(todays_tours.forget, id)


@router.get("/{id}/charts")
async def charts(days: Days, id: str) -> Response:
    return uncached(await days.run_slow(helper_tasks.charts, id))


@router.get("/style/charts.css")
def chart_style() -> Response:
    from hybrid.reports.page import fragment_css

    return Response(fragment_css(), media_type="text/css")


@router.get("/{id}/streets")
async def streets(days: Days, id: str) -> Response:
    roads = await days.roads(id)
    return uncached(await days.run_slow(helper_tasks.streets, id, roads) if roads else b"null")


@router.get("/{id}/legs")
async def legs(days: Days, id: str) -> Response:
    roads = await days.roads(id)
    return uncached(await days.run_slow(helper_tasks.legs, id, roads) if roads else b"[]")


def _page(body: bytes) -> Response:
    headers = {"Content-Security-Policy": _REPORT_POLICY, "Cache-Control": "no-store"}
    return Response(body, media_type="text/html", headers=headers)


def _attachment(body: bytes, name: str, ending: str) -> Response:
    stem = re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or "day"
    headers = {
        "Content-Disposition": f"attachment; filename*=UTF-8''{quote(stem + ending)}",
        "Cache-Control": "no-store",
    }
    return Response(body, media_type="application/octet-stream", headers=headers)
