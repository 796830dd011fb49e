"""The endpoints that show and change a day. A change names the `revision` that it was made on."""

import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Body, Response
from pydantic import BaseModel, StringConstraints

from hybrid.server.desk import day_tasks, dispatching, downloads, slow_tasks
from hybrid.server.desk.day_service import Days, day_answer
from hybrid.server.desk.day_solve import PlanningRequest
from hybrid.server.desk.dispatching import ClockSetting, ProgressEntry, SecondOrder
from hybrid.server.desk.edits import Edit, MoveStop
from hybrid.server.json_answers import answer

router = APIRouter(prefix="/api/days")


class Title(BaseModel):
    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=120)]
    date: datetime.date


@router.get("")
def list_days(days: Days) -> Response:
    return answer(days.store.listing())


@router.get("/{id}")
async def show_day(
    days: Days, id: str, known: int | None = None, pulse: str | None = None
) -> Response:
    return await days.show(id, known, pulse)


@router.delete("/{id}", status_code=204)
async def delete_day(days: Days, id: str) -> None:
    await days.run(day_tasks.delete, id)
    await days.stop_solve(id)


@router.post("/{id}/title")
async def retitle_day(days: Days, id: str, title: Title) -> Response:
    return await days.change(day_tasks.retitle, id, title.name, title.date)


@router.get("/{id}/places")
async def show_places(days: Days, id: str) -> Response:
    """The depots and stores, which change only with the day's `orders`."""
    return answer(await days.run(day_tasks.places, id, days.config.road_source))


@router.post("/{id}/quotes")
async def quote_move(days: Days, id: str, move: MoveStop) -> Response:
    return answer(await days.run(day_tasks.quote, id, move))


@router.get("/{id}/suggestions")
async def suggest_moves(days: Days, id: str, stop: str) -> Response:
    return answer(await days.run(day_tasks.suggestions, id, stop))


@router.post("/{id}/edits")
async def edit_day(days: Days, id: str, revision: int, edit: Annotated[Edit, Body()]) -> Response:
    return await days.change(day_tasks.edit, id, revision, edit)


@router.post("/{id}/orders")
async def add_order(
    days: Days,
    id: str,
    revision: int,
    values: Annotated[dict[str, str], Body()],
    like: Annotated[str | None, Body()] = None,
) -> Response:
    days.require_no_solve(id)
    roads = await days.roads(id)
    run = days.run_slow if roads else days.run
    task = day_tasks.add_order, id, revision, values, like, roads, days.config.road_source
    return day_answer(await run(*task))


@router.post("/{id}/orders/again")
async def send_again(days: Days, id: str, revision: int, order: SecondOrder) -> Response:
    return await days.change(dispatching.send_again, id, revision, order)


@router.post("/{id}/history/{way}")
async def travel(days: Days, id: str, way: Literal["undo", "redo"], revision: int) -> Response:
    return await days.change(day_tasks.travel, id, revision, -1 if way == "undo" else 1)


@router.post("/{id}/handout")
async def hand_out(days: Days, id: str, revision: int) -> Response:
    return await days.change(dispatching.hand_out, id, revision)


@router.post("/{id}/clock")
async def set_clock(days: Days, id: str, revision: int, setting: ClockSetting) -> Response:
    """The first setting starts the day."""
    return await days.change(dispatching.set_clock, id, revision, setting)


@router.post("/{id}/progress")
async def enter_progress(days: Days, id: str, entry: ProgressEntry) -> Response:
    await days.run(dispatching.enter_progress, id, entry)
    return await days.show(id)


@router.get("/{id}/solve")
async def solve_defaults(days: Days, id: str) -> Response:
    move_cost = await days.run_slow(slow_tasks.move_cost, id)
    return answer({"max_time": days.config.max_time, "move_cost": move_cost})


@router.post("/{id}/solve")
async def start_solve(days: Days, id: str, revision: int, request: PlanningRequest) -> Response:
    await days.start_solve(id, revision, request)
    return await days.show(id)


@router.delete("/{id}/solve")
async def stop_solve(days: Days, id: str) -> Response:
    await days.stop_solve(id)
    return await days.show(id)


router.include_router(downloads.router)
