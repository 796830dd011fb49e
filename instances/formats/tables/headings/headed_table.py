"""A grid with a header: the column of each field, and what became of the others."""

import re
import shlex
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from instances.errors import InputError, listed, shown
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.headings.column_contents import Content, content_of
from instances.formats.tables.headings.header_row import (
    MOST_COLUMNS,
    MOST_PHRASES,
    Claim,
    Matcher,
    columns_called,
    split_header,
    summands,
)
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO, choosing, headings_for
from instances.formats.tables.vocabulary.heading_phrases import Phrase, guess, phrases_for, readings
from instances.formats.tables.vocabulary.heading_words import notions_of
from instances.formats.tables.vocabulary.synonyms import (
    Vocabulary,
    column_letter,
    plain,
    ranked_words,
)
from instances.messages import Fault, FieldMeaning, FieldName, Message, Option, joined, say

TITLE_ROWS = 30
"""The number of rows at the top of a table among which its header is looked for."""
NUMBERED = MOST_COLUMNS
"""The position of the ids in a table that has none, and whose rows are numbered."""
_SETTLED_LATER = ("demand", "capacity", "name")
"""The fields for which a tie between columns is not yet a fault, as other tables may decide."""
_OF_SHOPS = ("open", "opens", "close", "closes")
_MISFITS = {
    "end": ("clock",),
    "count": ("clock", "periods"),
    "id": ("position",),
    **dict.fromkeys(["ready", "due", "latest"], ("date", "periods")),
}
"""For some fields, the kinds of cell which show that a heading means something else."""


