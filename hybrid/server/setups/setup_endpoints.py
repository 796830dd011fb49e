"""The endpoints of the setup's screen."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from hybrid.server.helpers import Returned
from hybrid.server.json_answers import answer
from hybrid.server.services import Services, Shared
from hybrid.server.setups import SetupStore, editing
from hybrid.server.setups.trial import try_setup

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
    return answer(await _in_folder(shared, editing.listing))


@router.post("", status_code=201)
async def create_setup(new: NewSetup, shared: Shared) -> dict[str, str]:
    return {"id": await _in_folder(shared, editing.create, new.name, new.copy_of)}


@router.post("/upload", status_code=201)
async def upload_setup(request: Request, shared: Shared) -> dict[str, str]:
    """The body is the setup's file."""
    return {"id": await _in_folder(shared, editing.upload, await request.body())}


@router.post("/check")
async def check_setup(edit: SetupEdit, shared: Shared) -> Response:
    return answer(await shared.helpers.run(try_setup, edit.setup))


@router.get("/{id}")
async def show_setup(id: str, shared: Shared) -> Response:
    return answer(await _in_folder(shared, editing.view, id))


@router.post("/{id}")
async def save_setup(id: str, edit: SetupEdit, shared: Shared) -> Response:
    return answer(await _in_folder(shared, editing.save, id, edit.before, edit.setup))


@router.delete("/{id}", status_code=204)
def delete_setup(id: str, shared: Shared) -> None:
    SetupStore(shared.config.folder).delete(id)


@router.get("/{id}/setup.json")
async def download_setup(id: str, shared: Shared) -> Response:
    file = await _in_folder(shared, editing.download, id)
    return answer(file, headers={"Content-Disposition": 'attachment; filename="setup.json"'})


async def _in_folder(shared: Services, task: Callable[..., Returned], *args: Any) -> Returned:
    return await shared.helpers.run(task, shared.config.folder, *args)
