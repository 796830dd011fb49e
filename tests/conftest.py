import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files."""
    folder = os.environ.get("HVRP_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("HVRP_DATA does not name the folder of benchmark files")
    return Path(folder)