@dataclass
class HeadedTable:
    """The rows below the header, and where each field stands in them."""

    grid: Grid
    vocabulary: Vocabulary
    header: Row
    body: list[Row] = field(repr=False)
    positions: dict[str, int] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    reasons: dict[int, str] = field(default_factory=dict)
    """Why columns that look like a field are not read."""
    suggestions: dict[int, str] = field(default_factory=dict)
    """The field that an unread column surely holds."""
    labels: dict[int, str] = field(default_factory=dict)
    """The use of each column that is dealt with but holds no field, such as `info`."""
    kept: set[int] = field(default_factory=set)
    """The columns that are labelled `info` only because nothing reads them."""
    address_parts: dict[int, str] = field(default_factory=dict)
    """The part of an address in each column of `info` whose heading does not say so."""
    addends: dict[str, list[int]] = field(default_factory=dict)
    """For a field that is a sum, its columns after the first."""
    ties: dict[str, list[int]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    """Warnings about columns that are read."""
    chosen: set[int] = field(default_factory=set)
    """The columns that the user has named."""

    @classmethod
    def find(
        cls,
        grid: Grid,
        vocabulary: Vocabulary,
        chosen: Mapping[str, str] = {},
        claim: Claim | None = None,
    ) -> "HeadedTable":
        """The header is the row that names most fields. `chosen` gives some their heading."""
        if not grid.rows:
            raise InputError(Fault(grid.name, "the table is empty", "it needs a row of headings"))
        phrases, match = phrases_for(vocabulary), Matcher(ranked_words(vocabulary), chosen, claim)
        header, body = split_header(grid, match, phrases, TITLE_ROWS)
        table = cls(grid, vocabulary, header, body)
        table._assign(match(header), chosen)
        table._guess(phrases, chosen)
        return table

    def heading(self, name: str) -> str:
        """The heading of a field's column, or the field's name if it has none."""
        return self.title(self.positions[name]) or name

    def title(self, position: int) -> str:
        return cell_name(self.header.cell(position))

    def column(self, position: int | None) -> list[Any]:
        return [row.cell(position) for row in self.body]

    def filled(self, position: int) -> list[Any]:
        """The cells of a column that are not empty."""
        return [cell for cell in self.column(position) if cell is not None]

    def content(self, position: int) -> Content:
        return content_of(row.cell(position) for row in self.body)

    def names(self, name: str) -> list[str]:
        """The different names in a field's column."""
        return [each for each in dict.fromkeys(map(cell_name, self.cells(name))) if each]

    def position_of(self, heading: str) -> int | None:
        """The column that is so `called`."""
        return next(iter(columns_called(heading, self.header)), None)

    def called(self, position: int) -> str:
        """The name by which a choice means this column: `Heading`, `Heading#2` or `#C`."""
        heading = self.title(position)
        if not plain(heading) or "=" in heading:
            return f"#{column_letter(position)}"
        before = sum(self.title(k) == heading for k in range(position))
        return f"{heading}#{before + 1}" if before else heading

    def flag(self, name: str, position: int) -> Option:
        """The option that reads a column as this field, as it is typed in a shell."""
        return Option(f"--columns {name}={shlex.quote(self.called(position))}", name)

    def refuse_ties(self, *names: str) -> None:
        """Turn the ties between columns into faults: for these fields, or else for all."""
        for name in [name for name in self.ties if name in names or not names]:
            self.refuse_tie(name, self.ties.pop(name))

    def refuse_tie(self, name: str, columns: list[int]) -> None:
        """Add the fault that each of these columns could hold the field."""
        both = listed([self.header.cell(k) for k in columns])
        what = say("the columns {} could each be {}", both, FieldMeaning(name))
        remedy = say("keep one, or choose with {}", choosing(name))
        self.faults.append(self.fault(what, remedy, columns[1]))

    def take(self, position: int, label: str) -> None:
        """Mark a column as dealt with, though it holds no field."""
        self.labels[position] = label

    def meaning(self, position: int) -> str | None:
        names = (name for name, at in self.positions.items() if at == position)
        return self.labels.get(position) or next(names, None)

    def fault(self, what: str, remedy: str, position: int | None = None) -> Fault:
        """A fault of the header."""
        return self.grid.fault(
            self.header if self.header.number else self.body[0], what, remedy, position
        )

    def no_column(self, name: str, remedy: str) -> Fault:
        """The fault that a field lacks its column."""
        if not self.header.filled:
            what = say("there is no row of headings, and so no column for {}", FieldMeaning(name))
            return self.fault(what, say("add one, or use letters, as in {}", self.flag(name, 0)))
        what = say("no column for {} among {}", FieldMeaning(name), listed(self.header.filled))
        return self.fault(what, remedy)

    def unknown_heading(self, option: Option) -> Fault:
        there = say("there are {}", listed(self.header.filled))
        return self.fault(say("{} names no column", option), there)

    def filled_columns(self) -> list[int]:
        rows = (row.cells[:MOST_COLUMNS] for row in [self.header, *self.body])
        return sorted({k for cells in rows for k, cell in enumerate(cells) if cell is not None})

    def unread(self) -> list[tuple[int, str]]:
        """The headed columns that have neither a field nor a reason to lack one."""
        taken = {*self.positions.values(), *self.reasons, *self.labels}
        cells = enumerate(self.header.cells[:MOST_COLUMNS])
        return [(k, str(cell)) for k, cell in cells if cell is not None and k not in taken]

    def unread_numbers(self) -> list[int]:
        return [k for k, _ in self.unread() if self.content(k) == "number"]

    def unread_like(self, form: str, spelling: Callable[[str], str] = plain) -> list[int]:
        """The unread columns whose heading, in that spelling, has this form."""
        return [k for k, heading in self.unread() if re.fullmatch(form, spelling(heading))]

    def cell(self, row: Row, name: str) -> Any:
        position = self.positions.get(name)
        return row.number - self.header.number if position == NUMBERED else row.cell(position)

    def cells(self, name: str) -> list[Any]:
        return [self.cell(row, name) for row in self.body]

    def check(
        self, required: Iterable[str], remedy: Callable[[str], str] = "rename one to {}".format
    ) -> None:
        """Refuse a table whose rows cannot be read by its header."""
        faults = self.faults + [
            self.no_column(name, remedy(name)) for name in required if name not in self.positions
        ]
        if faults:
            raise InputError(*faults)

    def note(self) -> str:
        """How the columns were read, and which were ignored."""
        read: list[str] = [
            FieldName(name)
            if self.heading(name) == name
            else say("{} as {}", shown(self.heading(name)), FieldMeaning(name))
            for name in sorted(self.positions, key=self.positions.__getitem__)
            if self.positions[name] != NUMBERED
            if name != "plate" or self.positions[name] != self.positions["name"]
        ]
        read += (say("added {}", shown(self.title(k))) for at in self.addends.values() for k in at)
        used = {*self.positions.values(), *(k for k, v in self.labels.items() if v != IGNORE)}
        ignored = [
            shown(self.header.cell(k)) if self.title(k) else f"column {k + 1}"
            for k in self.filled_columns()
            if k not in used
        ]
        kept = [self.header.cell(k) for k, label in sorted(self.labels.items()) if label == INFO]
        return Message(
            say("{}: read {}", self.grid.name, joined(", ", read)),
            "; numbered the rows, which have no id" if NUMBERED in self.positions.values() else "",
            say("; kept {} as info", listed(kept)) if kept else "",
            say("; ignored {}", joined(", ", ignored)) if ignored else "",
        )

    def warnings(self) -> Iterator[str]:
        """Warnings about the columns that are read."""
        yield from (say("{}: {}", self.grid.name, doubt) for doubt in self.doubts)
        width = max({*self.positions.values()} - {NUMBERED}, default=0) + 1
        if self.grid.delimiter and (short := [r.number for r in self.body if len(r.cells) < width]):
            yield (
                f"{self.grid.name}: rows {listed(short)} have fewer cells than the header;"
                " their last cells are taken as empty"
            )

    def _assign(self, matches: dict[str, list[int]], chosen: Mapping[str, str]) -> None:
        for name, columns in matches.items():
            self.chosen.update(columns if name in chosen else ())
            if "#" in name and (purpose := name.partition("#")[0]) in (IGNORE, INFO):
                self.labels |= dict.fromkeys(columns, purpose)
                continue
            if name in chosen and columns[1:]:
                self.positions[name], *self.addends[name] = summands(chosen[name], self.header)
                self.labels |= dict.fromkeys(self.addends[name], name)
            elif name in chosen or not self._is_misfit(name, columns[0]):
                self.positions[name] = columns[0]
                self.ties |= {name: columns} if columns[1:] else {}
        is_of_records = not self.vocabulary.keys().isdisjoint(["demand", "capacity"])
        for name in list(self.ties):
            if name not in _SETTLED_LATER or not is_of_records:
                self.refuse_ties(name)
        # Tomorrow's file may well lack a column that is of no use.
        spare = {*headings_for(IGNORE, chosen), *headings_for(INFO, chosen)}
        for name in [name for name in chosen if name not in matches and chosen[name] not in spare]:
            choice = Option(f"--columns {name}={chosen[name]}", name)
            self.faults.append(self.unknown_heading(choice))

    def _is_misfit(self, name: str, position: int) -> bool:
        if name == "demand" and plain(self.header.cell(position)) == "order":
            return self.content(position) == "text"
        return name in _MISFITS and self.content(position) in _MISFITS[name]

    def _guess(self, phrases: list[Phrase], chosen: Mapping[str, str]) -> None:
        columns = {
            k: (heading, self.content(k))
            for k, heading in self.unread()[:MOST_PHRASES]
            if any(readings(heading, phrases))
        }
        if any(notions_of(heading) & {"window", "delivery"} for heading, _ in columns.values()):
            self._prefer_windows(guess(columns, phrases, chosen))
        found = guess(columns, phrases, {*self.positions, *chosen})
        self.positions |= found
        if "max_hours" in found and re.search("driv(?!er)", plain(self.heading("max_hours"))):
            doubt = (
                "{} is read as {}, which also counts service and waiting; to limit driving alone,"
                " use {}; to lift it, use {}"
            )
            options = (self.flag(name, found["max_hours"]) for name in ("max_driving", IGNORE))
            heading = shown(self.heading("max_hours"))
            self.doubts.append(say(doubt, heading, FieldMeaning("max_hours"), *options))

    def _prefer_windows(self, found: Container[str]) -> None:
        """Beside a window of delivery, `opens` and `closes` are the opening hours."""
        for name, other in (("ready", "open_from"), ("latest", "open_until")):
            is_of_shop = name in self.positions and plain(self.heading(name)) in _OF_SHOPS
            if name in found and is_of_shop:
                self.positions[other] = self.positions.pop(name)
