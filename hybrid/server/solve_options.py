"""The options that a request may give a solve, and the server's caps on them."""

import os
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from hybrid.server.config import Config
from instances.errors import InputError, nearest, refuse, shown

_USUAL_SECONDS = 60
_FOR_THE_COMMAND_LINE = ("solver", "solver_option", "solver_options", "nonlinear", "roads", "out")


class Options(BaseModel):
    """The options of hvrp run, less those that name a file or a solver. Null is the default."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    time_limit: float | None = Field(
        None, ge=0, description="Seconds, up to the server's --max-time; 60 by default"
    )
    threads: int | None = Field(
        None, ge=1, description="Up to the server's --max-threads; every core by default"
    )
    gap: float = Field(0, ge=0, lt=1, description="Stop at this certified gap: 0.01 is 1%")
    seed: int = Field(0, ge=0, lt=2**63, description="The seed of the search")
    iterations: int | None = Field(
        None, ge=1, lt=2**63, description="Stop the search after so many, which makes it repeatable"
    )
    method: Literal["hybrid", "exact", "ga"] = Field("hybrid", description="ga gives no bound")
    ga: Literal["memetic", "paper"] = Field("memetic", description="The genetic algorithm")
    model: Literal["auto", "arcs", "routes"] = Field("auto", description="The final MIP")
    screen: bool = Field(True, description="Drop the routes that no better plan can use")
    strengthen: bool = Field(True, description="Add valid inequalities to the big-M model")
    allow_unserved: bool = Field(False, description="Plan the stores that can be served")
    start: dict[str, Any] | None = Field(None, description="A plan or a result to start from")
    lock: list[int] = Field([], description="Numbers of the start's routes, which stay")
    move_cost: float = Field(0, ge=0, description="For each store that changes route")
    now: float | str | None = Field(None, description="Plan the start's day from this time on")
    out_of_service: list[int] = Field([], description="Numbers of the routes that broke down")
    progress: list[dict[str, Any]] | None = Field(
        None, description="What happened: rows with id, done and perhaps outcome"
    )


def read_options(given: Any) -> dict[str, Any]:
    """Check a request's options, and return those that it sets."""
    if not isinstance(given, dict):
        raise InputError(f"options is {shown(given)}; it must be an object")
    try:
        options = Options.model_validate({k: v for k, v in given.items() if v is not None})
    except ValidationError as error:
        raise InputError(*_faults(error)) from None
    return {name: getattr(options, name) for name in options.model_fields_set}


def _faults(error: ValidationError) -> Iterator[str]:
    for fault in error.errors()[: len(Options.model_fields)]:
        name = str(fault["loc"][0]) if fault["loc"] else "a key"
        if name in _FOR_THE_COMMAND_LINE:
            yield f"options: {name} is refused; a request names no file, solver or solver option"
        elif fault["type"] == "extra_forbidden":
            yield f"options: unknown key {shown(name)}; {nearest(name, Options.model_fields)}"
        elif name == "start":
            yield f"options: start is {shown(fault['input'])}; give the plan itself, as an object"
        elif name == "progress":
            yield f"options: progress is {shown(fault['input'])}; give the rows themselves"
        else:
            remedy = fault["msg"].replace("Input should", "it must")
            yield f"options: {name} is {shown(fault['input'])}; {remedy}"


def capped(keywords: Mapping[str, Any], config: Config) -> dict[str, Any]:
    """Fill in the time limit and the threads, and refuse either above the server's cap."""
    caps = {
        "time_limit": (_USUAL_SECONDS, config.max_time, "--max-time"),
        "threads": (os.cpu_count() or 1, config.max_threads, "--max-threads"),
    }
    given = {name: value for name, value in keywords.items() if value is not None}
    refuse(
        f"options: {name} is {shown(given[name])}; this server allows at most {cap:g} ({flag})"
        for name, (_, cap, flag) in caps.items()
        if not given.get(name, 0) <= cap
    )
    return {name: min(usual, cap) for name, (usual, cap, _) in caps.items()} | given
