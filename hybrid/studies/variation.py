"""What `--vary` asks for: each combination of values, of fields and of a solve's options alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import product
from numbers import Real
from os import PathLike
from typing import Any

from hybrid.studies.job_options import OPTIONS, job_for, typed
from hybrid.studies.report import Column
from hybrid.studies.runs import Job
from instances import InputError, Instance
from instances.variants.settings import override

Vary = Mapping[str, Sequence[Any]]
_MOST_FIELDS = 2


@dataclass(frozen=True)
class Combination:
    """One value for each varied key. `shown` has them as a table and JSON can hold them."""

    values: dict[str, Any]
    shown: dict[str, Any]

    @property
    def label(self) -> str:
        return label_of(self.shown)

    def variant_of(self, instance: Instance) -> Instance:
        """With the varied fields set."""
        changes = {key: value for key, value in self.values.items() if not is_option(key)}
        try:
            changed = override(instance, changes) if changes else instance
        except InputError as error:
            unknown = (key for key in changes if f"{key}={changes[key]}: unknown key" in str(error))
            for key in unknown:
                for option in get_close_matches(key, OPTIONS, n=1, cutoff=0.8):
                    raise InputError(
                        f"--vary {key}: unknown key; did you mean '{option}'?"
                    ) from None
            raise
        if instance.roads is None:
            return changed
        from instances.roads import remeasured

        return remeasured(changed, instance, trusts_fleet=True)

    def job(self, label: str, variant: Instance, options: Mapping[str, Any]) -> Job:
        """With the varied options, which win over the others."""
        options = dict(options)
        for key, value in self.values.items():
            if option := _option_of(key):
                within = key.partition(".")[2]
                options[option] = (
                    {**(options.get(option) or {}), within: value} if within else value
                )
        return job_for(label, variant, options)


def combinations(vary: Vary) -> list[Combination]:
    """The last key changes fastest."""
    if any(isinstance(values, str) or not len(values) for values in vary.values()):
        raise InputError("--vary: give each setting with its values, as KEY=V1,V2,...")
    if sum(not is_option(key) for key in vary) > _MOST_FIELDS:
        raise InputError("--vary: give one or two fields at most, beside any options")
    axes = []
    for key, given in vary.items():
        option = _option_of(key)
        values = [typed(option, v) if option and isinstance(v, str) else v for v in given]
        axes.append([(key, *pair) for pair in zip(values, _shown(values), strict=True)])
    return [
        Combination({key: value for key, value, _ in row}, {key: text for key, _, text in row})
        for row in product(*axes)
    ]


def is_option(key: str) -> bool:
    return _option_of(key) is not None


def label_of(shown: Mapping[str, Any]) -> str:
    return ", ".join(f"{key}={value}" for key, value in shown.items())


def key_columns(vary: Vary) -> list[Column]:
    """The option `gap` must not be taken for the gap that a run reached."""
    return [Column("gap asked" if key == "gap" else key) for key in vary]


def _option_of(key: str) -> str | None:
    """The keyword that a key names, also as the command line spells it; None for a field."""
    name, dot, _ = key.replace("-", "_").partition(".")
    if name in ("solver_option", "solver_options"):
        return "solver_options"
    return name if name in OPTIONS and not dot else None


def _shown(values: list[Any]) -> list[Any]:
    """Functions and the like by name, with their place in the list where names repeat."""
    names = list(map(_name_of, values))
    return [
        f"{name} {place}" if name is not value and names.count(name) > 1 else name
        for place, (name, value) in enumerate(zip(names, values, strict=True), start=1)
    ]


def _name_of(value: Any) -> Any:
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, Real):
        return value.item() if hasattr(value, "item") else float(value)
    if value is None or (isinstance(value, Mapping | tuple | list) and not value):
        return "none"
    if isinstance(value, Mapping):
        return " ".join(k if callable(v) else f"{k}={v}" for k, v in value.items())
    if isinstance(value, tuple | list | PathLike):
        return str(value)
    return getattr(value, "__name__", type(value).__name__)
