"""Write what follows from the declared fields: the JSON Schema, and the table in the docs.

python -m benchmarks.reference
"""

import json
from pathlib import Path

from benchmarks.pages import DOCS, fill
from instances.fields.reference import field_table
from instances.formats.schema import instance_schema


def current_texts() -> dict[Path, str]:
    page = DOCS / "input.md"
    texts = {page: fill(page.read_text("utf-8"), {"fields": field_table()})}
    schema = DOCS.parent / "instances" / "instance.schema.json"
    return texts | {schema: json.dumps(instance_schema(), indent=1) + "\n"}


if __name__ == "__main__":
    for path, text in current_texts().items():
        path.write_text(text, "utf-8")
