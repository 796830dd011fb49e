"""The server: how quickly a move is priced, many clients at once, and a worker that is killed.

python -m benchmarks.serving
"""

import json
import math
import random
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.common import OWN_DATA, hardware, markdown_table, verdict
from benchmarks.servers import ServerProcess, as_json
from hybrid import solve
from instances import Instance, generate, load

MOVES, CLIENTS, TARGET_SECONDS = 100, 20, 0.1
Row = tuple[str, str, str]


def large_cases() -> dict[str, Instance]:
    plain = load(OWN_DATA / "perishable" / "P400.json")
    return {
        "P400": plain,
        "P400 with a matrix": replace(plain, distances=plain.km.round(3)),
        "D400": load(OWN_DATA / "days" / "D400.json"),
    }


def timed(name: str, requests: Iterator[Callable[[], Any]]) -> Row:
    """The first request counts like any other. The target is held to the 95th percentile."""
    seconds = []
    for send in requests:
        start = time.perf_counter()
        send().raise_for_status()
        seconds.append(time.perf_counter() - start)
    median, slow = statistics.median(seconds), statistics.quantiles(seconds, n=20)[-1]
    figures = f"median {median * 1e3:.0f} ms, 95% within {slow * 1e3:.0f} ms"
    return name, figures, verdict(slow <= TARGET_SECONDS)


def moves_on_the_page(server: ServerProcess, instance: Instance) -> Iterator[Callable[[], Any]]:
    client, rng = server.client, random.Random(0)
    files = {"files": ("day.json", json.dumps(as_json(instance)))}
    day = f"/api/days/{client.post('/api/opening/open', files=files).json()['id']}"
    revision = {"revision": client.get(day).json()["day"]["revision"]}
    client.post(f"{day}/solve", params=revision, json={"time_limit": 5}).raise_for_status()
    while (view := client.get(day).json())["solve"]:
        time.sleep(0.5)
    for _ in range(MOVES):
        route = rng.choice(view["day"]["routes"])["number"]
        move = {"stop": rng.choice(instance.stores).id, "route": route, "position": 1}
        yield lambda move=move: client.post(f"{day}/quotes", json=move)


def moves_by_check(server: ServerProcess, instance: Instance) -> Iterator[Callable[[], Any]]:
    """Each request holds the whole instance, and a plan in which one stop has moved."""
    document, rng = as_json(instance), random.Random(0)
    routes = server.watch(server.submit(document, time_limit=5))["result"]["routes"]
    kept = ("id", "departs", "break")
    for route in routes:
        route["stops"] = [{k: stop[k] for k in kept if k in stop} for stop in route["stops"]]
    routes = [{k: r[k] for k in ("vehicle_type", "departs", "stops") if k in r} for r in routes]
    for _ in range(MOVES):
        plan = json.loads(json.dumps(routes))
        origin, target = rng.sample(plan, 2)
        target["stops"].insert(1, origin["stops"].pop(0)["id"])
        body = json.dumps({"instance": document, "plan": {"routes": plan}})
        yield lambda body=body: server.client.post("/api/check", content=body)


def many_clients(server: ServerProcess) -> Row:
    """Each has an instance of its own, whose optimum is also found here, without the server."""
    instances = [generate(10, seed=seed) for seed in range(CLIENTS)]
    optima = [solve(instance, threads=1).cost or math.nan for instance in instances]

    def is_right(instance: Instance, optimum: float) -> bool:
        result = server.watch(server.submit(as_json(instance), time_limit=10))["result"]
        return result["status"] == "optimal" and math.isclose(result["cost"], optimum, rel_tol=1e-6)

    start = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as clients:
        right = sum(clients.map(is_right, instances, optima))
    figures = f"{right} got their own optimum, all within {time.perf_counter() - start:.1f} s"
    return f"{CLIENTS} clients at once, 10 stores each", figures, verdict(right == CLIENTS)


def killed_worker(server: ServerProcess, instance: Instance) -> Row:
    """Two solves run and a third waits, when the busiest process is killed."""
    document = as_json(instance)
    paths = [server.submit(document, time_limit=8, threads=1, seed=seed) for seed in range(3)]
    for path in paths[:2]:
        server.watch(path, until="result")
    server.busiest_child().kill()
    solves = [server.watch(path) for path in paths]
    messages = [each["message"] for each in solves if each["message"]]
    plans = sum(bool(each["result"]["routes"]) for each in solves)
    figures = f"{len(messages)} of 3 ended early, with a message; {plans} have a plan"
    return "A worker is killed", figures, verdict(len(messages) == 1 and plans == 3)


def measure(server: ServerProcess) -> Iterator[Row]:
    cases = large_cases()
    for name, instance in cases.items():
        yield timed(f"A move on the page, {name}", moves_on_the_page(server, instance))
        yield timed(f"A move by `/api/check`, {name}", moves_by_check(server, instance))
    yield many_clients(server)
    yield killed_worker(server, cases["P400"])


def main() -> None:
    print(markdown_table(("Case", "Result", "Target"), []))
    with TemporaryDirectory() as folder, ServerProcess(Path(folder, "days")) as server:
        for row in measure(server):
            print(f"| {' | '.join(row)} |", flush=True)
    print(f"\n{hardware()}")


if __name__ == "__main__":
    main()
