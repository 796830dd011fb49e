"""A real OSRM server on 127.0.0.1, for the tests and the benchmark of roads."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

HOME = Path(os.environ.get("HVRP_OSRM") or Path(sys.prefix, "osrm"), "osrm")
"""Where `pip install --target` has put the package of osrm-bindings."""
MISSING = "OSRM is not installed; see 'OSRM' in benchmarks/README.md"
_PATIENCE = 60


def is_installed() -> bool:
    return (HOME / "bin" / "osrm-routed").exists()


def prepare(extract: Path, folder: Path) -> Path:
    """Build the files of the car profile in the folder."""
    copy, data = folder / f"map{''.join(extract.suffixes)}", folder / "map.osrm"
    shutil.copyfile(extract, copy)
    car = HOME / "share" / "profiles" / "car.lua"
    for program, *arguments in (
        ("extract", "-p", car, copy),
        ("partition", data),
        ("customize", data),
    ):
        command = [HOME / "bin" / f"osrm-{program}", "--threads", "1", *arguments]
        subprocess.run(command, check=True, capture_output=True, timeout=10 * _PATIENCE)
    return data


@contextmanager
def serving(data: Path, *options: str) -> Iterator[str]:
    """The URL of a server for prepared files."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [HOME / "bin" / "osrm-routed", data, "--algorithm", "mld", "--threads", "1"]
    command += ["--ip", "127.0.0.1", "--port", str(port), *options]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            _wait_for(server, port)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def _wait_for(server: subprocess.Popen[bytes], port: int) -> None:
    deadline = time.monotonic() + _PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        try:
            return socket.create_connection(("127.0.0.1", port), timeout=1).close()
        except OSError:
            time.sleep(0.02)
    raise RuntimeError("osrm-routed did not start")
