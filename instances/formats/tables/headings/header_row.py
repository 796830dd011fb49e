"""Finding the header among a table's first rows, and the columns that it names."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import dropwhile

from instances.checking.notation import TIME_UNITS
from instances.checking.units import UNITS
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.headings.column_contents import content_of
from instances.formats.tables.vocabulary.heading_phrases import Phrase, readings
from instances.formats.tables.vocabulary.synonyms import column_letter, parse_heading, plain

MOST_COLUMNS = 1000
MOST_PHRASES = 100
"""How many columns are searched for the usual words."""
_CHOSEN = -1
_MEASURES = {*UNITS, *TIME_UNITS}
_OTHER_UNITS = {"", "deg", "degrees", "hhmm", "hmm", "eur", "usd", "gbp", "pcs", "units", "text"}

Claim = Callable[[str], str | None]
"""The column that a heading stands for, where no vocabulary can tell."""


@dataclass(frozen=True)
class Matcher:
    """Finds the columns of a row that suit each field best."""

    words: Mapping[str, tuple[str, int]]
    chosen: Mapping[str, str]
    claim: Claim | None

    def __call__(self, row: Row) -> dict[str, list[int]]:
        ranks: dict[str, dict[int, int]] = {}
        called = {name: self._columns(name, row) for name in self.chosen}
        for k, cell in enumerate(row.cells[:MOST_COLUMNS]):
            for name, rank in self._fields(cell, [name for name in called if k in called[name]]):
                ranks.setdefault(name, {})[k] = rank
        return {
            name: [k for k, rank in columns.items() if rank == min(columns.values())]
            for name, columns in ranks.items()
        }

    def _columns(self, name: str, row: Row) -> list[int]:
        """The columns of a choice. `ignore=Notes` takes each, unless `Notes#2` is chosen too."""
        heading = self.chosen[name]
        is_counted = any(other.startswith(f"{heading}#") for other in self.chosen.values())
        found = columns_called(heading, row)[: None if "#" in name and not is_counted else 1]
        return found or summands(heading, row)

    def _fields(self, cell: object, named: list[str]) -> list[tuple[str, int]]:
        if cell is None or named:
            return [(name, _CHOSEN) for name in named]
        word = parse_heading(str(cell)).among(self.words)
        claimed = self.claim(cell_name(cell)) if self.claim else None
        name, rank = (claimed, 0) if claimed else self.words.get(word or "", ("", 0))
        return [(name, rank)] if name and name not in self.chosen else []


def split_header(
    grid: Grid, match: Matcher, phrases: list[Phrase], title_rows: int
) -> tuple[Row, list[Row]]:
    """The row that names most fields, and the rows below it. Without headings, an empty row 0."""
    scores = [(len(r.filled) > 1, _score(r, match(r), phrases)) for r in grid.rows[:title_rows]]
    header, *below = grid.rows[scores.index(max(scores)) :]
    if phrases and "distances" not in match.words and _is_values(header, below, match.chosen):
        body = [*dropwhile(lambda row: not row.filled[1:], grid.rows)]
        return Row(0, [None] * max(len(row.cells) for row in body)), body
    # Printed or joined tables repeat their header.
    body = [row for row in below if row.cells != header.cells]
    if body and _is_units(body[0]):
        return _with_units(header, body[0]), body[1:]
    return header, body[1:] if body and _is_help(body[0]) else body


def is_comment(row: Row) -> bool:
    return len(row.filled) == 1 and str(row.filled[0]).startswith(("# ", "```"))


def _is_values(row: Row, below: list[Row], chosen: Mapping[str, str]) -> bool:
    """Whether a row has numbers or times, and no word above any: then it is no header."""
    titles = [cell_name(cell) for cell in row.filled]
    is_counted = titles[1:] and titles == [str(k) for k in range(len(titles))]  # as pandas writes
    if not titles[1:] or is_counted or any(name in titles for name in chosen.values()):
        return False
    own = [content_of([cell]) for cell in row.cells[:MOST_PHRASES]]
    texts = (k for k, content in enumerate(own) if content == "text")
    return "number" in own and all(
        content_of(each.cell(k) for each in below) in ("text", "empty") for k in texts
    )


def _is_help(row: Row) -> bool:
    """Whether the row is a template's help for each column. One cell begins as a comment does."""
    others = [cell for cell in row.filled if not str(cell).startswith("# ")]
    is_prose = all(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in others)
    return 0 < len(others) < len(row.filled) and is_prose


def _is_units(row: Row) -> bool:
    """Whether the row holds only units. A row of values has an id in front, or a number."""
    words = [plain(cell) for cell in row.filled]
    is_bare = row.cell(0) is None or not plain(row.cell(0))
    are_units = all(word in _MEASURES or word in _OTHER_UNITS for word in words)
    return is_bare and are_units and (any(words) or len(words) > 1)


def _with_units(header: Row, units: Row) -> Row:
    cells = list(header.cells)
    for k, (heading, unit) in enumerate(zip(header.cells, units.cells, strict=False)):
        if heading and plain(unit) in _MEASURES and parse_heading(str(heading)).unit != plain(unit):
            cells[k] = f"{heading} ({str(unit).strip('()[]')})"
    return header._replace(cells=cells)


def _score(row: Row, matches: Mapping[str, list[int]], phrases: list[Phrase]) -> int:
    """How many fields the row may name."""
    matched = {k for columns in matches.values() for k in columns}
    cells = [cell for k, cell in enumerate(row.cells[:MOST_PHRASES]) if k not in matched]
    texts = [cell for cell in cells if isinstance(cell, str) and cell[:1].isalpha()]
    firsts = (next(readings(text, phrases), None) for text in texts if phrases)
    return len({*matches, *(first[0].field for first in firsts if first)})


def summands(name: str, header: Row) -> list[int]:
    """The columns of `Dry+Chilled`, or none if one is lacking. A heading may hold a plus itself."""
    parts, found = name.split("+")[:MOST_PHRASES], []
    while parts:
        heads = (("+".join(parts[:n]).strip(), n) for n in range(len(parts), 0, -1))
        called = ((at, n) for head, n in heads for at in columns_called(head, header))
        if not (longest := next(called, None)) or longest[0] in found:
            return []
        found.append(longest[0])
        parts = parts[longest[1] :]
    return found


def columns_called(name: str, header: Row) -> list[int]:
    """The columns that a choice names: `Heading`, its second one as `Heading#2`, or `#C`."""
    titles = [cell_name(cell) for cell in header.cells[:MOST_COLUMNS]]
    if re.fullmatch("#[A-Z]{1,3}", name):
        return [k for k in range(len(titles)) if column_letter(k) == name[1:]]
    if exact := [k for k, title in enumerate(titles) if name and title == name]:
        return exact
    counted = re.fullmatch(r"(.{1,200})#([1-9]\d{0,2})", name)
    if counted and (nth := columns_called(counted[1], header)[int(counted[2]) - 1 :]):
        return nth[:1]
    if alike := [k for k, title in enumerate(titles) if plain(title) == plain(name) != ""]:
        return alike
    bare = [k for k, title in enumerate(titles) if parse_heading(title).word == plain(name) != ""]
    return [] if bare[1:] else bare  # `Dry` for `Dry (kg)`
