"""The endpoints of the first screen."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool

from hybrid.server.json_answers import answer
from hybrid.server.opening import examples, kept_map
from hybrid.server.opening.choices import Choices
from hybrid.server.opening.kept_reviews import KeptReviews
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


async def _reviews(shared: Shared) -> KeptReviews:
    return KeptReviews(shared.config.folder)


Form = Annotated[tuple[Uploads, Choices], Depends(_form)]
Reviews = Annotated[KeptReviews, Depends(_reviews)]


@router.post("/review")
async def review_files(form: Form, shared: Shared, reviews: Reviews, id: str = "") -> Response:
    """With an `id` of 16 hexadecimal digits, the form is kept under it."""
    if id:
        await run_in_threadpool(reviews.keep, id, *form)
    return answer(await shared.helpers.run(review, *form, shared.config))


@router.post("/open", status_code=201)
async def open_files(form: Form, shared: Shared) -> dict[str, str]:
    return {"id": await shared.helpers.run(open_day, *form, shared.config)}


@router.get("/reviews")
def list_reviews(reviews: Reviews) -> list[dict[str, Any]]:
    return reviews.listing()


@router.post("/reviews/{id}", status_code=204)
def keep_review(id: str, form: Form, reviews: Reviews) -> None:
    reviews.keep(id, *form)


@router.get("/reviews/{id}")
def show_review(id: str, reviews: Reviews) -> Response:
    return answer(reviews.index(id))


@router.get("/reviews/{id}/files/{number}")
def kept_file(id: str, number: int, reviews: Reviews) -> Response:
    return Response(reviews.file(id, number), media_type="application/octet-stream")


@router.delete("/reviews/{id}", status_code=204)
def forget_review(id: str, reviews: Reviews) -> None:
    reviews.forget(id)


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


@router.get("/map")
def show_map(shared: Shared) -> dict[str, Any]:
    return kept_map.status(shared.config)


@router.delete("/map", status_code=204)
def forget_map(shared: Shared) -> None:
    kept_map.forget(shared.config)


@router.post("/map/uploads", status_code=201)
def begin_map(
    name: Annotated[str, Body()], size: Annotated[int, Body(ge=0, lt=2**63)], shared: Shared
) -> dict[str, Any]:
    return kept_map.begin(shared.config, name, size)


@router.post("/map/uploads/{id}", status_code=204)
async def append_to_map(id: str, offset: int, request: Request, shared: Shared) -> None:
    await run_in_threadpool(kept_map.append, shared.config, id, offset, await request.body())


@router.post("/map/uploads/{id}/end", status_code=204)
async def keep_map(id: str, size: int, shared: Shared) -> None:
    await shared.helpers.run(kept_map.keep, shared.config, id, size)
