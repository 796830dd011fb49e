"""The paper's GA solves the paper's problem. It refuses any other, so no rule is ignored."""

from instances import InputError, Instance


def lacking_rules(instance: Instance) -> tuple[str, ...]:
    """Those of `Instance.rules` and `Instance.cold_chain` that the GA does not keep: all."""
    return tuple(dict.fromkeys((*instance.rules, *instance.cold_chain)))


def require_rules(instance: Instance) -> None:
    """Raise `InputError` unless the GA keeps all the rules of this instance."""
    if lacking := lacking_rules(instance):
        raise InputError(
            f"{instance.name}: the paper's GA does not take {', '.join(lacking)}; use --ga memetic"
        )
