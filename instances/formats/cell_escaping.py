"""Users' text in spreadsheet cells, where it must stay text and never run as a formula."""

import re
from typing import Any

_GUARDED_STARTS = ("=", "+", "-", "@", "'", "\t", "\r")
# A reader takes these for blanks, or for the end of the file, and drops them from a text's ends.
_DROPPED = r"[\x01-\x1f\x85\u200b\u200e\u200f\u2028\u2029\u2060\ufeff]"
_AT_AN_END = rf"\A{_DROPPED}|{_DROPPED}\Z"
_LIKE_AN_ESCAPE = r"_(?=x[0-9A-Fa-f]{4})"
_OUTER_BLANK = r"|\A\s|\s\Z"
_NOT_IN_XML = rf"[\x00-\x08\x0b-\x1f\ufffe\uffff]|{_AT_AN_END}|{_LIKE_AN_ESCAPE}"
_NOT_IN_CSV = rf"\x00|{_AT_AN_END}"
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_OUR_CSV_ESCAPE = re.compile(r"\A_x[0-9a-f]{4}_|_x[0-9a-f]{4}_\Z|_x0000_|_x005f_")


def guard_csv(value: Any, keep_blanks: bool = False) -> Any:
    """A value for a CSV cell. Text that a spreadsheet would run gets a leading apostrophe.

    A character that would not be read back is escaped as in a workbook: NUL is `_x0000_`. With
    `keep_blanks`, so is a blank at either end.
    """
    if not isinstance(value, str):
        return value
    lost = _NOT_IN_CSV + _OUTER_BLANK * keep_blanks
    if re.search(lost, value) or _OUR_CSV_ESCAPE.search(value):
        value = re.sub(f"{lost}|{_LIKE_AN_ESCAPE}", _escaped, value)
    return f"'{value}" if value.startswith(_GUARDED_STARTS) else value


def unguard_csv(text: str) -> str:
    """Take off the apostrophe of `guard_csv`. That of `'s-Hertogenbosch` guards nothing."""
    return text[1:] if text.startswith("'") and text.startswith(_GUARDED_STARTS, 1) else text


def unescape_csv(text: str) -> str:
    """Undo the escapes of `guard_csv`. Those in another program's text stay as they are."""
    return unescape_xlsx(text) if "_x" in text and _OUR_CSV_ESCAPE.search(text) else text


def xlsx_cell(sheet: Any, value: Any, keep_blanks: bool = False) -> Any:
    """A cell to append to an openpyxl sheet, in which text stays text."""
    from openpyxl.cell import Cell

    if not isinstance(value, str):
        return Cell(sheet, row=1, column=1, value=value)
    escaped = re.sub(_NOT_IN_XML + _OUTER_BLANK * keep_blanks, _escaped, value)
    cell = Cell(sheet, row=1, column=1, value=escaped)
    cell.data_type = "s"
    return cell


def unescape_xlsx(text: str) -> str:
    """Undo the escapes by which a workbook holds characters that XML cannot."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)


def _escaped(match: re.Match[str]) -> str:
    """In small letters, which tells a carriage return of ours from Excel's `_x000D_`."""
    return f"_x{ord(match[0]):04x}_"
