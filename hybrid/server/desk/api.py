"""The endpoints that show and change a day. A change names the `revision` that it was made on."""

from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Body, Response

from hybrid.server.desk import downloads, jobs, quotes
from hybrid.server.desk.edits import Edit, Move
from hybrid.server.desk.office import AtWork, as_json
from hybrid.server.desk.orders import order_form, with_order
from hybrid.server.desk.places import places_view
from hybrid.server.desk.planning import Run, Wish
from hybrid.server.desk.state import State

router = APIRouter(prefix="/api/days")


@router.get("")
def list_days(office: AtWork) -> Response:
    return as_json(office.shelf.listing())


@router.get("/{id}")
def show_day(office: AtWork, id: str, known: int | None = None) -> Response:
    return office.show(id, known)


@router.delete("/{id}", status_code=204)
def delete_day(office: AtWork, id: str) -> None:
    office.shelf.delete(id)
    if run := office.runs.pop(id, None):
        run.stop()


@router.get("/{id}/places")
def show_places(office: AtWork, id: str) -> Response:
    """These change only with the day's `orders`."""
    day = office.shelf.open(id)
    state, source = day.state, office.services.config.roads
    form = order_form(state.orders, day.head.on_roads, source)
    return as_json({"orders": state.step.orders, "form": form, **places_view(state.orders)})


@router.post("/{id}/quotes")
def quote_move(office: AtWork, id: str, move: Move) -> Response:
    return as_json(quotes.quote(office.shelf.open(id).state, move))


@router.get("/{id}/suggestions")
def suggest_moves(office: AtWork, id: str, stop: str) -> Response:
    return as_json(quotes.suggestions(office.shelf.open(id).state, stop))


@router.post("/{id}/edits")
def edit_day(office: AtWork, id: str, revision: int, edit: Annotated[Edit, Body()]) -> Response:
    with office.changing(id, revision) as day:
        if (after := edit.apply(day.state)) is not day.state:
            day.record(after)
    return office.show(id)


@router.post("/{id}/orders")
def add_order(
    office: AtWork,
    id: str,
    revision: int,
    values: Annotated[dict[str, str], Body()],
    like: Annotated[str | None, Body()] = None,
) -> Response:
    with office.changing(id, revision) as day:
        state, source = day.state, office.services.config.roads
        known = replace(state.orders, warnings=state.step.warnings, roads=office.roads(day))
        job = with_order, known, values, like, day.head.on_roads, source
        orders = office.services.helpers.call(*job)
        label, file = f"Added {orders.stores[-1].id}", day.keep_orders(orders)
        step = state.step.changed(label, orders=file, warnings=orders.warnings)
        day.record(State(step, orders))
    return office.show(id)


@router.post("/{id}/history/{way}")
def travel(office: AtWork, id: str, way: Literal["undo", "redo"], revision: int) -> Response:
    with office.changing(id, revision) as day:
        day.travel(-1 if way == "undo" else 1)
    return office.show(id)


@router.get("/{id}/solve")
def solve_defaults(office: AtWork, id: str) -> Response:
    state = office.shelf.open(id).state
    move_cost = office.services.helpers.call(jobs.move_cost, state.instance, state.step.routes)
    return as_json({"max_time": office.services.config.max_time, "move_cost": move_cost})


@router.post("/{id}/solve")
def start_solve(office: AtWork, id: str, revision: int, wish: Wish) -> Response:
    with office.changing(id, revision) as day:
        office.runs[id] = Run(day, wish, office.services.solves)
    return office.show(id)


@router.delete("/{id}/solve")
def stop_solve(office: AtWork, id: str) -> Response:
    if run := office.running(id):
        run.stop()
    return office.show(id)


router.include_router(downloads.router)
