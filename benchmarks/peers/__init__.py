"""Other routing engines, each as `solve(instance, seconds, seed)`, returning a plan or None.

They need the `peers` extra. Building the model is not counted against their time. They cover
the benchmark files and the town days: no closed legs.
"""

from collections.abc import Collection

from instances import InputError, Instance


def require_rules(peer: str, instance: Instance, given: Collection[str] = ()) -> None:
    """Raise `InputError` if the instance has a rich rule that the peer is not given."""
    if lacking := [rule for rule in instance.rules if rule not in given]:
        raise InputError(f"{instance.name}: {peer} is not given {', '.join(lacking)}")
