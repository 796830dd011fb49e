import shutil
from contextlib import ExitStack

import pytest

from benchmarks.servers import Server

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One server for all the tests that do it no harm."""
    with Server(tmp_path_factory.mktemp("days"), "--workers", "1") as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def start_server(tmp_path):
    with ExitStack() as servers:

        def start(*flags, folder=None):
            server = Server(folder or tmp_path / "days", "--workers", "1", *flags)
            return servers.enter_context(server)

        yield start


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
