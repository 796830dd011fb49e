"""The command's process, and what becomes of its workers."""

import errno
import os
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait

import psutil
import pytest
from typer.testing import CliRunner

from benchmarks.servers import as_json
from hybrid.cli import app
from hybrid.server import listener
from hybrid.server.desk import create_day
from hybrid.server.desk.saved_day import SavedDay
from instances import generate
from instances.compiled.deadline import Deadline

LONG = {"time_limit": 300, "threads": 1}


def is_alive(process):
    """An orphan stays a zombie where nothing collects it, as in some containers."""
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.thorough
def test_a_killed_worker_loses_only_its_solve_and_a_killed_server_leaves_none(start_server):
    server, instance = start_server("--queue", "2"), as_json(generate(150))
    first = server.submit(instance, **LONG)
    server.watch(first, until="result")
    dropped, second = (server.submit(instance, **LONG) for _ in range(2))
    full = server.client.post("/api/solves", json={"instance": instance})
    assert (full.status_code, "queue is full" in full.text) == (429, True)
    stopped = server.client.delete(dropped).json()
    assert (stopped["state"], stopped["result"]["status"]) == ("done", "unknown")

    server.busiest_child().kill()
    lost = server.watch(first)
    assert "worker process died" in lost["message"] and lost["result"]["routes"]
    running = server.watch(second, until="result")
    assert (running["state"], running["message"]) == ("running", None)

    children = server.children()
    server.process.kill()
    patience = Deadline(30)
    while any(map(is_alive, children)):
        patience.check()
        time.sleep(0.05)


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "SIGTERM"])
def test_a_signal_ends_the_server_and_its_busy_workers_quietly(start_server, ctrl_c_works, number):
    server = start_server("--token", "s3cret")
    assert server.client.get("/").status_code == 401
    assert "<html" in server.client.get(server.address, follow_redirects=True).text
    id = create_day(server.folder, generate(3))
    with SavedDay(server.folder / id).changing(), ThreadPoolExecutor(1) as thread:
        edit = thread.submit(server.client.post, f"/api/days/{id}/history/undo?revision=1")
        assert not wait([edit], 0.5).done
        children = server.children()
        server.process.send_signal(number)
        assert server.process.wait(30) == 0
    assert edit.result().status_code == 503
    assert children and not any(map(is_alive, children))
    assert "Traceback" not in server.log.read_text()


@pytest.mark.parametrize(
    ("flags", "fault"),
    [
        ("--host 192.0.2.1", "needs a token"),
        ("--workers 0", "--workers is 0"),
        ("--max-time nan", "--max-time is nan"),
        ("--port 70000", "--port is 70000"),
        ("--port {taken}", "cannot listen"),
        ("--folder file/days", "cannot be saved"),
        ("--roads nowhere.osm.pbf", "nowhere.osm.pbf"),
    ],
)
def test_bad_flags_are_refused(flags, fault, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HVRP_TOKEN", raising=False)
    (tmp_path / "file").touch()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        given = flags.format(taken=taken.getsockname()[1]).split()
        shown = CliRunner().invoke(app, ["serve", "--no-browser", "--folder", "days", *given])
    assert shown.exit_code == 2 and fault in shown.stderr


def test_a_folder_that_cannot_be_written_is_served_only_if_it_has_days(tmp_path, monkeypatch):
    def read_only(**_):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    monkeypatch.setattr(listener, "TemporaryFile", read_only)
    monkeypatch.setattr(listener, "allow_open_files", lambda: 1024)
    monkeypatch.setattr(listener.uvicorn.Server, "run", lambda *_: None)
    command = ["serve", "--no-browser", "--port", "0", "--folder", str(tmp_path)]
    assert CliRunner().invoke(app, command).exit_code == 2
    create_day(tmp_path, generate(3))
    shown = CliRunner().invoke(app, command)
    assert shown.exit_code == 0 and os.strerror(errno.EROFS) in shown.stderr
