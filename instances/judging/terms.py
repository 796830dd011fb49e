"""Users' own terms: Python functions of a priced route, which add to its cost or forbid it.

Within a solve the terms travel on the instance, so every variant that is derived from it has them,
and the checker adds them wherever it prices a plan of that variant.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from decimal import Decimal
from numbers import Real

import numpy as np

from instances.errors import InputError, listed, refuse, shown
from instances.judging.timetable import ColdDayCosts, Costs, PricedRoute
from instances.problem.model import Instance

Term = Callable[[PricedRoute], float]

_BUILT_IN = (*(term.name for term in fields(ColdDayCosts)), "total")
_LARGEST = 1e100  # so that no sum of amounts overflows


class CostsWithTerms(Costs):
    """The built-in costs and then users' terms, each an attribute under its own name."""

    def __init__(self, amounts: Mapping[str, float]) -> None:
        vars(self).update(amounts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Costs) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(frozenset(vars(self).items()))

    def __repr__(self) -> str:
        return f"Costs({', '.join(f'{name}={value!r}' for name, value in vars(self).items())})"


@dataclass(frozen=True)
class TermHints:
    """What trial routes suggest about some terms. It steers the search, and never a bound."""

    limits: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """For a type's name, the `max_stops` or `max_km` beyond which every route seems forbidden."""
    heeds_timing: bool = False
    """Whether they seem to depend on departures or a break that the plan is free to choose."""


@dataclass(frozen=True)
class Terms:
    """The functions by name, and the user's own instance, against which their routes are priced."""

    functions: Mapping[str, Term]
    instance: Instance
    only_forbid: bool = False  # whether every finite amount counts as 0
    hints: TermHints = field(default_factory=TermHints)

    def amounts(self, route: PricedRoute) -> dict[str, float]:
        """What each term adds. Raises `InputError` if one fails or returns no such amount."""
        amounts = {name: _amount(name, term, route) for name, term in self.functions.items()}
        if self.only_forbid:
            return {name: value if value == math.inf else 0.0 for name, value in amounts.items()}
        return amounts


@dataclass(frozen=True, eq=False)
class InstanceWithTerms(Instance):
    """An instance as a solve with terms works on it. It never reaches the user."""

    terms: Terms | None = field(default=None, compare=False, repr=False)
    origin: Instance | None = field(default=None, init=False, compare=False, repr=False)
    """The instance that it copies. A variant that is derived from it has none."""


def checked_terms(functions: Mapping[str, Term] | None, instance: Instance) -> Terms | None:
    """The `terms` argument of a public function; None if there are none."""
    if functions is None:
        return None
    if not isinstance(functions, Mapping):
        raise InputError(
            f"terms is a {type(functions).__name__}; give a dict of names and functions"
        )
    refuse(_faults(functions))
    return Terms(dict(functions), instance) if functions else None


def terms_of(instance: Instance) -> Terms | None:
    return instance.terms if isinstance(instance, InstanceWithTerms) else None


def with_terms(instance: Instance, terms: Terms | None) -> Instance:
    """The instance with these terms in place of any that it has. It is not checked again."""
    if terms is terms_of(instance):
        return instance
    origin = instance.origin if isinstance(instance, InstanceWithTerms) else instance
    if terms is None and origin is not None:
        return origin
    twin = object.__new__(Instance if terms is None else InstanceWithTerms)
    vars(twin).update(vars(instance), terms=terms, origin=origin)
    return twin


def is_users_own(instance: Instance, terms: Terms) -> bool:
    """Whether a route that is priced against this instance is as the terms must see it."""
    origin = instance.origin if isinstance(instance, InstanceWithTerms) else instance
    return origin is terms.instance


def refuse_terms(names: Mapping[str, Term] | list[str] | None, part: str, remedy: str) -> None:
    """Raise `InputError` if there are terms, on behalf of a part that cannot honour them."""
    if names:
        named = list(names) if isinstance(names, Mapping | list) else [names]
        noun = "terms" if named[1:] else "term"
        raise InputError(f"{part} cannot honour the {noun} {listed(named)}; {remedy}")


def _faults(functions: Mapping[str, Term]) -> Iterator[str]:
    for name, term in functions.items():
        if not isinstance(name, str) or not name.strip():
            yield f"a term is named {shown(name)}; give it a word as its name"
        elif name in _BUILT_IN:
            yield f"the term {shown(name)} has the name of a built-in cost; give it another"
        elif not callable(term):
            yield f"the term {shown(name)} is {shown(term)}; give a function of a route"


def _amount(name: str, term: Term, route: PricedRoute) -> float:
    try:
        value = term(route)
        is_number = isinstance(value, float | Real | Decimal | np.bool_)
        amount = float(value) if is_number else math.nan
    except Exception as error:
        cause = f"raised {type(error).__name__}: {error}"
        raise InputError(f"the term '{name}', on {_described(route)}, {cause}") from error
    if 0 <= amount <= _LARGEST or amount == math.inf:
        return amount
    wanted = f"at most {_LARGEST:g}" if amount > 0 else "a number, 0 or more"
    raise InputError(
        f"the term '{name}', on {_described(route)}, returned {shown(value)};"
        f" it must return {wanted}, or math.inf to forbid the route"
    )


def _described(route: PricedRoute) -> str:
    stops = ", ".join(f"'{stop}'" for stop in route.route.stops)
    return f"the route of type '{route.vehicle_type}' through {stops}"
