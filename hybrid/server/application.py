"""The application: its routers and files, the guard before them, and how errors are answered."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from xstatic.pkg import leaflet

from hybrid.processes.process_parent import WorkLost
from hybrid.server import api, bodies, manual
from hybrid.server.config import Config
from hybrid.server.desk import day_endpoints
from hybrid.server.desk.day_service import DayService
from hybrid.server.drivers import driver_endpoints
from hybrid.server.drivers.links import DeadLink
from hybrid.server.guard import Guard
from hybrid.server.json_answers import Busy, cause_of, faults_of, refusal
from hybrid.server.kept_files import Conflict, NotKept
from hybrid.server.manual.schemas import schemas
from hybrid.server.opening import opening_endpoints
from hybrid.server.pins import pin_endpoints
from hybrid.server.services import Services
from hybrid.server.setups import setup_endpoints
from instances import InputError

_STATIC = Path(__file__).parent / "static"
_ABOUT = (
    "Solve instances and check plans, in JSON. If the server has a token, send it as"
    " Authorization: Bearer TOKEN."
)


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        return super().openapi() | {"components": {"schemas": schemas()}}


def create_app(config: Config) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        services = app.state.services = Services(config)
        app.state.days = DayService(services)
        services.helpers.submit(bodies.warm_up)
        try:
            yield
        finally:
            services.close()

    app = _App(
        title="The hvrp API",
        description=_ABOUT,
        version="1",
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
    )
    app.add_middleware(Guard, config=config)
    for kind in (InputError, RequestValidationError, HTTPException, Busy, WorkLost, Exception):
        app.add_exception_handler(kind, _refuse)
    app.include_router(api.router)
    pages = opening_endpoints, day_endpoints, setup_endpoints, pin_endpoints, driver_endpoints
    for part in (manual, *pages):
        app.include_router(part.router, include_in_schema=False)
    app.add_api_route("/", _front_page, include_in_schema=False)
    mimetypes.add_type("text/javascript", ".js")  # Windows may call it plain text
    app.mount("/static", StaticFiles(directory=_STATIC))
    app.mount("/leaflet", StaticFiles(directory=leaflet.BASE_DIR))
    return app


async def _front_page() -> Response:
    return FileResponse(_STATIC / "index.html")


async def _refuse(_: Request, error: Exception) -> Response:
    match error:
        case DeadLink():
            return refusal(401, error.faults, {"WWW-Authenticate": "Bearer"})
        case NotKept():
            return refusal(404, error.faults)
        case Conflict():
            return refusal(409, error.faults)
        case InputError():
            return refusal(422, error.faults)
        case RequestValidationError():
            return refusal(422, faults_of(error.errors()))
        case HTTPException():
            # FastAPI says 400 of a body that is nested too deep for it to parse.
            status = 422 if error.status_code == 400 else error.status_code
            return refusal(status, [error.detail], error.headers)
        case Busy():
            return refusal(429, [str(error)], {"Retry-After": "5"})
        case WorkLost():
            return refusal(503, [f"the request was not finished: {cause_of(error)}"])
    return refusal(500, [cause_of(error)])
