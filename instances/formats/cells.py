"""Users' text in spreadsheet cells, where it must stay text and never run as a formula."""

import re
from typing import Any

_GUARDED_STARTS = ("=", "+", "-", "@", "'", "\t", "\r")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_XML_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def guard_csv(value: Any) -> Any:
    """A value for a CSV cell. Text that a spreadsheet would run gets a leading apostrophe."""
    return f"'{value}" if isinstance(value, str) and value.startswith(_GUARDED_STARTS) else value


def unguard_csv(text: str) -> str:
    """Undo `guard_csv`. The apostrophe of `'s-Hertogenbosch` guards nothing, and stays."""
    return text[1:] if text.startswith("'") and text.startswith(_GUARDED_STARTS, 1) else text


def xlsx_cell(sheet: Any, value: Any) -> Any:
    """A cell to append to an openpyxl sheet, in which text stays text."""
    from openpyxl.cell import Cell

    if not isinstance(value, str):
        return Cell(sheet, row=1, column=1, value=value)
    escaped = _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
    cell = Cell(sheet, row=1, column=1, value=escaped)
    cell.data_type = "s"
    return cell


def unescape_xlsx(text: str) -> str:
    """Undo the escapes by which a workbook holds characters that XML cannot."""
    return _XML_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
