"""Which rules the big-M model has. It refuses every other, so that none is ever ignored.

This stands outside `arcs`, so that asking does not import Pyomo.
"""

from instances import InputError, Instance
from instances.errors import shown

RULES = (
    *("depots", "depot", "end", "limits", "sizes", "allowed_types", "skip_cost", "late_penalty"),
    *("shift_start", "shift_end", "max_hours", "max_km", "max_stops", "duty_cost"),
    *("products", "pickup", "pickup_sizes"),
    *("cost_per_load_km", "cost_per_service_hour", "door_cost", "late_cost", "loss", "features"),
    *("carbon_price", "co2_per_km", "co2_per_load_km", "co2_per_hour"),
)


def lacking_rules(instance: Instance) -> tuple[str, ...]:
    """Those of `Instance.rules` and `cold_chain` that the model lacks, and pickups that age."""
    in_use = dict.fromkeys((*instance.rules, *instance.cold_chain))
    lacking = [rule for rule in in_use if rule not in RULES]
    picked_up = (product for store in instance.stores for product, _ in instance.pickups(store))
    if ageing := next((product for product in picked_up if product.decay_rate), None):
        lacking.append(f"a pickup of {shown(ageing.name)}, which ages")
    return tuple(lacking)


def require_rules(instance: Instance) -> None:
    """Raise `InputError` unless the model has all the rules of this instance."""
    if lacking := lacking_rules(instance):
        raise InputError(
            f"{instance.name}: the big-M model does not take {', '.join(lacking)}; leave"
            f" {'those' if lacking[1:] else 'that'} out, or solve with --model auto or routes"
            " and without --nonlinear"
        )
