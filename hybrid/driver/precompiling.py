"""Compiling and importing what a solve needs before its clock starts."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module

from hybrid.driver.slack_rules import tries_relaxation
from hybrid.driver.solve_settings import SolveSettings
from hybrid.findings import Progress
from instances import Instance
from instances.judging.terms import terms_of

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
    plain, relaxes = "hvrp_ga.sisr.annealer", tries_relaxation(instance, settings)
    terms = terms_of(instance)
    is_rich = bool(instance.rules or (terms and terms.hints.limits))
    search = "hvrp_ga.sisr.rich.warming" if is_rich else plain
    needed = {
        "hvrp_ga.paper": settings.uses_paper_ga,
        search: repairs
        or (settings.ga == "memetic" if settings.searches else bool(instance.rules or terms)),
    }
    modules = [import_module(name) for name, is_needed in needed.items() if is_needed]
    modules += [import_module(plain)] if relaxes and settings.interleaves else []
    if settings.uses_routes:
        routes = import_module("hvrp_exact.routes")
        modules += routes.warmings(len(instance.stores), False) if relaxes else []
        has_step = bool(instance.departure_step)
        modules += routes.warmings(len(instance.stores), bool(instance.rules), has_step)
    cold = [module for module in modules if not module.is_compiled()]
    if cold:
        wait = "a minute" if is_rich else "half a minute"
        notify(Progress(0.0, _WHY.format(wait), None, None))
    if len(cold) > 1:
        half = (len(cold) + 1) // 2
        with _compiled_aside([module.__name__ for module in cold[half:]]):
            for module in cold[:half]:
                module.warm_up()
    for module in modules:
        module.warm_up()
    if settings.proves:
        import_module("hvrp_exact.arcs")
        import_module("hybrid.driver.dual_bounding")


@contextmanager
def _compiled_aside(modules: list[str]) -> Iterator[None]:
    """Fill the cache in a second process, as numba compiles one function at a time.

    If that process fails, this one compiles the modules itself afterwards and shows why.
    """
    script = "; ".join(f"import {module}; {module}.warm_up()" for module in modules)
    command = [sys.executable, "-P", "-c", script]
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
