"""Telling the compiled search which rules an instance has."""

import math

import numpy as np

from hvrp_ga.sisr.search_data import SearchData, horizon, prices_cargo
from instances.compiled.jit import Record
from instances.compiled.rules import Rules


def set_up(control: Record, data: SearchData, rules: Rules) -> None:
    a = data.arrays
    control["intricate"], control["horizon"] = data.intricate, horizon(a)
    control["step"], control["stride"] = rules.step, _stride(data, rules.step)
    keeps_in_store = rules.products["ages_from_departure"][rules.goods["product"]].any()
    control["lingers"] = rules.step >= 0 and (keeps_in_store or rules.has_traffic)
    control["has_short_trips"] = data.intricate and (rules.shifts["max_trips"] > 1).any()
    control["ageing_weight"] = 1.0
    control["estimates_wages"] = data.wages_dominate
    control["prices_cargo"] = prices_cargo(rules)
    control["upgrades"], control["dearest"] = np.ptp(a.kinds["capacity"]) > 0, data.dearest
    control["mean_order"] = control["total_demand"] / data.stores
    control["load_per_km"] = control["mean_order"] / (data.near_km or 1.0)


def _stride(data: SearchData, step: float) -> float:
    """The first shift to try on a departure: about the hours that a stop takes.

    On a grid of departures it is a power of two in steps, so that it can be halved.
    """
    hours = float(data.near_hours + data.arrays.nodes["service"][1:].mean()) or 1.0
    return hours if step <= 0 else step * 2.0 ** max(0, math.floor(math.log2(hours / step)))
