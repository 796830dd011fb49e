from contextlib import ExitStack

import pytest

from benchmarks.servers import ServerProcess


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One server for all the tests that do it no harm."""
    with ServerProcess(tmp_path_factory.mktemp("days"), "--workers", "1") as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def start_server(tmp_path):
    with ExitStack() as servers:

        def start(*flags, folder=None):
            server = ServerProcess(folder or tmp_path / "days", "--workers", "1", *flags)
            return servers.enter_context(server)

        yield start
