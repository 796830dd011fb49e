"""The command line.

A command is a function under `@command` (see `app`) in one of the modules below. Those modules
import the rest of the project inside their functions, so that `--help` answers at once.
"""

import atexit
import gc
import signal
import sys
from importlib import import_module

from hybrid.cli.app import BAD_INPUT, app
from hybrid.cli.streams import forgiving, lost_output

# In the order in which `--help` lists their commands.
_MODULES = ("run", "check", "serve", "simulate", "locate", "instance_commands", "studies", "models")
for _module in _MODULES:
    import_module(f"{__name__}.{_module}")

__all__ = ["app", "main"]


def main() -> None:
    # Importing numba and Pyomo makes many objects that live to the end. Scanning them again and
    # again, and once more at exit, took a quarter of a small run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    output = sys.stdout = forgiving(sys.stdout)
    sys.stderr = forgiving(sys.stderr)
    try:
        app(prog_name="hvrp")
    except SystemExit as ending:
        if (cause := lost_output(output)) is None:
            raise
        print(f"error: standard output cannot be written ({cause})", file=sys.stderr)
        sys.exit(ending.code or BAD_INPUT)
