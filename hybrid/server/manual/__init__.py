"""The API's description in OpenAPI, and a plain page of it that works offline."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from hybrid.server.manual.openapi_html import render

router = APIRouter()


@router.get("/docs")
def show_manual(request: Request) -> Response:
    return HTMLResponse(render(request.app.openapi()))
