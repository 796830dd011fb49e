"""The endpoints of the setup's screen."""

from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from hybrid.server.answers import answer, encoded
from hybrid.server.services import Shared
from hybrid.server.setups import editing

router = APIRouter(prefix="/api/setups")


class SetupEdit(BaseModel):
    setup: dict[str, Any]
    before: dict[str, Any] = {}
    """The setup as the screen was given it."""


class NewSetup(BaseModel):
    name: str = ""
    copy_of: str | None = None


@router.get("")
async def list_setups(shared: Shared) -> Response:
    return answer(encoded(await shared.helpers.run(editing.listing, shared.config.folder)))


@router.post("", status_code=201)
async def create_setup(new: NewSetup, shared: Shared) -> dict[str, str]:
    folder = shared.config.folder
    return {"id": await shared.helpers.run(editing.create, folder, new.name, new.copy_of)}


@router.post("/upload", status_code=201)
async def upload_setup(request: Request, shared: Shared) -> dict[str, str]:
    """The body is the setup's file."""
    folder, data = shared.config.folder, await request.body()
    return {"id": await shared.helpers.run(editing.upload, folder, data)}


@router.post("/check")
async def check_setup(edit: SetupEdit, shared: Shared) -> Response:
    return answer(encoded(await shared.helpers.run(editing.check, edit.setup)))


@router.get("/{id}")
async def show_setup(id: str, shared: Shared) -> Response:
    return answer(encoded(await shared.helpers.run(editing.view, shared.config.folder, id)))


@router.post("/{id}")
async def save_setup(id: str, edit: SetupEdit, shared: Shared) -> Response:
    folder = shared.config.folder
    return answer(
        encoded(await shared.helpers.run(editing.save, folder, id, edit.before, edit.setup))
    )


@router.delete("/{id}", status_code=204)
async def delete_setup(id: str, shared: Shared) -> None:
    await shared.helpers.run(editing.delete, shared.config.folder, id)


@router.get("/{id}/setup.json")
async def download_setup(id: str, shared: Shared) -> Response:
    file = await shared.helpers.run(editing.download, shared.config.folder, id)
    return answer(file, headers={"Content-Disposition": 'attachment; filename="setup.json"'})
