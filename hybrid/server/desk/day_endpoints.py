"""The endpoints that show and change a day. A change names the `revision` that it was made on."""

from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Body, Response

from hybrid.server.desk import downloads, helper_tasks, quotes
from hybrid.server.desk.day_service import Days, as_json
from hybrid.server.desk.day_solve import DaySolve, PlanningRequest
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.edits import Edit, MoveStop
from hybrid.server.desk.late_order import order_form, with_order
from hybrid.server.desk.places_view import places_view

router = APIRouter(prefix="/api/days")


@router.get("")
def list_days(days: Days) -> Response:
    return as_json(days.store.listing())


@router.get("/{id}")
def show_day(days: Days, id: str, known: int | None = None) -> Response:
    return days.show(id, known)


@router.delete("/{id}", status_code=204)
def delete_day(days: Days, id: str) -> None:
    days.store.delete(id)
    if run := days.runs.pop(id, None):
        run.stop()


@router.get("/{id}/places")
def show_places(days: Days, id: str) -> Response:
    """These change only with the day's `orders`."""
    day = days.store.open(id)
    state, source = day.state, days.services.config.roads
    form = order_form(state.orders, day.index.on_roads, source)
    return as_json({"orders": state.step.orders, "form": form, **places_view(state.orders)})


@router.post("/{id}/quotes")
def quote_move(days: Days, id: str, move: MoveStop) -> Response:
    return as_json(quotes.quote(days.store.open(id).state, move))


@router.get("/{id}/suggestions")
def suggest_moves(days: Days, id: str, stop: str) -> Response:
    return as_json(quotes.suggestions(days.store.open(id).state, stop))


@router.post("/{id}/edits")
def edit_day(days: Days, id: str, revision: int, edit: Annotated[Edit, Body()]) -> Response:
    with days.changing(id, revision) as day:
        if (after := edit.apply(day.state)) is not day.state:
            day.record(after)
    return days.show(id)


@router.post("/{id}/orders")
def add_order(
    days: Days,
    id: str,
    revision: int,
    values: Annotated[dict[str, str], Body()],
    like: Annotated[str | None, Body()] = None,
) -> Response:
    with days.changing(id, revision) as day:
        state, source = day.state, days.services.config.roads
        known = replace(state.orders, warnings=state.step.warnings, roads=days.roads(day))
        job = with_order, known, values, like, day.index.on_roads, source
        orders = days.services.helpers.call(*job)
        label, file = f"Added {orders.stores[-1].id}", day.keep_orders(orders)
        step = state.step.changed(label, orders=file, warnings=orders.warnings)
        day.record(DayState(step, orders))
    return days.show(id)


@router.post("/{id}/history/{way}")
def travel(days: Days, id: str, way: Literal["undo", "redo"], revision: int) -> Response:
    with days.changing(id, revision) as day:
        day.travel(-1 if way == "undo" else 1)
    return days.show(id)


@router.get("/{id}/solve")
def solve_defaults(days: Days, id: str) -> Response:
    state = days.store.open(id).state
    move_cost = days.services.helpers.call(
        helper_tasks.move_cost, state.instance, state.step.routes
    )
    return as_json({"max_time": days.services.config.max_time, "move_cost": move_cost})


@router.post("/{id}/solve")
def start_solve(days: Days, id: str, revision: int, request: PlanningRequest) -> Response:
    with days.changing(id, revision) as day:
        days.runs[id] = DaySolve(day, request, days.services.solves)
    return days.show(id)


@router.delete("/{id}/solve")
def stop_solve(days: Days, id: str) -> Response:
    if run := days.running(id):
        run.stop()
    return days.show(id)


router.include_router(downloads.router)
