"""Tables as Markdown, LaTeX and CSV. Users' text shows as typed in each."""

import csv
import io
import re

from hybrid.reports.content.wording import printable
from hybrid.studies.report.table import Table
from instances.formats.cell_escaping import guard_csv

# An underscore inside a word is no emphasis, and reads better without a backslash.
_MARKDOWN_SIGNS = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])")
_LATEX_SIGNS = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        **{sign: f"{{{sign}}}" for sign in "[]*`"},  # after \\ these would be its options
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def to_markdown(table: Table) -> str:
    rule = ["---:" if column.format else "---" for column in table.columns]
    headings, *rows = ([*map(_markdown, row)] for row in (table.headings, *table.shown_rows))
    grid = "\n".join(f"| {' | '.join(row)} |" for row in (headings, rule, *rows))
    return "\n\n".join([f"**{_markdown(table.title)}**", grid, *map(_markdown, table.notes)]) + "\n"


def to_latex(table: Table) -> str:
    """A `table` environment that needs no package."""
    alignment = "".join("r" if column.format else "l" for column in table.columns)
    headings, *rows = (
        " & ".join(map(_latex, row)) + r" \\" for row in (table.headings, *table.shown_rows)
    )
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{_latex(table.title)}}}",
        rf"\begin{{tabular}}{{{alignment}}}",
        *(r"\hline", headings, r"\hline", *rows, r"\hline"),
        r"\end{tabular}",
        *(rf"\par {{\footnotesize {_latex(note)}}}" for note in table.notes),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def to_csv(table: Table) -> str:
    """The heading and the rows, with numbers unrounded and shares as fractions."""
    text = io.StringIO()
    rows = ([column.heading for column in table.columns], *table.rows)
    csv.writer(text).writerows(map(guard_csv, row) for row in rows)
    return text.getvalue()


def _markdown(text: str) -> str:
    return _MARKDOWN_SIGNS.sub(r"\\\g<0>", printable(text))


def _latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", printable(text).translate(_LATEX_SIGNS))
