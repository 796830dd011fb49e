"""What the endpoints share: the days, their running solves, and their roads."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request, Response

from hybrid.server.answers import answer, encoded
from hybrid.server.desk import jobs
from hybrid.server.desk.day import Day
from hybrid.server.desk.planning import Run
from hybrid.server.desk.shelf import Shelf
from hybrid.server.desk.view import day_view
from hybrid.server.services import Services, Shared
from instances import Instance
from instances.fields.roads import Roads

_STALE = "This day was changed in another window, so nothing was done. It is now up to date."
_BUSY = "This day is being planned. Stop that first, or wait for it."


class Office:
    def __init__(self, services: Services) -> None:
        self.services, self.shelf = services, Shelf(services.config.folder)
        self.runs: dict[str, Run] = {}
        self._roads_of = lru_cache(4)(self._find_roads)

    def running(self, id: str) -> Run | None:
        if (run := self.runs.get(id)) and run.is_over:
            self.runs.pop(id, None)
            return None
        return run

    @contextmanager
    def changing(self, id: str, revision: int) -> Iterator[Day]:
        """The day, if it is still as the page last saw it."""
        day = self.shelf.open(id)
        with day.lock:
            if self.running(id):
                raise HTTPException(409, _BUSY)
            if day.head.revision != revision:
                raise HTTPException(409, _STALE)
            yield day

    def show(self, id: str, known: int | None = None) -> Response:
        """The solve's progress, and the day unless the page has this revision already."""
        day = self.shelf.open(id)
        with day.lock:
            head, state, run = day.head, day.state, self.running(id)
        view = None if head.revision == known else day_view(head, state, run is not None)
        return as_json({"day": view, "solve": run and run.progress()})

    def roads(self, day: Day) -> Roads | None:
        """Only from the source that this server was started with."""
        is_known = day.head.on_roads and self.services.config.roads
        return self._roads_of(day.state.orders) if is_known else None

    def _find_roads(self, orders: Instance) -> Roads | None:
        return self.services.helpers.call(jobs.roads_of, orders, self.services.config.roads)


def as_json(value: Any) -> Response:
    return answer(encoded(value), headers={"Cache-Control": "no-store"})


async def _office(request: Request, shared: Shared) -> Office:
    if not hasattr(request.app.state, "office"):
        request.app.state.office = Office(shared)
    return request.app.state.office


AtWork = Annotated[Office, Depends(_office)]
