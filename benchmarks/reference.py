"""Write what follows from the declared fields: the JSON Schema, and the tables in the docs.

python -m benchmarks.reference
"""

import json
from pathlib import Path

from benchmarks.pages import DOCS, fill
from instances.fields.reference import field_table, heading_table
from instances.formats.schema import instance_schema


def current_texts() -> dict[Path, str]:
    pages = {"input.md": {"fields": field_table()}, "tables.md": {"headings": heading_table()}}
    texts = {DOCS / name: fill((DOCS / name).read_text("utf-8"), v) for name, v in pages.items()}
    schema = DOCS.parent / "instances" / "instance.schema.json"
    return texts | {schema: json.dumps(instance_schema(), indent=1) + "\n"}


if __name__ == "__main__":
    for path, text in current_texts().items():
        path.write_text(text, "utf-8")
