"""What a store costs wherever it goes, by which a search with paid duty stops looking early.

On short legs, the wages for service and the spoilage dwarf the transport, which then rules out
next to nothing. These are estimates that lean low, and no proof rests on them.
"""

from hvrp_ga.sisr.buffers import LinkedPlan, Scratch
from hvrp_ga.sisr.dispatch import rules_of
from hvrp_ga.sisr.insertion_cost import Choice
from hvrp_ga.sisr.rich.shortlist import bar_of
from hvrp_ga.sisr.rich.time_estimates import idle_hours
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_index, step
from instances.compiled.steps import driving_cost, leg_hours


@step
def least_spoilage(a: Arrays, control: Record, store: int) -> float:
    """What the store's goods have lost when it opens, weighted as in this round's estimates."""
    lost = rules_of(a).orders[store].least_spoilage
    return float(control.ageing_weight * lost) if control.estimates_wages else 0.0


@step
def is_out_of_reach(
    a: Arrays, plan: LinkedPlan, control: Record, store: int, other: int, best: Choice
) -> bool:
    """Whether serving the store straight from `other` costs more than the shortlist allows."""
    kind, own = plan.routes[plan.visits[other].route].kind, as_index(store)
    hours = leg_hours(a, a.kinds[kind], own, other) + a.nodes[store].service
    cost = driving_cost(a, a.kinds[kind], own, other) + rules_of(a).shifts[kind].duty_cost * hours
    return bool(cost + least_spoilage(a, control, store) > bar_of(plan.shortlist, control, best))


@step
def cost_to_come(a: Arrays, plan: LinkedPlan, scratch: Scratch, first: int, end: int) -> float:
    """What `scratch.removed[first:end]` will add, if they fill all waits of the changed routes."""
    rules, total = rules_of(a), 0.0
    if not scratch.control.estimates_wages:
        return total
    for store in scratch.removed[first:end]:
        total += rules.orders[store].least_cost
    for number in scratch.touched[: scratch.control.touched_count]:
        route = plan.routes[number]
        shift = rules.shifts[route.kind]
        total -= shift.duty_cost * idle_hours(route, shift) if route.size else 0.0
    return total
