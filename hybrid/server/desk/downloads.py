"""The endpoints of reports, charts and roads."""

import re
from typing import Literal
from urllib.parse import quote

from fastapi import APIRouter, Request, Response

from hybrid.server.desk import driver_memory, slow_tasks, todays_tours
from hybrid.server.desk.day_service import Days, DayService
from hybrid.server.drivers.phone_address import phone_address
from hybrid.server.json_answers import answer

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
    body, is_valid = await days.run_slow(slow_tasks.report, id, roads, f".{kind}", phones)
    if view and kind == "html":
        return _page(body)
    flag = "" if is_valid else "-BREAKS-RULES"
    return await _attachment(days, id, body, f"-plan{flag}.{kind}")


@router.get("/{id}/routes/{number}")
async def driver_page(days: Days, id: str, number: int, view: bool = False) -> Response:
    roads, phones = await days.roads(id), phone_address(days.config)
    body = await days.run_slow(slow_tasks.driver_page, id, roads, number, phones)
    if view:
        return _page(body)
    return await _attachment(days, id, body, f"-route-{number}.html")


@router.get("/{id}/orders.{kind}")
async def orders(days: Days, id: str, kind: Literal["json", "xlsx"]) -> Response:
    body = await days.run_slow(slow_tasks.orders_file, id, f".{kind}")
    return await _attachment(days, id, body, f"-orders.{kind}")


@router.get("/{id}/usual-drivers")
async def usual_drivers(days: Days, id: str) -> Response:
    return answer(await days.run(driver_memory.offer, id))


@router.get("/{id}/saving")
async def saving(days: Days, id: str) -> Response:
    return answer(await days.run_slow(todays_tours.compare, id))


@router.post("/{id}/saving")
async def take_tours(days: Days, id: str, name: str, request: Request) -> Response:
    """The body is the file of today's tours."""
    return answer(await days.run_slow(todays_tours.take, id, name, await request.body()))


@router.delete("/{id}/saving", status_code=204)
async def forget_tours(days: Days, id: str) -> None:
    await days.run_slow(todays_tours.forget, id)


@router.get("/{id}/charts")
async def charts(days: Days, id: str) -> Response:
    return answer(await days.run_slow(slow_tasks.charts, id))


@router.get("/style/charts.css")
def chart_style() -> Response:
    from hybrid.reports.page import fragment_css

    return Response(fragment_css(), media_type="text/css")


@router.get("/{id}/streets")
async def streets(days: Days, id: str) -> Response:
    roads = await days.roads(id)
    return answer(await days.run_slow(slow_tasks.streets, id, roads) if roads else None)


@router.get("/{id}/legs")
async def legs(days: Days, id: str) -> Response:
    roads = await days.roads(id)
    return answer(await days.run_slow(slow_tasks.legs, id, roads) if roads else [])


def _page(body: bytes) -> Response:
    headers = {"Content-Security-Policy": _REPORT_POLICY, "Cache-Control": "no-store"}
    return Response(body, media_type="text/html", headers=headers)


async def _attachment(days: DayService, id: str, body: bytes, ending: str) -> Response:
    name = (await days.index(id)).name
    stem = re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or "day"
    headers = {
        "Content-Disposition": f"attachment; filename*=UTF-8''{quote(stem + ending)}",
        "Cache-Control": "no-store",
    }
    return Response(body, media_type="application/octet-stream", headers=headers)
