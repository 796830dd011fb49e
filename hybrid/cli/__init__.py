"""The command line.

A command is a function under `@command` (see `app`) in one of the modules below. Those modules
import the rest of the project inside their functions, so that `--help` answers at once.
"""

import atexit
import gc
import io
import sys
from importlib import import_module

from hybrid.cli.app import app

# In the order in which `--help` lists their commands.
for _module in ("run", "check", "files", "studies", "models"):
    import_module(f"{__name__}.{_module}")

__all__ = ["app", "main"]


def main() -> None:
    # Importing numba and Pyomo makes many objects that live to the end. Scanning them again and
    # again, and once more at exit, took a quarter of a small run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's encoding lacks must not cost the user the plan.
        sys.stdout.reconfigure(errors="backslashreplace")
    app(prog_name="hvrp")
