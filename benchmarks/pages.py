"""The parts of the docs' pages that scripts generate."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"
TIMINGS = Path(__file__).with_name("README.md")


def fill(page: str, generated: dict[str, str]) -> str:
    """Replace what stands between each section's two marks, and leave the prose alone."""
    for name, text in generated.items():
        opening, closing = f"<!-- generated: {name} -->\n", "<!-- end -->"
        block = re.search(f"{re.escape(opening)}(.*?){closing}", page, re.DOTALL)
        if block is None:
            raise SystemExit(f"The page has no place for the section '{name}'.")
        page = f"{page[: block.start(1)]}\n{text}\n{page[block.end(1) :]}"
    return page
