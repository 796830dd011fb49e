"""Inserting a store in the rich variant: on trial, to learn the exact price, or for good.

A store that sends a transfer brings the other end with it.
"""

import math

from hvrp_ga.sisr.buffers import LOADS_AFTER, LOADS_BEFORE, NO_REST, LinkedPlan
from hvrp_ga.sisr.dispatch import YES, rules_of
from hvrp_ga.sisr.insertion_cost import Choice
from hvrp_ga.sisr.linked_routes import link, set_kind
from hvrp_ga.sisr.rich.connections import connection
from hvrp_ga.sisr.rich.route_cost import least_cost_as, schedule, time_as
from hvrp_ga.sisr.rich.time_slack import find_slack
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_index, as_int, routine, step

DOUBT = 0.15  # by this share, an estimate of what time costs may be too high


@step
def mark(a: Arrays, plan: LinkedPlan, control: Record, store: int, at: Choice) -> None:
    """Set the reloads beside a store that is about to follow a visit, and a likely departure."""
    before, visit, node = plan.visits[at.after], plan.visits[store], a.nodes[store]
    visit.loads, visit.rests = at.loads & LOADS_AFTER > 0, NO_REST
    visit.departs = before.departs if before.loads else -math.inf
    if at.loads & LOADS_BEFORE:
        start, following = node.ready, plan.visits[before.next].node
        out = connection(a, at.kind, as_index(0), visit.node, YES).hours
        if before.loads and following and not (visit.loads and before.node):
            onward = connection(a, at.kind, visit.node, following, visit.loads).hours
            in_time = before.departs + before.onward - onward - node.service
            start = max(start, min(in_time, node.due, node.deadline))
        before.departs = start - out - control.step / 2
    before.loads = at.loads & LOADS_BEFORE > 0


@step
def pass_reload(before: Record, visit: Record) -> None:
    """The far end of a transfer, which is about to follow a visit, joins that visit's trip."""
    visit.loads, visit.departs, visit.rests = before.loads, before.departs, NO_REST
    before.loads = False


@step
def hook(plan: LinkedPlan, store: int, after: int) -> None:
    """Link a store in, and leave the route's totals alone."""
    before, visit = plan.visits[after], plan.visits[store]
    visit.prev, visit.next = after, before.next
    before.next = plan.visits[visit.next].prev = store


@step
def unhook(plan: LinkedPlan, store: int) -> None:
    visit = plan.visits[store]
    plan.visits[visit.prev].next, plan.visits[visit.next].prev = visit.next, visit.prev


@routine
def price_with(a: Arrays, plan: LinkedPlan, control: Record, store: int, at: Choice) -> float:
    """The route's time costs with the store inserted; its whole cost if new or with a transfer."""
    before, receiver = plan.visits[at.after], rules_of(a).orders[store].pickup_to
    route, was = plan.routes[before.route], (before.loads, before.departs)
    mark(a, plan, control, store, at)
    hook(plan, store, at.after)
    if receiver:
        pass_reload(plan.visits[at.then], plan.visits[receiver])
        hook(plan, receiver, at.then)
    price = time_as(a, plan, control, route, at.kind, store, math.inf)[0].price
    if receiver or not route.size:
        price += least_cost_as(a, plan, control, route, at.kind)
    if receiver:
        plan.visits[at.then].loads = plan.visits[receiver].loads
        unhook(plan, receiver)
    unhook(plan, store)
    before.loads, before.departs = was
    return price


@routine
def confirm(a: Arrays, plan: LinkedPlan, control: Record, store: int, best: Choice) -> Choice:
    """The best of `best` and the shortlist, by exact prices. This empties the list."""
    count, control.candidates = control.candidates, 0
    for rank in range(count):
        entry = plan.shortlist[rank]
        doubt = DOUBT * abs(entry.estimate - entry.untimed) if control.intricate else 0.0
        if entry.estimate - doubt >= best.price:
            break
        route, is_pair = plan.routes[plan.visits[entry.after].route], entry.then > 0
        at = Choice(0.0, entry.after, entry.kind, entry.surcharge, entry.loads, entry.then)
        price = entry.untimed + price_with(a, plan, control, store, at)
        if is_pair:
            price -= least_cost_as(a, plan, control, route, entry.kind)
        if entry.kind == route.kind:
            price -= route.stop_costs + control.warp_penalty * route.warp
        else:
            price -= time_as(a, plan, control, route, entry.kind, as_int(0), math.inf)[0].price
        if price < best.price:
            best = Choice(price, at.after, at.kind, at.surcharge, at.loads, at.then)
    return best


@routine
def place(a: Arrays, plan: LinkedPlan, control: Record, store: int, choice: Choice) -> None:
    """Put the store behind the chosen visit, and retime its route."""
    route = plan.routes[plan.visits[choice.after].route]
    set_kind(plan, route, choice.kind)
    mark(a, plan, control, store, choice)
    link(a, plan, store, choice.after)
    receiver = rules_of(a).orders[store].pickup_to
    if receiver:
        pass_reload(plan.visits[choice.then], plan.visits[receiver])
        link(a, plan, receiver, choice.then)
    find_slack(a, plan, control, route)
    if control.intricate:
        schedule(a, plan, control, route, store, math.inf)
