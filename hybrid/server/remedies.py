"""Messages name the command line's flags. On the page they name its controls."""

import re
from collections.abc import Collection

_VALUE = r"""(?:'[^']*'|"[^"]*"|[^\s,;]+)"""
_FORM = "“Missing details”"
_CONTROLS = {
    rf"--columns ignore={_VALUE}": "the choice “Not used”",
    rf"--columns (?:[\w:.]+={_VALUE}(?:,[\w:.]+={_VALUE})*)|--columns": "the column's menu",
    r"--set (\w+=[\w.:]*)": r"the setting \1",
    r"--depot(?: (?:ID|FILE|LAT,LON))?": _FORM,
    r"--sheet(?: NAME)?": "“Sheet with the orders”",
    r"--encoding": "“Encoding of the text”",
    r"--time-unit": "“Times in” set to",
    r"--distance-unit": "“Distances in” set to",
    r"--(vehicles|distances|durations)(?: FILE)?": r"a file of \1",
    r"use --allow-unserved": "plan what fits",
    r"raise --time-limit": "plan for longer",
    r"^after --set, ": "",
    r"--set\b": "the answer",
}


def for_the_page(message: str, questions: Collection[str] = ()) -> str:
    """`questions` are the values that the form asks for."""
    for name in questions:
        message = re.sub(rf"(?<=.)--set {name}=[\w.:]+", _FORM, message)
    for flag, control in _CONTROLS.items():
        message = re.sub(flag, control, message)
    return message
