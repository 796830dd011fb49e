"""Write what follows from the declared fields: the JSON Schema, and the tables of docs/input.md.

python -m benchmarks.reference
"""

import json
from pathlib import Path

from benchmarks.pages import DOCS, fill
from instances.fields.reference import field_table, heading_table
from instances.formats.schema import instance_schema


def current_texts() -> dict[Path, str]:
    page, tables = DOCS / "input.md", {"fields": field_table(), "headings": heading_table()}
    schema = DOCS.parent / "instances" / "instance.schema.json"
    return {
        page: fill(page.read_text("utf-8"), tables),
        schema: json.dumps(instance_schema(), indent=1) + "\n",
    }


if __name__ == "__main__":
    for path, text in current_texts().items():
        path.write_text(text, "utf-8")
