"""Showing and changing a saved day, as a helper process does it. Each task returns JSON.

All of these price routes. In a process of its own, such work can be ended at any time.
"""

from dataclasses import replace
from datetime import date
from pathlib import Path

from hybrid.server.desk import quotes
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.day_view import day_view
from hybrid.server.desk.driver_memory import remember_place
from hybrid.server.desk.edits import Edit, MoveStop
from hybrid.server.desk.late_order import order_form, with_order
from hybrid.server.desk.places_view import places_view
from hybrid.server.desk.saved_day import SavedDay, cached_day, is_being_solved, new_orders_file
from hybrid.server.json_answers import encoded
from instances import Instance
from instances.fields.roads import Roads

_SOLVED_ELSEWHERE = "another server on this folder is planning this day; a change here stops that"


def show(folder: Path, is_solving: bool, unsaved: tuple[int, list[str]] | None) -> bytes:
    """`unsaved` is a revision, and a solve's trouble that could not be written into it."""
    day = cached_day(folder)
    day.repair_export()
    index, state = day.read()
    if unsaved and unsaved[0] == index.revision:
        index = replace(index, solving=False, trouble=unsaved[1])
    is_elsewhere = index.solving and not is_solving and is_being_solved(folder)
    view = day_view(index, state, is_solving or is_elsewhere)
    if is_elsewhere:
        view["warnings"].append(_SOLVED_ELSEWHERE)
    return encoded(view)


def places(folder: Path, road_source: str | None) -> bytes:
    index, state = cached_day(folder).read()
    form = order_form(state.orders, index.on_roads, road_source)
    return encoded({"orders": state.step.orders, "form": form, **places_view(state.orders)})


def quote(folder: Path, move: MoveStop) -> bytes:
    return encoded(quotes.quote(cached_day(folder).state, move))


def suggestions(folder: Path, stop: str) -> bytes:
    return encoded(quotes.suggestions(cached_day(folder).state, stop))


def edit(folder: Path, revision: int, change: Edit) -> bytes:
    day = cached_day(folder)
    with day.changing(revision) as state:
        if (after := change.apply(state)) is not state:
            day.record(after)
        return view_of(day)


def add_order(
    folder: Path,
    revision: int,
    values: dict[str, str],
    like: str | None,
    roads: Roads | None,
    road_source: str | None,
) -> bytes:
    """Add the order of a filled-in form, at its own place or at that of the store `like`."""
    day = cached_day(folder)
    with day.changing(revision):
        index, state = day.read()
        known = replace(state.orders, warnings=state.step.warnings, roads=roads)
        orders = with_order(known, values, like, index.on_roads, road_source)
        view = record_order(day, state, orders)
    remember_place(folder, orders.stores[-1])
    return view


def record_order(day: SavedDay, state: DayState, orders: Instance) -> bytes:
    """Add the step in which the last of these orders comes in."""
    label = f"Added {orders.stores[-1].id}"
    step = state.step.changed(label, orders=new_orders_file(), warnings=orders.warnings)
    day.record(DayState(step, orders, driven=state.driven))
    return view_of(day)


def travel(folder: Path, revision: int, by: int) -> bytes:
    day = cached_day(folder)
    with day.changing(revision):
        day.travel(by)
        return view_of(day)


def retitle(folder: Path, name: str, on: date) -> bytes:
    day = cached_day(folder)
    with day.changing():
        day.mark(name=name, date=on.isoformat())
        return view_of(day)


def delete(folder: Path) -> None:
    cached_day(folder).delete()


def warm_up() -> None:
    """Have a helper import this module before the first request needs it."""


def view_of(day: SavedDay) -> bytes:
    return encoded(day_view(*day.read(), is_solving=False))
