"""The HTTP API for other programs. Bodies go to a helper process as they came."""

import asyncio

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool

from hybrid.server import bodies
from hybrid.server.json_answers import answer, encoded
from hybrid.server.manual.schemas import described
from hybrid.server.services import Services, Shared
from hybrid.server.solve_job import SolveJob
from instances.compiled.deadline import Deadline

_STOPPING_SECONDS = 10
_WAKE_SECONDS = 0.02

router = APIRouter(prefix="/api")


@router.post("/solves", **described(202, "Accepted", 413, 422, 429, body="SolveRequest"))
async def start_a_solve(request: Request, shared: Shared) -> Response:
    """Queue a solve. The answer comes as soon as the input is checked."""
    shared.solves.require_room()
    arguments = await shared.helpers.run(bodies.read_solve, await request.body(), shared.config)
    solve = shared.solves.submit(*arguments)
    return answer({"id": solve.id}, 202, {"Location": f"/api/solves/{solve.id}"})


@router.get("/solves/{id}", **described(200, "Solve", 404))
async def watch_a_solve(id: str, shared: Shared) -> Response:
    """Its state, and the best result so far."""
    return _described(_find(id, shared))


@router.delete("/solves/{id}", **described(200, "Solve", 404))
async def stop_a_solve(id: str, shared: Shared) -> Response:
    """Stop it. The best result is in the answer, and stays to be fetched again."""
    solve, patience = _find(id, shared), Deadline(_STOPPING_SECONDS)
    await run_in_threadpool(solve.stop)
    while solve.state != "done" and not patience.passed:
        await asyncio.sleep(_WAKE_SECONDS)
    return _described(solve)


@router.post("/check", **described(200, "Check", 413, 422, body="CheckRequest"))
async def check_a_plan(request: Request, shared: Shared) -> Response:
    """Price any plan, and list each rule that it breaks."""
    return answer(await shared.helpers.run(bodies.check, await request.body(), shared.config))


def _find(id: str, shared: Services) -> SolveJob:
    if (solve := shared.solves.get(id)) is None:
        raise HTTPException(404, "there is no such solve; old ones are forgotten")
    return solve


def _described(solve: SolveJob) -> Response:
    # The state is read first, so that `done` never stands beside an earlier result.
    head = encoded({"id": solve.id, "state": solve.state, "message": solve.message})
    return answer(b'%b,"result":%b}' % (head[:-1], solve.record))
