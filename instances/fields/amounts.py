"""Values that hold several things, in forms that a record can compare and hash."""

from collections.abc import Mapping, Set
from typing import Any, NoReturn


class Amounts(dict[str, Any]):
    """Numbers or texts by name. Records share them, so they cannot be changed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Amounts, (dict(self),)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a record cannot be changed; derive another with dataclasses.replace")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


NO_AMOUNTS = Amounts()


def freeze(record: object, *names: str) -> None:
    """Turn the lists, sets and dicts that a program passes into tuples and `Amounts`."""
    for name in names:
        value = getattr(record, name)
        if value is not None and type(value) not in (float, int, Amounts):
            object.__setattr__(record, name, _frozen(value))


def _frozen(value: object) -> object:
    if isinstance(value, list | tuple):
        return tuple(tuple(item) if isinstance(item, list) else item for item in value)
    if isinstance(value, Mapping):
        return Amounts(value)
    return tuple(sorted(value, key=str)) if isinstance(value, Set) else value
