"""The paper's four cases, and the figures that it publishes for them."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from instances.errors import InputError, shown
from instances.formats.json_instance import read_json
from instances.formats.source import Source
from instances.problem.building import build
from instances.problem.model import Instance
from instances.problem.plan import Plan, Route
from instances.variants.settings import override

_CHANGES: dict[str, dict[str, float]] = {
    "original": {},
    "A": {"min_quality": 0.9},
    "B": {"decay_rate": 0.01},
    "C": {"latest": 5},
}
NAMES = tuple(_CHANGES)


@dataclass(frozen=True)
class Published:
    """The plan of Table 4, 6, 8 or 10, and the row of Table 13, timed on the authors' hardware."""

    case: str
    plan: Plan
    lingo_cost: float
    lingo_seconds: float
    ga_cost: float
    ga_seconds: float
    hybrid_cost: float
    hybrid_seconds: float


# Each route is a vehicle type, then its stores.
_PLANS = {
    "original": ["1 16 11 15 9 12 14", "2 3 2 6 4 13", "2 5 7 8 10"],
    "A": ["1 16 5 4 15 3", "2 2 8 11 10", "2 9 14 12 13", "3 7 6"],
    "B": ["1 2 3 16 8 10 7 6", "2 4 5 11 15", "2 9 13 14 12"],
    "C": ["1 4 2 3 15 8 16", "2 6 5 10 11", "2 7 13 12", "3 9 14"],
}
# The paper labels the last row B; it is C.
_TABLE_13 = {
    "original": (6622, 28_800, 6720, 0.84, 6622, 2330),
    "A": (6735, 24_600, 6849, 0.82, 6735, 2140),
    "B": (5832, 24_300, 5960, 0.80, 5832, 2035),
    "C": (6810, 25_500, 6950, 0.82, 6811, 2195),
}


def load_case(name: str) -> Instance:
    """One of `NAMES`. The last three each change one value of the original."""
    _check_name(name)
    original = build(read_json(_original_file()))
    return override(original, {"name": name, **_CHANGES[name]})


def published(name: str) -> Published:
    """What the paper reports for one of `NAMES`."""
    _check_name(name)
    routes = [Route(kind, tuple(stops)) for kind, *stops in map(str.split, _PLANS[name])]
    return Published(name, Plan(tuple(routes)), *_TABLE_13[name])


def published_for(instance: Instance) -> Published | None:
    """The paper's figures if the instance is one of its cases, unchanged; otherwise None."""
    return next((published(name) for name in NAMES if instance == load_case(name)), None)


@cache
def _original_file() -> Source:
    return Source.read(Path(__file__).with_name("original.json"))


def _check_name(name: str) -> None:
    if name not in NAMES:
        raise InputError(f"there is no case {shown(name)}; the cases are {', '.join(NAMES)}")
