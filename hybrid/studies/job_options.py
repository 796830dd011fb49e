"""From a study's options to a job, with each option checked before anything is solved."""

import inspect
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields
from typing import Any

from hvrp_exact.solvers import Solver
from hvrp_ga import paper
from hybrid.driver import solve
from hybrid.driver.solve_settings import SolveSettings
from hybrid.result import plan_of
from hybrid.studies.runs import GaJob, Job, Runner
from instances import InputError, Instance
from instances.errors import nearest
from instances.judging.terms import checked_terms

_, *_KEYWORDS = inspect.signature(solve).parameters.values()
_DEFAULTS = {keyword.name: keyword.default for keyword in _KEYWORDS}
_OF_PAPER_GA = (
    *("population", "crossover_rate", "mutation_rate", "generations"),
    *("selection", "crossover", "mutation"),
)
OPTIONS = (*_DEFAULTS, *_OF_PAPER_GA)
_WORDS = {"none": None} | dict.fromkeys(("true", "yes", "on"), True)
_WORDS |= dict.fromkeys(("false", "no", "off"), False)


def typed(option: str, text: str) -> Any:
    """The value of an option that was given as text. Text that fits none is left to be refused."""
    if isinstance(_DEFAULTS.get(option), str) or (option == "start" and text != "none"):
        return text
    if option == "lock":
        return () if text == "none" else tuple(typed("seed", word) for word in text.split())
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    if option == "solver_options":  # `on` and `none` may be the solver's own words
        return {"true": True, "false": False}.get(text.lower(), text)
    return _WORDS.get(text.lower(), text)


def job_for(label: str, instance: Instance, options: Mapping[str, Any]) -> Job:
    """A job of `solve`, or of `paper_ga` if an option is one that only that takes."""
    for name, value in options.items():
        if name not in OPTIONS:
            raise InputError(f"a study has no option '{name}'; {nearest(name, OPTIONS)}")
        if isinstance(_DEFAULTS.get(name), bool) and value not in (True, False):
            raise InputError(f"{name} is {value!r}; use true or false")
    options = dict(options)
    if options.get("start") is not None:
        # A worker may not see a file, and a saved run is known by the plan that it began with.
        options["start"] = plan_of(options["start"], instance, "start")
    _check_settings(_DEFAULTS | options)
    checked_terms(options.get("terms"), instance)
    if own := {name: options[name] for name in _OF_PAPER_GA if name in options}:
        return GaJob(label, instance, _for_paper_ga(own, _DEFAULTS | options))
    return Job(label, instance, options)


def require_solvers(jobs: list[Job], runner: Runner) -> None:
    """Raise `InputError` unless the workers have each job's solver, and it takes the options."""
    checked = []
    for options in (_DEFAULTS | dict(job.options) for job in jobs):
        asked = options["solver"], options["solver_options"], options["nonlinear"]
        if asked not in checked:
            runner.require(_solver(options), nonlinear=options["nonlinear"])
            checked.append(asked)


def _solver(options: Mapping[str, Any]) -> Solver:
    if not isinstance(given := options["solver_options"] or {}, Mapping):
        raise InputError(f"solver_options is {given!r}; vary one of them, as solver_option.NAME")
    return Solver(str(options["solver"]), dict(given))


def _check_settings(options: Mapping[str, Any]) -> None:
    values = {
        each.name: options[each.name] for each in fields(SolveSettings) if each.name in options
    }
    unset = {"time_limit": math.inf, "move_cost": 0.0, "threads": 1, "seed": "none"}
    values |= {name: value for name, value in unset.items() if values[name] is None}
    values["solver"] = _solver(options)
    SolveSettings(**values)


def _for_paper_ga(own: dict[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    name = next(iter(own))
    if (options["method"], options["ga"]) != ("ga", "paper"):
        raise InputError(f"{name} is for the paper's GA alone; add --method ga --ga paper")
    for other in ("lock", "move_cost", "allow_unserved", "terms", "on_progress", "now"):
        if options.get(other):
            raise InputError(f"{name} cannot be combined with {other}; leave one out")
    if options["iterations"] is not None:
        own = {"generations": options["iterations"]} | own
    paper.check_settings(**own)
    return own | {key: options[key] for key in ("seed", "time_limit", "start")}
