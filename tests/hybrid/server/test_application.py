import asyncio

import httpx
import pytest

from benchmarks.servers import as_json
from hybrid.server.application import create_app
from hybrid.server.config import Config
from hybrid.server.desk import day_state
from instances import generate
from instances.judging import pricing


async def use_everything_that_prices(app):
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://127.0.0.1")

    async def ask(path, body=None):
        method = "GET" if body is None else "POST"
        return (await client.request(method, path, json=body)).raise_for_status()

    async with app.router.lifespan_context(app):
        day = f"/api/days/{(await ask('/api/opening/examples/original', {})).json()['id']}"
        await ask(f"{day}/solve?revision=1", {"time_limit": 1})
        while (shown := (await ask(day)).json())["solve"]:
            await asyncio.sleep(0.05)
        revision, stop = shown["day"]["revision"], shown["day"]["routes"][0]["stops"][0]
        await ask(f"{day}/quotes", {"stop": stop})
        for path in f"suggestions?stop={stop}", "places", "solve", "plan.csv", "routes/1":
            await ask(f"{day}/{path}")
        await ask(f"{day}/edits?revision={revision}", {"kind": "move", "stop": stop})
        await ask(f"{day}/history/undo?revision={revision + 1}", {})
        instance = generate(3)
        route = {"vehicle_type": instance.vehicle_types[0].name, "stops": list(instance.node_of)}
        await ask("/api/check", {"instance": as_json(instance), "plan": {"routes": [route]}})


@pytest.mark.thorough
def test_the_server_prices_nothing_in_its_own_process(tmp_path, monkeypatch):
    """There it could not be ended. The helpers are new processes, which know no patch."""
    priced = []
    for module in pricing, day_state:
        monkeypatch.setattr(module, "price_route", lambda *route: priced.append(route))
    config = Config("127.0.0.1", 8000, tmp_path, None, None, (), 1, 9, 60, 1, 1)
    asyncio.run(use_everything_that_prices(create_app(config)))
    assert not priced
