"""What a GA returns."""

from collections.abc import Iterable
from dataclasses import dataclass

from instances import Instance, Plan, price
from instances.problem.plan import Tour, to_plan


@dataclass(frozen=True)
class Generation:
    """The best and the mean cost of the valid plans in one generation; infinite if it has none."""

    number: int
    seconds: float
    best: float
    mean: float


@dataclass(frozen=True)
class SearchResult:
    """The best valid plan that a GA found and its exact cost, or None for both."""

    plan: Plan | None
    cost: float | None
    history: tuple[Generation, ...]


def checked(
    instance: Instance, tours: Iterable[Tour] | None, history: Iterable[Generation]
) -> SearchResult:
    """Put a search's best tours through the exact checker."""
    if tours is not None:
        plan = to_plan(instance, tours)
        if (pricing := price(instance, plan)).feasible:
            return SearchResult(plan, pricing.cost, tuple(history))
    return SearchResult(None, None, tuple(history))
