"""A real `hvrp serve` process, for the benchmarks and the tests."""

import json
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Self

import httpx
import psutil

from instances import Instance
from instances.formats.json_instance import json_lines


def as_json(instance: Instance) -> dict[str, Any]:
    return json.loads("".join(json_lines(instance)))


class ServerProcess:
    """Listens on a free port of 127.0.0.1. What it writes to standard error is in `log`."""

    def __init__(self, folder: Path, *flags: str) -> None:
        self.folder, self.log = folder, folder.with_name(f"{folder.name}.log")
        command = [sys.executable, "-m", "hybrid", "serve", "--no-browser", "--port", "0"]
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [*command, "--folder", str(folder), *flags],
                cwd=Path(__file__).parents[1],
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        assert self.process.stdout is not None
        with self.process.stdout as output:
            self.address = output.readline().rpartition(" ")[2].strip()
        if not self.address:
            raise RuntimeError(f"the server did not start: {self.log.read_text()}")
        self.url = self.address.rpartition("/")[0]
        self.client = httpx.Client(base_url=self.url, timeout=120, trust_env=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.client.close()
        self.process.terminate()
        self.process.wait(30)

    def submit(self, instance: dict[str, Any], **options: Any) -> str:
        """Start a solve, and return its path."""
        answer = self.client.post("/api/solves", json={"instance": instance, "options": options})
        return f"/api/solves/{answer.raise_for_status().json()['id']}"

    def watch(self, path: str, until: str = "done", seconds: float = 300) -> dict[str, Any]:
        """Ask until the solve is `done`, or has a `result`."""
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            solve = self.client.get(path).raise_for_status().json()
            if solve["state"] == "done" or (until == "result" and solve["result"]):
                return solve
            time.sleep(0.05)
        raise TimeoutError(f"{path} is still {solve['state']}")

    def children(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)

    def busiest_child(self) -> psutil.Process:
        """While a solve runs, that is a worker."""
        return max(self.children(), key=lambda child: child.cpu_percent(interval=0.2))
