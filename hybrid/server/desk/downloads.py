"""The endpoints of reports, charts and roads."""

import re
from typing import Literal
from urllib.parse import quote

from fastapi import APIRouter, Response

from hybrid.server.desk import helper_tasks
from hybrid.server.desk.day_service import Days, as_json
from instances import InputError

router = APIRouter()

_Report = Literal["html", "xlsx", "csv", "json", "geojson", "png", "svg", "sol"]
# A report brings its own style and script. The sandbox keeps them from the server's origin.
_REPORT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:;"
    " sandbox allow-scripts allow-modals allow-popups allow-popups-to-escape-sandbox"
)


@router.get("/{id}/plan.{kind}")
def report(days: Days, id: str, kind: _Report, view: bool = False) -> Response:
    """With `view`, the page is shown rather than saved."""
    day = days.store.open(id)
    found = day.state.findings
    if found.pricing is None:
        raise InputError("there is no plan yet; plan the day first")
    body = days.services.helpers.call(helper_tasks.report, found, days.roads(day), f".{kind}")
    if view and kind == "html":
        return _page(body)
    flag = "" if found.pricing.feasible else "-BREAKS-RULES"
    return _attachment(body, day.index.name, f"-plan{flag}.{kind}")


@router.get("/{id}/routes/{number}")
def driver_page(days: Days, id: str, number: int, view: bool = False) -> Response:
    day = days.store.open(id)
    state = day.state
    state.route(number)
    body = days.services.helpers.call(
        helper_tasks.driver_page, state.findings, days.roads(day), number
    )
    return _page(body) if view else _attachment(body, day.index.name, f"-route-{number}.html")


@router.get("/{id}/orders.{kind}")
def orders(days: Days, id: str, kind: Literal["json", "xlsx"]) -> Response:
    day = days.store.open(id)
    body = days.services.helpers.call(helper_tasks.orders_file, day.state.instance, f".{kind}")
    return _attachment(body, day.index.name, f"-orders.{kind}")


@router.get("/{id}/charts")
def charts(days: Days, id: str) -> Response:
    found = days.store.open(id).state.findings
    return as_json(days.services.helpers.call(helper_tasks.charts, found))


@router.get("/style/charts.css")
def chart_style() -> Response:
    from hybrid.reports.page import fragment_css

    return Response(fragment_css(), media_type="text/css")


@router.get("/{id}/streets")
def streets(days: Days, id: str) -> Response:
    roads = days.roads(days.store.open(id))
    return as_json(roads and days.services.helpers.call(helper_tasks.streets, roads))


@router.get("/{id}/legs")
def legs(days: Days, id: str) -> Response:
    day = days.store.open(id)
    state, roads = day.state, days.roads(day)
    job = helper_tasks.legs, state.instance, roads, state.step.routes
    return as_json(days.services.helpers.call(*job) if roads else [])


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
