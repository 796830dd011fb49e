"""The example's settings in a template that has been filled in with another day."""

from instances.cases.example import example
from instances.checking.draft import Draft
from instances.errors import shown
from instances.messages import FieldName, joined, say

_OF_DAY = ("name", "late_penalty", "driver_cost")
_OF_PRODUCT = ("unit_value", "decay_rate", "min_quality")
_BEYOND_CHANCE = 3


def drop_leftovers(draft: Draft) -> None:
    """Leave out settings that nobody has touched. If some were changed, warn of the others."""
    if not draft.tables or not draft.settings.places:
        return
    day = example(rules=draft.settings.values.get("name") == "dairy with rules")
    shops, stores = {(store.lat, store.lon) for store in day.stores}, draft.entries("stores")
    if 2 * sum((s.values.get("lat"), s.values.get("lon")) in shops for s in stores) >= len(stores):
        return
    held = [(draft.settings, name, getattr(day, name)) for name in _OF_DAY]
    held += [(p, k, getattr(day.product, k)) for p in draft.entries("product") for k in _OF_PRODUCT]
    left = [(entry, name, value) for entry, name, value in held if entry.values.get(name) == value]
    if len(left) < _BEYOND_CHANCE:
        return
    values = joined(", ", (say("{} {}", FieldName(name), shown(v)) for _, name, v in left))
    if len(left) < len(_OF_DAY + _OF_PRODUCT):
        warning = "some settings are still those of the template's example, and they count: {}"
    else:
        warning = (
            "the settings are those of the template's example, and are left out: {}; to use"
            " them, give the day its own {name}"
        )
        for entry, name, _ in left:
            del entry.values[name]
    draft.warnings.append(say(warning, values))
