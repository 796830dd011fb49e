"""Which of the fields that are newer than format 1 an instance uses."""

from collections.abc import Iterator

from instances import fields
from instances.fields import Field, Part
from instances.fields.records import Contents


def fields_in_use(contents: Contents) -> Iterator[tuple[str, Field | Part]]:
    """Each with its name. The name of a product counts as the use of `products`."""
    for name, part in fields.PARTS.items():
        if part.since > 1 and getattr(contents, name):
            yield name, part
    for name, matrix in fields.MATRICES.items():
        if matrix.since > 1 and getattr(contents, name) is not None:
            yield name, matrix
    tables = [(fields.SETTINGS, (contents,))]
    tables += [(p.fields, p.unpack(getattr(contents, name))) for name, p in fields.PARTS.items()]
    for table, records in tables:
        for name, spec in table.items():
            if spec.since > 1 and any(getattr(each, name) != spec.blank for each in records):
                yield "products" if name == "name" else name, spec
