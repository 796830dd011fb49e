"""`--columns`: what the user says that columns are, as `[TABLE:]FIELD=HEADER`."""

import re
from collections.abc import Iterator, Mapping

from instances import fields
from instances.errors import nearest, refuse
from instances.fields import Field
from instances.fields.goods import LIFE_LEFT, SHELF_LIFE
from instances.formats.table_options import Columns
from instances.formats.tables.vocabulary.extra_columns import EXTRAS, OF_LINES, PRODUCT
from instances.messages import Fault, Option

IGNORE, INFO = "ignore", "info"
"""The choices that take any number of headings. Each gets its own key, such as `ignore#2`."""

_PRODUCT = {**fields.PRODUCT, "shelf_life": SHELF_LIFE}
_TABLES: dict[str, Mapping[str, Field]] = {
    "stores": {
        **fields.STORE,
        **EXTRAS["stores"],
        "product": PRODUCT,
        **OF_LINES,
        **{k: v for k, v in _PRODUCT.items() if k != "name"},
    },
    "vehicles": fields.VEHICLE_TYPE | EXTRAS["vehicles"],
    "depots": fields.DEPOT | EXTRAS["depots"],
    "products": {**_PRODUCT, LIFE_LEFT.name: LIFE_LEFT},
    "traffic": {},
}
_OF_ANY = {name: spec for table in _TABLES.values() for name, spec in table.items()}
del _OF_ANY["weight"]  # without its table, it is more likely meant for the demand
_WORDS = ("needs", "features")
"""The fields that may have a column of yes and no for each word, such as `needs.chilled`."""
_NEXT_PAIR = re.compile(r",(?=[^,]*=)")


def parse_choices(given: Columns | None) -> dict[str, str]:
    """The heading that was chosen for each field. A key may begin with its table and a colon."""
    chosen: dict[str, str] = {}
    faults: list[str] = []
    for text, heading in _pairs(given or {}):
        role, name = _split(text)
        if objection := _objection(role, name):
            faults.append(Fault(Option(f"--columns {text.strip()}={heading}"), *objection))
        name += f"#{len(chosen)}" if name in (IGNORE, INFO) else ""
        key = f"{role}:{name}" if role else name
        if name in _WORDS and chosen.get(key, heading) != heading:
            key += f".{heading}"
        if chosen.setdefault(key, heading) != heading:
            faults.append(Fault(Option("--columns"), f"'{key}' is given twice", "keep one value"))
    refuse(faults)
    return chosen


def fields_of_table(role: str) -> Mapping[str, Field]:
    """The fields that a column of this table can be chosen for."""
    return _TABLES[role]


def choosing(*names: str) -> Option:
    """The option that gives these fields their columns, whichever those are."""
    return Option(f"--columns {','.join(f'{name}=HEADER' for name in names)}", *names)


def aimed_at(role: str, chosen: Mapping[str, str]) -> dict[str, str]:
    """The choices that hold for one table. `stores:id` wins over a bare `id`."""
    keys = {key: _split(key) for key in chosen}
    return {
        name: chosen[key]
        for wanted in ("", role)
        for key, (table, name) in keys.items()
        if table == wanted
    }


def headings_for(purpose: str, chosen: Mapping[str, str]) -> list[str]:
    """The headings that were chosen for a purpose: `IGNORE` or `INFO`."""
    return [heading for key, heading in chosen.items() if key.startswith(f"{purpose}#")]


def _pairs(given: Columns) -> Iterator[tuple[str, str]]:
    if isinstance(given, Mapping):
        for key, value in given.items():
            headings = value if isinstance(value, list | tuple) else [value]
            yield from ((key, str(heading).strip()) for heading in headings)
        return
    texts = [given] if isinstance(given, str) else given
    pairs = [pair for text in texts for pair in _NEXT_PAIR.split(text)]
    refuse(
        Fault(Option(f"--columns {pair}"), "write FIELD=HEADER")
        for pair in pairs
        if "=" not in pair
    )
    yield from ((key, heading.strip()) for key, _, heading in (p.partition("=") for p in pairs))


def _split(key: str) -> tuple[str, str]:
    """The table and the field. The name in `sizes.M3` is the user's own, and keeps its case."""
    head, dot, amount = key.strip().partition(".")
    role, _, field = head.lower().rpartition(":")
    return role.strip(), field.strip() + dot + amount


def _objection(role: str, name: str) -> tuple[str, str] | None:
    """What is wrong with a choice, and the remedy."""
    if role and role not in _TABLES:
        return "there is no such table", nearest(role, _TABLES)
    specs = _TABLES.get(role, _OF_ANY)
    field, _, amount = name.partition(".")
    if name in (*specs, IGNORE, INFO) or (
        (amount and field in specs and specs[field].by_name) or (amount and field in _WORDS)
    ):
        return None
    return "there is no such field", nearest(name, [*specs, IGNORE])
