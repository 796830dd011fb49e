import os
import signal
from pathlib import Path

import pytest

from benchmarks.common import folder_of


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files."""
    folder = os.environ.get("HVRP_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("HVRP_DATA does not name the folder of benchmark files")
    return Path(folder)


@pytest.fixture(scope="session")
def perishable():
    """The folder of our own generated cases, with their best known plans."""
    return folder_of("perishable")


@pytest.fixture
def ctrl_c_works():
    """A shell's background jobs start with the signal ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
