"""What the endpoints share: the days, their running solves, and their roads."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request, Response

from hybrid.server.answers import answer, encoded
from hybrid.server.desk import helper_tasks
from hybrid.server.desk.day_solve import DaySolve
from hybrid.server.desk.day_store import DayStore
from hybrid.server.desk.day_view import day_view
from hybrid.server.desk.saved_day import SavedDay
from hybrid.server.services import Services, Shared
from instances import Instance
from instances.fields.roads import Roads

_STALE = "This day was changed in another window, so nothing was done. It is now up to date."
_BUSY = "This day is being planned. Stop that first, or wait for it."


class DayService:
    def __init__(self, services: Services) -> None:
        self.services, self.store = services, DayStore(services.config.folder)
        self.runs: dict[str, DaySolve] = {}
        self._roads_of = lru_cache(4)(self._find_roads)

    def running(self, id: str) -> DaySolve | None:
        if (run := self.runs.get(id)) and run.is_over:
            self.runs.pop(id, None)
            return None
        return run

    @contextmanager
    def changing(self, id: str, revision: int) -> Iterator[SavedDay]:
        """The day, if it is still as the page last saw it."""
        day = self.store.open(id)
        with day.lock:
            if self.running(id):
                raise HTTPException(409, _BUSY)
            if day.index.revision != revision:
                raise HTTPException(409, _STALE)
            yield day

    def show(self, id: str, known: int | None = None) -> Response:
        """The solve's progress, and the day unless the page has this revision already."""
        day = self.store.open(id)
        with day.lock:
            index, state, run = day.index, day.state, self.running(id)
        view = None if index.revision == known else day_view(index, state, run is not None)
        return as_json({"day": view, "solve": run and run.progress()})

    def roads(self, day: SavedDay) -> Roads | None:
        """Only from the source that this server was started with."""
        is_known = day.index.on_roads and self.services.config.roads
        return self._roads_of(day.state.orders) if is_known else None

    def _find_roads(self, orders: Instance) -> Roads | None:
        return self.services.helpers.call(helper_tasks.roads_of, orders, self.services.config.roads)


def as_json(value: Any) -> Response:
    return answer(encoded(value), headers={"Cache-Control": "no-store"})


async def _day_service(request: Request, shared: Shared) -> DayService:
    if not hasattr(request.app.state, "days"):
        request.app.state.days = DayService(shared)
    return request.app.state.days


Days = Annotated[DayService, Depends(_day_service)]
