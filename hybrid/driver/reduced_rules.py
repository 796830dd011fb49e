"""The solvers see no `margin`, `needs` or `position`, so their reasons cannot name them."""

from collections.abc import Iterator
from dataclasses import replace

from hybrid.findings import Unserved
from hybrid.result import Result
from instances import Instance
from instances.errors import listed
from instances.judging.diagnosis import servable_part
from instances.messages import joined, say


def naming_reduced_rules(instance: Instance, result: Result) -> Result:
    """The result of the reduced instance, with reasons that name the rules of the user's."""
    if not (rules := list(_reduced_rules(instance))):
        return result
    advice = say("the rules include {}", joined("; ", rules))
    if result.plan is None:
        return replace(result, reasons=(*result.reasons, advice))
    if not (needed := [each for each in result.unserved if _is_needed(instance, each)]):
        return result
    reasons: dict[str, str] = {each.id: say("{}; {}", each.reason, advice) for each in needed}
    reasons |= {each.store or "": each.reason for each in servable_part(instance)[1]}
    unserved = (Unserved(each.id, reasons.get(each.id, each.reason)) for each in result.unserved)
    return replace(result, unserved=tuple(unserved))


def _is_needed(instance: Instance, left_out: Unserved) -> bool:
    return instance.must_serve(instance.stores[instance.node_of[left_out.id] - 1])


def _reduced_rules(instance: Instance) -> Iterator[str]:
    if instance.margin:
        yield say("a {margin} of {:g} h before each limit on time", instance.margin)
    if "needs" in instance.rules:
        words = {need: None for store in instance.stores for need in instance.needs_of(store)}
        if unmet := [w for w in words if any(v.lacks([w]) for v in instance.vehicle_types)]:
            yield say("the {needs} {}, which not every type meets", listed(unmet))
    if ids := [store.id for store in instance.stores if store.position]:
        yield say("the {position} of store {}", listed(ids))
