from concurrent.futures import ThreadPoolExecutor

import pytest

from hybrid.studies import Runner
from hybrid.studies.runs.archive import Archive


@pytest.fixture
def runner(tmp_path):
    """A runner in this process, which spares each test the start of a worker."""
    with ThreadPoolExecutor(1) as executor:
        yield Runner(executor, Archive(tmp_path / "runs"))
