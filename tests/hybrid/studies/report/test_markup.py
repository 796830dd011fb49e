import csv
import io

import pytest
from markdown_it import MarkdownIt

from hybrid.studies.report import Column, Table, print_table
from hybrid.studies.report.markup import to_csv, to_latex, to_markdown
from instances.formats.cell_escaping import unguard_csv

AWKWARD = ["<b>x</b>", "=1+1", "[red]", "$a_b$", "a|b", "*a* _b_ `c`", "a\\b &amp; :smile:"]


def table_of(text):
    return Table(text, [Column(text), Column("cost", ".2f")], [(text, -1.005), ("", None)], [text])


@pytest.mark.parametrize("text", AWKWARD)
def test_text_shows_as_typed_in_the_terminal(text, capsys):
    print_table(table_of(text))
    assert capsys.readouterr().out.count(text) == 4


def test_control_characters_do_not_reach_the_terminal(capsys):
    print_table(table_of("a\x1b[2J"))
    assert "\x1b" not in capsys.readouterr().out


@pytest.mark.parametrize("text", AWKWARD)
def test_text_shows_as_typed_in_markdown(text):
    blocks = MarkdownIt().enable("table").parse(to_markdown(table_of(text)))
    pieces = [piece for block in blocks for piece in block.children or ()]
    assert [piece.content for piece in pieces if piece.type == "text"].count(text) == 4


@pytest.mark.parametrize("text", AWKWARD)
def test_csv_guards_text_and_keeps_numbers_whole(text):
    _, (name, cost), empty = csv.reader(io.StringIO(to_csv(table_of(text))))
    assert not name.startswith("=")
    assert (unguard_csv(name), cost, empty) == (text, "-1.005", ["", ""])


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        ("$a_b$", r"\$a\_b\$"),
        (r"\input{x} & 5%", r"\textbackslash{}input\{x\} \& 5\%"),
        ("[red]", "{[}red{]}"),
        ("<b>", r"\textless{}b\textgreater{}"),
        ("a--b", "a-{}-b"),
    ],
)
def test_latex_escapes_text(text, escaped):
    latex = to_latex(table_of(text))
    assert latex.count(escaped) == 4
    assert r"\begin{tabular}{lr}" in latex
