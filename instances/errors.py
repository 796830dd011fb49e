"""The one error that bad input raises, and the wording that its messages share."""

import difflib
import reprlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_FAULTS_SHOWN = 200
_NAMES_SHOWN = 8
_BRIEF = reprlib.Repr()
_BRIEF.maxstring = _BRIEF.maxother = 60
_BRIEF.maxlevel = 2


class InputError(ValueError):
    """Input that cannot be used. Each of its `faults` names the file, the entry and the cause."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return self.faults[0]
        lines = [f"the input has {len(self.faults):,} faults:"]
        lines += [f"  - {fault}" for fault in self.faults[:_FAULTS_SHOWN]]
        if len(self.faults) > _FAULTS_SHOWN:
            lines.append(f"  and {len(self.faults) - _FAULTS_SHOWN:,} more")
        return "\n".join(lines)


class Cell(NamedTuple):
    """A place in a table. The row is numbered as the user sees it, and the column from 0."""

    file: str
    sheet: str | None
    row: int
    column: int | None


class Located(str):
    """A fault that knows its cell."""

    cell: Cell


def located(text: str, table: str, row: int, column: int | None = None) -> Located:
    """`table` is the name of a file, or of a sheet as messages give it."""
    fault = Located(text)
    fault.cell = Cell(*file_and_sheet(table), row, column)
    return fault


def cell_of(fault: str) -> Cell | None:
    return fault.cell if isinstance(fault, Located) else None


def file_and_sheet(table: str) -> tuple[str, str | None]:
    file, _, sheet = table.partition(", sheet '")
    return file, sheet.removesuffix("'") or None


def refuse(faults: Iterable[str]) -> None:
    """Raise one error for all the faults, if there are any."""
    if found := tuple(dict.fromkeys(faults)):
        raise InputError(*found)


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    return f"{value:.12g}" if isinstance(value, float) else _BRIEF.repr(value)


def listed(names: Sequence[object]) -> str:
    """The first few of many values."""
    text = ", ".join(map(shown, names[:_NAMES_SHOWN]))
    return text if len(names) <= _NAMES_SHOWN else f"{text} and {len(names) - _NAMES_SHOWN:,} more"


def nearest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown word: the known one that is most like it, or all of them."""
    choices, typed = list(known), word[:60].lower()
    if close := difflib.get_close_matches(typed, choices, n=1):
        return f"did you mean '{close[0]}'?"
    best = difflib.get_close_matches(typed, choices, n=1, cutoff=0)[0]
    return f"the nearest is '{best}', out of {', '.join(choices)}"
