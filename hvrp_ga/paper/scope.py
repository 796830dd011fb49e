"""The paper's GA keeps the rules of format 1. It refuses every other, so that none is ignored."""

from instances import InputError, Instance


def lacking_rules(instance: Instance) -> tuple[str, ...]:
    """Those of `Instance.rules` that the GA does not keep: all of them."""
    return instance.rules


def require_rules(instance: Instance) -> None:
    """Raise `InputError` unless the GA keeps all the rules of this instance."""
    if lacking := lacking_rules(instance):
        raise InputError(
            f"{instance.name}: the paper's GA does not take {', '.join(lacking)}; use --ga memetic"
        )
