"""The manual's table of fields. `python -m benchmarks.reference` puts it in its place."""

import math
from collections.abc import Iterable, Iterator, Sequence

from instances import fields
from instances.fields import Field


def field_table() -> str:
    rows = (
        ("" if k else part, _marked(field), field.meaning, _left_out(field))
        for part, table in _by_part()
        for k, field in enumerate(table)
    )
    return _markdown(("Part", "Field", "Meaning", "If left out"), rows)


def _by_part() -> Iterator[tuple[str, list[Field]]]:
    parts = {part.record: part for part in fields.PARTS.values() if part.since == 1}
    for part in [*reversed(parts.values()), fields.PARTS["traffic"]]:
        # What the depot shares with a store is said once.
        shared = fields.STORE if part.noun == "depot" else {}
        yield part.noun, [field for name, field in part.fields.items() if name not in shared]
    yield "profile", [*fields.PARTS["profiles"].fields.values(), *fields.PROFILE_MATRICES.values()]
    yield "settings", list(fields.SETTINGS.values())
    yield "matrices", list(fields.MATRICES.values())


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def _marked(field: Field) -> str:
    return f"`{field.name}`" + (f" ({field.since})" if field.since > 1 else "")


def _left_out(field: Field) -> str:
    if field.left_out:
        return field.left_out
    if field.required:
        return "required"
    if field.blank == math.inf or field.is_unlimited_count:
        return "no limit"
    if field.choices:
        return f"`{field.blank}`"
    return f"{field.blank:g}" if fields.is_number(field.blank) else "none"
