"""The endpoints of the first screen."""

from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from hybrid.server.answers import answer, encoded
from hybrid.server.opening import examples
from hybrid.server.opening.choices import Choices
from hybrid.server.opening.review import open_day, review
from hybrid.server.opening.uploads import Uploads, plain_name
from hybrid.server.services import Shared
from instances import InputError

_MOST_FILES = 20
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

router = APIRouter(prefix="/api/opening")


async def _form(request: Request) -> tuple[Uploads, Choices]:
    """Read the request's form: any number of `files`, and `choices` in JSON."""
    async with request.form(max_files=_MOST_FILES, max_fields=1) as form:
        files = [file for file in form.getlist("files") if not isinstance(file, str)]
        uploads = {plain_name(file.filename): await file.read() for file in files}
        choices = Choices.read(str(form.get("choices", "{}")))
    if not uploads or len(uploads) < len(files):
        raise InputError("send one file or more, each with a name of its own")
    return uploads, choices


Form = Annotated[tuple[Uploads, Choices], Depends(_form)]


@router.post("/review")
async def review_files(form: Form, shared: Shared) -> Response:
    return answer(encoded(await shared.helpers.run(review, *form, shared.config)))


@router.post("/open", status_code=201)
async def open_files(form: Form, shared: Shared) -> dict[str, str]:
    return {"id": await shared.helpers.run(open_day, *form, shared.config)}


@router.get("/examples")
async def list_examples() -> list[dict[str, str]]:
    return [{"name": k, "title": v.title, "text": v.text} for k, v in examples.EXAMPLES.items()]


@router.post("/examples/{name}", status_code=201)
async def open_example(name: str, shared: Shared) -> dict[str, str]:
    if name not in examples.EXAMPLES:
        raise HTTPException(404, "there is no such example")
    return {"id": await shared.helpers.run(examples.open_example, name, shared.config)}


@router.get("/orders.xlsx")
async def template(shared: Shared) -> Response:
    return Response(await shared.helpers.run(examples.template), media_type=_XLSX)
