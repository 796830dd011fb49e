"""`simulate`: from a plan to what becomes of it on random days."""

import os
from collections.abc import Mapping
from numbers import Integral, Real

import numpy as np

from hybrid.result import Result, plan_of
from hybrid.simulation.chance import Chance, Daily
from hybrid.simulation.simulated_route import Drive
from hybrid.simulation.summary import Simulation
from instances import InputError, Instance, Plan, price
from instances.formats.files import PathLike
from instances.formats.plans import saved_terms
from instances.judging.terms import Term, refuse_terms

_MOST_DAYS = 1_000_000
_MOST_TRAVEL_SD = 3  # more is a percentage by mistake


def simulate(
    instance: Instance,
    plan: Result | Plan | PathLike,
    *,
    days: int = 10_000,
    seed: int = 0,
    travel_sd: float = 0.0,
    terms: Mapping[str, Term] | None = None,
) -> Simulation:
    """Drive any plan, valid or not, through random days. The same seed gives the same days.

    Demands vary by their `demand_sd`, and each leg's driving time by the share `travel_sd`.
    Users' `terms` are refused, and so is a result that has any.
    """
    refuse_terms(terms, "simulate", "it knows only the built-in costs, so leave `terms` out")
    if isinstance(plan, Result):
        refuse_terms(list(plan.terms), "simulate", "give it the plan alone, as `result.plan`")
    elif isinstance(plan, str | os.PathLike):
        refuse_terms(saved_terms(plan), "simulate", "give it the plan alone, as a run sheet")
    _check_options(days, seed, travel_sd)
    days, seed, travel_sd = int(days), int(seed), float(travel_sd)
    pricing = price(instance, plan_of(plan, instance, "plan"))
    if pricing.underway:
        raise InputError("simulate drives whole days; give it the plan from before the day began")
    chance = Chance(instance, days, seed, travel_sd)
    costs: dict[str, Daily] = {term: np.zeros(1) for term in vars(pricing.costs)}
    if pricing.skipped:
        costs["skipped"] += vars(pricing.costs)["skipped"]
    routes, co2, fits = [], [], np.ones(1, dtype=bool)
    for route in pricing.routes:
        drive = Drive(route, chance)
        costs |= {term: costs[term] + amounts for term, amounts in drive.costs.items()}
        fits = fits & drive.fits
        routes.append(drive.risk)
        co2.append(float(drive.co2.mean()))
    means = type(pricing.costs)(**{term: float(each.mean()) for term, each in costs.items()})
    totals = sum(costs.values(), np.zeros(days))
    outcome = means, float(fits.mean()), tuple(routes), totals, tuple(co2)
    return Simulation(instance, pricing, days, seed, travel_sd, *outcome)


def _check_options(days: object, seed: object, travel_sd: object) -> None:
    if not isinstance(days, Integral) or not 1 <= int(days) <= _MOST_DAYS:
        raise InputError(f"days is {days!r}; give a whole number from 1 to {_MOST_DAYS:,}")
    if not isinstance(seed, Integral) or int(seed) < 0:
        raise InputError(f"seed is {seed!r}; give a whole number, 0 or more")
    if not isinstance(travel_sd, Real) or not 0 <= float(travel_sd) <= _MOST_TRAVEL_SD:
        raise InputError(
            f"the travel sd is {travel_sd!r}; give a share from 0 to {_MOST_TRAVEL_SD},"
            " such as 0.2 for 20%"
        )
