"""The server's side of the days: it hands each request to a helper process, and tracks solves."""

from asyncio import wrap_future
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import lru_cache, partial
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from fastapi.concurrency import run_in_threadpool

from hybrid.server.desk import day_tasks, slow_tasks
from hybrid.server.desk.day_index import DayIndex, explaining_damage
from hybrid.server.desk.day_log import DayLog
from hybrid.server.desk.day_solve import DaySolve, PlanningRequest
from hybrid.server.desk.day_store import DayStore
from hybrid.server.helpers import Helpers, Returned
from hybrid.server.json_answers import answer, encoded
from hybrid.server.kept_files import Conflict
from hybrid.server.services import Services
from instances.fields.roads import Roads

_BUSY = "This day is being planned. Stop that first, or wait for it."
_BYTES_A_SECOND = 1e6  # a large day gets more time, for reading and writing its instance


class DayService:
    """Its coroutines run in the server's event loop. A `task` takes the day's folder first."""

    def __init__(self, services: Services) -> None:
        self.config, self.store = services.config, DayStore(services.config.folder)
        self._services = services
        self._solves: dict[str, DaySolve] = {}
        self._roads_of = lru_cache(4)(self._find_roads)
        services.day_helpers.submit(day_tasks.warm_up)

    async def run(self, task: Callable[..., Returned], id: str, *args: Any) -> Returned:
        """Run a task that a planner is waiting for in the midst of editing."""
        return await wrap_future(self._submit(self._services.day_helpers, id, task, *args))

    async def change(self, task: Callable[..., bytes], id: str, *args: Any) -> Response:
        """Run a task that changes the day and returns its view, unless the day is being planned."""
        self.require_no_solve(id)
        return day_answer(await self.run(task, id, *args))

    async def run_slow(self, task: Callable[..., Returned], id: str, *args: Any) -> Returned:
        """Run a task that draws a report or measures roads, where it holds up no edit."""
        return await wrap_future(self._submit(self._services.helpers, id, task, *args))

    async def index(self, id: str) -> DayIndex:
        return await run_in_threadpool(DayIndex.read, self.store.folder_of(id))

    async def log(self, id: str) -> DayLog:
        return await run_in_threadpool(DayLog.read, self.store.folder_of(id))

    async def show(self, id: str, known: int | None = None, pulse: str | None = None) -> Response:
        """The solve's progress, and the day unless the page has its revision and pulse already."""
        running, last, view = self._running(id), self._solves.get(id), b"null"
        unsaved = last.unsaved if last and not running else None
        if last and unsaved and not last.is_trouble_shown:
            known, last.is_trouble_shown = None, True
        if pulse is not None and pulse != (await self.log(id)).pulse():
            known = None
        if known is None or known != (await self.index(id)).revision:
            view = await self.run(day_tasks.show, id, running is not None, unsaved)
        if not running and self._running(id):  # or it would seem to have been cut off
            return await self.show(id, known, pulse)
        return day_answer(view, running.progress() if running else None)

    def require_no_solve(self, id: str) -> None:
        if self._running(id):
            raise Conflict(_BUSY)

    async def start_solve(self, id: str, revision: int, request: PlanningRequest) -> None:
        self.require_no_solve(id)
        folder = self.store.folder_of(id)
        submit = partial(self._submit, self._services.day_helpers, id)
        solve = self._solves[id] = DaySolve(folder, submit, self._services.solves)
        await solve.start(revision, request)

    async def stop_solve(self, id: str) -> None:
        if solve := self._running(id):
            await run_in_threadpool(solve.stop)

    async def roads(self, id: str) -> Roads | None:
        """The roads to draw the day on, if it was measured on roads and the server has some."""
        index = await self.index(id)
        if not (index.on_roads and self.config.road_source):
            return None
        with explaining_damage():
            orders = index.steps[index.at]["orders"]
        try:
            return await wrap_future(self._roads_of(id, orders, self.config.road_source))
        except Exception:
            self._roads_of.cache_clear()
            raise

    def _find_roads(self, id: str, orders_file: str, source: str) -> Future[Roads | None]:
        """The name of the orders' file is only a key: a late order may need other roads."""
        return self._submit(self._services.helpers, id, slow_tasks.roads_of, source)

    def _running(self, id: str) -> DaySolve | None:
        solve = self._solves.get(id)
        if solve and solve.is_over and not solve.unsaved:
            del self._solves[id]
        return None if solve is None or solve.is_over else solve

    def _submit(
        self, helpers: Helpers, id: str, task: Callable[..., Returned], *args: Any
    ) -> Future[Returned]:
        folder, seconds = self.store.folder_of(id), helpers.seconds
        with suppress(OSError):
            seconds += (folder / "instance.json").stat().st_size / _BYTES_A_SECOND
        return helpers.submit(task, folder, *args, seconds=seconds)


def day_answer(view: bytes, progress: dict[str, Any] | None = None) -> Response:
    return answer(b'{"day":%b,"solve":%b}' % (view, encoded(progress)))


async def _day_service(request: Request) -> DayService:
    return request.app.state.days


Days = Annotated[DayService, Depends(_day_service)]
