"""What a day's setup learns after the day is opened: usual drivers, and the places of late orders.

Drivers are learnt from the plan that is handed out, never from a trial.
"""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from hybrid.driver.comparing import usual_move_cost
from hybrid.server.desk.day_index import DayIndex
from hybrid.server.desk.history_step import HistoryStep
from hybrid.server.desk.saved_day import SavedDay, cached_day
from hybrid.server.kept_files import Unwritable, write_file
from hybrid.server.setups.setup_store import SetupStore
from instances import InputError, Instance, Plan, Route, Store
from instances.problem.model import remarked
from instances.setup.setup_file import Setup
from instances.setup.usual_drivers import usual_drivers, with_day

_FILE = "setup"
_PRICE_SHARE = 0.25  # of what a stop costs


def link_setup(folder: Path, setup: str) -> None:
    with suppress(Unwritable):  # the day is saved, and can be planned without it
        write_file(folder / _FILE, setup)


def remember_drivers(day: SavedDay) -> None:
    """A setup that is deleted or damaged must not keep a plan from its drivers."""
    if (handed := day.handed_out) is None:
        return
    with suppress(OSError, ValueError, InputError):
        on, plan = date.fromisoformat(DayIndex.read(day.folder).date), Plan(handed.step.routes)

        def taught(setup: Setup) -> Setup:
            return replace(setup, drivers=with_day(setup.drivers, handed.orders, plan, on))

        store, id = _setup_of(day.folder)
        if taught(setup := store.get(id).setup) != setup:
            store.change(id, taught)


def remember_place(folder: Path, order: Store) -> None:
    """Keep a late order's position under its address. A name alone may mean another shop later."""
    if order.lat is None or not (address := order.info.get("address")):
        return
    place = {"id": order.id, "address": address, "lat": order.lat, "lon": order.lon}
    with suppress(OSError, ValueError, InputError):
        store, id = _setup_of(folder)
        store.change(id, lambda setup: setup.updated(Setup(places=[place])))


def with_usual_drivers(folder: Path, instance: Instance) -> Instance:
    """By the setup as it is now, which may have been edited since the day was opened."""
    with suppress(OSError, ValueError, InputError):
        store, id = _setup_of(folder)
        rows = store.get(id).setup.drivers
        return remarked(instance, usual_drivers=usual_drivers(rows, instance))
    return instance


def start_afresh(step: HistoryStep) -> Plan:
    """The locked routes. The others are emptied, and only keep their numbers for their vehicles."""
    emptied = (
        r if r.number in step.locked else Route(r.vehicle_type, (), number=r.number)
        for r in step.routes
    )
    return Plan(tuple(emptied))


def offer(folder: Path) -> dict[str, Any] | None:
    """How many `shops` have a usual driver, and a `move_cost` to suggest. None if it is moot."""
    state = cached_day(folder).state
    drivers = with_usual_drivers(folder, state.instance).usual_drivers
    if not drivers or state.underway:
        return None
    vehicle = state.instance.vehicle_types[0].name
    guessed = tuple(
        Route(vehicle, tuple(id for id, own in drivers.items() if own == driver))
        for driver in dict.fromkeys(drivers.values())
    )
    share = usual_move_cost(state.instance, Plan(state.step.routes or guessed))
    return {"shops": len(drivers), "move_cost": float(f"{_PRICE_SHARE * share:.1g}")}


def _setup_of(folder: Path) -> tuple[SetupStore, str]:
    store, id = SetupStore(folder.parent), (folder / _FILE).read_text(encoding="ascii")
    store.file(id)  # `get` would make up the first setup, if that is deleted
    return store, id
