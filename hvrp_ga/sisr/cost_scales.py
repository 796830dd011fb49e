"""What things usually cost in an instance, which sets the search's heat and penalties.

A prohibitive number, such as 1e9 km for "no road", is no guide to that and is left out.
"""

import math
from dataclasses import dataclass

from hvrp_ga.sisr.buffers import UNPLANNED, LinkedPlan
from hvrp_ga.sisr.rich.rule_tables import bulks
from hvrp_ga.sisr.search_data import SearchData, ordinary

PENALTY_RANGE = 1e5


@dataclass(frozen=True)
class Scales:
    short_km: float  # the length of a short leg
    per_km: float
    wage_heat: float  # the wages for a stop's service, which add to the unit of temperature
    load_per_cost: float
    load_penalty: float
    warp_penalty: float
    penalty_range: float  # by this factor they may rise, to outweigh even a prohibitive cost


def scales_of(data: SearchData, plan: LinkedPlan) -> Scales:
    """Derive the scales from what a given plan costs."""
    a, routes = data.arrays, plan.routes[plan.routes["size"] > 0]
    visits = plan.visits[plan.visits["route"] != UNPLANNED]
    legs = visits[plan.routes["size"][visits["route"]] > 0]
    vehicles = a.kinds[plan.routes["kind"][legs["route"]]]
    km, hours = ordinary(legs["km"]), ordinary(legs["span"]) * vehicles["pace"]
    transport = ordinary(km * vehicles["per_km"] + hours * vehicles["per_hour"]).sum()
    rates = a.kinds[routes["kind"]]
    loads = routes["load_km"] * rates["per_load_km"] + routes["load_hours"] * rates["door"]
    transport += ordinary(loads).sum()
    # Stops can be prohibitive on every route, so the whole plan's transport is their measure.
    stops = ordinary(routes["stop_costs"], transport or None).sum()
    wages = 0.0
    if a.rules is not None:  # no plan can save the hours of service
        duty_costs = a.rules.shifts["duty_cost"][plan.routes["kind"][legs["route"]]]
        wages = duty_costs @ a.nodes["service"][legs["node"]]
        stops = max(0.0, stops - wages)
    running = transport + ordinary(a.kinds["fixed"][routes["kind"]]).sum()
    running += ordinary(routes["service"] * rates["per_service_hour"]).sum()
    total = running + stops or 1.0
    # Where time windows keep neighbours apart, the legs driven are longer than the nearest.
    driven = km[(legs["node"] > 0) & (legs["next"] <= data.stores)]
    short_km = max(data.near_km, float(driven.mean()) if driven.size else 0.0) or 1.0
    short_leg = short_km * (transport + stops) / (km.sum() or 1.0)
    dearest, load = max(routes["cost"].max(initial=0.0), data.dearest), routes["load"].sum()
    if a.rules is not None:
        skip_costs = a.rules.orders["skip_cost"]
        dearest = max(dearest, skip_costs[skip_costs < math.inf].max(initial=0.0))
        load = bulks(a)[legs["node"]].sum()
    # Where each store's move has a cost, breaking a rule must be able to cost as much.
    worth = total + (data.homes.move_cost * data.stores if data.homes else 0.0)
    return Scales(
        short_km=short_km,
        per_km=max(short_leg, 1e-3 * (transport + stops or total) / data.stores) / short_km,
        wage_heat=wages / data.stores if data.wages_dominate else 0.0,
        load_per_cost=load / (running or math.inf),
        load_penalty=2 * worth / (load or 1.0),
        warp_penalty=2 * worth / (hours.sum() or 1.0),
        penalty_range=PENALTY_RANGE * max(1.0, dearest / total),
    )
