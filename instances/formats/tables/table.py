"""A grid with a header: finding that header, and the column of each field."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from instances.errors import InputError, listed, shown
from instances.formats.tables.grid import Grid, Row
from instances.formats.tables.headings import Vocabulary, parse_heading, plain, ranked_words
from instances.formats.tables.names import cell_name

TITLE_ROWS = 30
"""How far down the header may stand."""
_MOST_COLUMNS = 1000
_CHOSEN = -1

Claim = Callable[[str], str | None]
"""The column that a heading stands for, where no vocabulary can tell."""


@dataclass
class Table:
    """The rows below the header, and where each field stands in them."""

    grid: Grid
    vocabulary: Vocabulary
    header: Row
    body: list[Row] = field(repr=False)
    positions: dict[str, int] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    reasons: dict[int, str] = field(default_factory=dict)
    """Why columns that look like a field are not read."""

    @classmethod
    def find(
        cls,
        grid: Grid,
        vocabulary: Vocabulary,
        chosen: Mapping[str, str] = {},
        claim: Claim | None = None,
    ) -> "Table":
        """The header is the row that names most fields. `chosen` gives some their heading."""
        if not grid.rows:
            raise InputError(f"{grid.name}: the table is empty; it needs a row of headings")
        words = ranked_words(vocabulary)
        matches = [_match(row, words, chosen, claim) for row in grid.rows[:TITLE_ROWS]]
        widths = [len(row.filled) for row in grid.rows[:TITLE_ROWS]]
        at = max(range(len(matches)), key=lambda k: (widths[k] > 1, len(matches[k])))
        header = grid.rows[at]
        # Printed or joined tables repeat their header.
        body = [row for row in grid.rows[at + 1 :] if row.cells != header.cells]
        table = cls(grid, vocabulary, header, body)
        table._assign(matches[at], chosen)
        return table

    def heading(self, name: str) -> str:
        return str(self.header.cell(self.positions[name]))

    def unread(self) -> list[tuple[int, str]]:
        """The headed columns that have neither a field nor a reason to lack one."""
        taken = {*self.positions.values(), *self.reasons}
        cells = enumerate(self.header.cells[:_MOST_COLUMNS])
        return [(k, str(cell)) for k, cell in cells if cell is not None and k not in taken]

    def cell(self, row: Row, name: str) -> Any:
        return row.cell(self.positions.get(name))

    def cells(self, name: str) -> list[Any]:
        return [self.cell(row, name) for row in self.body]

    def check(self, required: Iterable[str], remedy: str = "rename one to {}") -> None:
        """Refuse a table whose rows cannot be read by its header."""
        faults = self.faults + [
            f"{self.grid.where(self.header)}: no column for {name} among"
            f" {listed(self.header.filled)}; {remedy.format(name)}"
            for name in required
            if name not in self.positions
        ]
        if faults:
            raise InputError(*faults)

    def note(self) -> str:
        """How the columns were read, and which were ignored."""
        read = [
            name if self.heading(name) == name else f"{shown(self.heading(name))} as {name}"
            for name in sorted(self.positions, key=self.positions.__getitem__)
        ]
        ignored = [
            f"column {k + 1}" if heading is None else shown(heading)
            for k, heading in self._ignored()
        ]
        text = f"{self.grid.name}: read {', '.join(read)}"
        return f"{text}; ignored {', '.join(ignored)}" if ignored else text

    def warnings(self) -> Iterator[str]:
        """Signs that a value was meant for a field and did not get there."""
        unused = {plain(name): name for name in self.vocabulary if name not in self.positions}
        for k, heading in self._ignored():
            if k in self.reasons:
                yield f"{self.grid.name}: column {shown(heading)} is ignored: {self.reasons[k]}"
                continue
            word = parse_heading(str(heading)).word
            for close in difflib.get_close_matches(word, unused, n=1, cutoff=0.75):
                yield (
                    f"{self.grid.name}: column {shown(heading)} is ignored; if it holds"
                    f" {unused[close]}, rename it or use --columns"
                )
        width = max(self.positions.values(), default=0) + 1
        if self.grid.delimiter and (short := [r.number for r in self.body if len(r.cells) < width]):
            yield (
                f"{self.grid.name}: rows {listed(short)} have fewer cells than the header;"
                " their last cells are taken as empty"
            )

    def _ignored(self) -> list[tuple[int, Any]]:
        rows = [self.header, *self.body]
        filled = {
            k
            for row in rows
            for k, cell in enumerate(row.cells[:_MOST_COLUMNS])
            if cell is not None
        }
        return [(k, self.header.cell(k)) for k in sorted(filled - set(self.positions.values()))]

    def _assign(self, matches: dict[str, list[int]], chosen: Mapping[str, str]) -> None:
        where = self.grid.where(self.header)
        for name, columns in matches.items():
            self.positions[name] = columns[0]
            if len(columns) > 1:
                self.faults.append(
                    f"{where}: the columns {listed([self.header.cell(k) for k in columns])} could"
                    f" each be {name}; keep one, or choose with --columns {name}=HEADER"
                )
        for name in [name for name in chosen if name not in matches]:
            self.faults.append(
                f"{where}: --columns {name}={chosen[name]} names no column;"
                f" there are {listed(self.header.filled)}"
            )


def _match(
    row: Row, words: Mapping[str, tuple[str, int]], chosen: Mapping[str, str], claim: Claim | None
) -> dict[str, list[int]]:
    """The columns of the row that suit each field best."""
    ranks: dict[str, dict[int, int]] = {}
    for k, cell in enumerate(row.cells[:_MOST_COLUMNS]):
        if cell is None:
            continue
        word = parse_heading(str(cell)).among(words)
        claims = [name for name, heading in chosen.items() if _same(heading, str(cell))]
        for name in claims:
            ranks.setdefault(name, {})[k] = _CHOSEN
        claimed = claim(cell_name(cell)) if claim else None
        name, rank = (claimed, 0) if claimed else words.get(word or "", ("", 0))
        if name and not claims and name not in chosen:
            ranks.setdefault(name, {})[k] = rank
    return {
        name: [k for k, rank in columns.items() if rank == min(columns.values())]
        for name, columns in ranks.items()
    }


def _same(heading: str, cell: str) -> bool:
    return (plain(heading) or heading) == (plain(cell) or cell)
