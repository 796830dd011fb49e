"""The endpoints of reports, charts and roads."""

import re
from typing import Literal
from urllib.parse import quote

from fastapi import APIRouter, Response

from hybrid.server.desk import jobs
from hybrid.server.desk.office import AtWork, as_json
from instances import InputError

router = APIRouter()

_Report = Literal["html", "xlsx", "csv", "json", "geojson", "png", "svg", "sol"]
# A report brings its own style and script. The sandbox keeps them from the server's origin.
_REPORT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:;"
    " sandbox allow-scripts allow-modals allow-popups allow-popups-to-escape-sandbox"
)


@router.get("/{id}/plan.{kind}")
def report(office: AtWork, id: str, kind: _Report, view: bool = False) -> Response:
    """With `view`, the page is shown rather than saved."""
    day = office.shelf.open(id)
    found = day.state.findings
    if found.pricing is None:
        raise InputError("there is no plan yet; plan the day first")
    body = office.services.helpers.call(jobs.report, found, office.roads(day), f".{kind}")
    if view and kind == "html":
        return _page(body)
    flag = "" if found.pricing.feasible else "-BREAKS-RULES"
    return _attachment(body, day.head.name, f"-plan{flag}.{kind}")


@router.get("/{id}/routes/{number}")
def driver_page(office: AtWork, id: str, number: int, view: bool = False) -> Response:
    day = office.shelf.open(id)
    state = day.state
    state.route(number)
    body = office.services.helpers.call(jobs.driver_page, state.findings, office.roads(day), number)
    return _page(body) if view else _attachment(body, day.head.name, f"-route-{number}.html")


@router.get("/{id}/orders.{kind}")
def orders(office: AtWork, id: str, kind: Literal["json", "xlsx"]) -> Response:
    day = office.shelf.open(id)
    body = office.services.helpers.call(jobs.orders_file, day.state.instance, f".{kind}")
    return _attachment(body, day.head.name, f"-orders.{kind}")


@router.get("/{id}/charts")
def charts(office: AtWork, id: str) -> Response:
    found = office.shelf.open(id).state.findings
    return as_json(office.services.helpers.call(jobs.charts, found))


@router.get("/style/charts.css")
def chart_style() -> Response:
    from hybrid.reports.page import fragment_css

    return Response(fragment_css(), media_type="text/css")


@router.get("/{id}/streets")
def streets(office: AtWork, id: str) -> Response:
    roads = office.roads(office.shelf.open(id))
    return as_json(roads and office.services.helpers.call(jobs.streets, roads))


@router.get("/{id}/legs")
def legs(office: AtWork, id: str) -> Response:
    day = office.shelf.open(id)
    state, roads = day.state, office.roads(day)
    job = jobs.legs, state.instance, roads, state.step.routes
    return as_json(office.services.helpers.call(*job) if roads else [])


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
