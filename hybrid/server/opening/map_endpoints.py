"""The endpoints by which the page hands over a map, piece by piece."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Request
from fastapi.concurrency import run_in_threadpool

from hybrid.server.opening import kept_map
from hybrid.server.services import Shared

router = APIRouter(prefix="/map")


@router.get("")
def show_map(shared: Shared) -> dict[str, Any]:
    return kept_map.status(shared.config)


@router.delete("", status_code=204)
def forget_map(shared: Shared) -> None:
    kept_map.forget(shared.config)


@router.post("/uploads", status_code=201)
def begin_map(
    name: Annotated[str, Body()], size: Annotated[int, Body(ge=0, lt=2**63)], shared: Shared
) -> dict[str, Any]:
    return kept_map.begin(shared.config, name, size)


@router.post("/uploads/{id}", status_code=204)
async def append_to_map(id: str, offset: int, request: Request, shared: Shared) -> None:
    await run_in_threadpool(kept_map.append, shared.config, id, offset, await request.body())


@router.post("/uploads/{id}/end", status_code=204)
async def keep_map(id: str, size: int, shared: Shared) -> None:
    await shared.helpers.run(kept_map.keep, shared.config, id, size)
