import compileall
import os
import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from benchmarks.common import folder_of
from instances.judging.undercuts import UNDERCUT

PACKAGES = ("instances", "hvrp_ga", "hvrp_exact", "hybrid")
SEARCH = ("hvrp_ga.sisr.rich.warming", "hvrp_ga.paper", "hvrp_exact.routes.time_grid.warming")
OTHERS = (
    "hvrp_ga.sisr.annealer",
    "hvrp_exact.routes.warming",
    "hvrp_exact.routes.rich.warming",
    "hvrp_exact.routes.single_trips.warming",
)


def pytest_configure(config):
    """A bound that a plan undercuts fails its test, also in a process that the test starts."""
    config.addinivalue_line("filterwarnings", as_error := f"error:{UNDERCUT}")
    others = os.environ.get("PYTHONWARNINGS")
    os.environ["PYTHONWARNINGS"] = f"{others},{as_error}" if others else as_error


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Before workers start: each would compile everything, and their BLAS threads would compete."""
    if not session.config.pluginmanager.has_plugin("dsession"):
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Under PYTHONDONTWRITEBYTECODE, each process that a test starts would spend a second on this.
    for package in PACKAGES:
        compileall.compile_dir(session.config.rootpath / package, quiet=2)
    scripts = ("; ".join(f"import {m}; {m}.warm_up()" for m in part) for part in (SEARCH, OTHERS))
    for child in [subprocess.Popen([sys.executable, "-c", script]) for script in scripts]:
        child.wait()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Before `-m` selects: mark the cases that `quick_every(n)` and `ci_every(n)` pass over."""
    _mark_others(items, "quick_every", among_thorough=False, name="thorough")
    _mark_others(items, "ci_every", among_thorough=True, name="beyond_ci")
    for item in items:
        if "problems" in item.fixturenames:  # listing all their routes takes each worker 20 s
            item.add_marker("thorough")


def _mark_others(items, every, among_thorough, name):
    seen = Counter()
    for item in items:
        mark = item.get_closest_marker(every)
        if mark and bool(item.get_closest_marker("thorough")) == among_thorough:
            if seen[item.function] % mark.args[0]:
                item.add_marker(name)
            seen[item.function] += 1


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
