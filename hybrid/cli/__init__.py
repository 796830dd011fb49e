"""The command line.

A command is a function under `@command` (see `app`) in one of the modules below. Those modules
import the rest of the project inside their functions, so that `--help` answers at once.
"""

import io
import sys
from importlib import import_module
from importlib.util import find_spec

from hybrid.cli.app import app

for _name in ("run", "check", "files", "studies", "models"):
    if find_spec(f"{__name__}.{_name}"):
        import_module(f"{__name__}.{_name}")

__all__ = ["app", "main"]


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's encoding lacks must not cost the user the plan.
        sys.stdout.reconfigure(errors="backslashreplace")
    app(prog_name="hvrp")
