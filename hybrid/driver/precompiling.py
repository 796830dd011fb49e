"""Compiling and importing what a solve needs before its clock starts."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module

from hybrid.driver.solve_settings import SolveSettings
from hybrid.findings import Progress
from instances import Instance

_WHY = "compiling the solver for this machine; it takes up to {}, this once"


def get_ready(
    instance: Instance,
    settings: SolveSettings,
    notify: Callable[[Progress], None],
    *,
    repairs: bool,
) -> None:
    """With `repairs`, or for a first plan under rules, every method needs the search's code."""
    if settings.move_cost:  # the rest is loaded if it comes to be needed
        settings = replace(settings, method="ga", ga="memetic")
    search = "hvrp_ga.sisr.rich.warming" if instance.rules else "hvrp_ga.sisr.annealer"
    needed = {
        "hvrp_ga.paper": settings.searches and settings.ga == "paper",
        search: repairs
        or (settings.ga == "memetic" if settings.searches else bool(instance.rules)),
    }
    modules = [import_module(name) for name, is_needed in needed.items() if is_needed]
    if settings.uses_routes:
        routes = import_module("hvrp_exact.routes")
        modules.append(routes.day_warming if instance.rules else routes.warming)
    cold = [module for module in modules if not module.is_compiled()]
    if cold:
        wait = "a minute" if instance.rules else "half a minute"
        notify(Progress(0.0, _WHY.format(wait), None, None))
    if len(cold) > 1:
        with _compiled_aside(cold[-1].__name__):
            cold[0].warm_up()
    for module in modules:
        module.warm_up()
    if settings.proves:
        import_module("hvrp_exact.arcs")
        import_module("hybrid.driver.dual_bounding")


@contextmanager
def _compiled_aside(module: str) -> Iterator[None]:
    """Fill the cache in a second process, as numba compiles one function at a time.

    If that process fails, this one compiles the module itself afterwards and shows why.
    """
    command = [sys.executable, "-P", "-c", f"import {module}; {module}.warm_up()"]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, env=environment, stdin=quiet, stdout=quiet, stderr=quiet
    ) as child:
        try:
            yield
        except BaseException:
            child.kill()  # SIGTERM, unlike Ctrl-C, reaches this process alone
            raise
