"""Messages name the command line's flags. On the page they name its controls."""

import re

_CONTROLS = {
    "--columns": "choose what the column holds from its menu",
    "--set": "fill it in under Missing details",
    "--depot": "give the depot under Missing details",
    "--sheet": "choose the sheet under Files",
    "--encoding": "choose the encoding under Files",
    "--vehicles": "add a file of vehicles",
    "--distances": "add a file of distances",
    "--durations": "add a file of driving times",
}
_UNITS = {"h": "hours", "min": "minutes", "s": "seconds", "km": "km", "m": "metres", "mi": "miles"}
_UNIT_FLAG = re.compile(r"--(time|distance)-unit (h|min|s|km|mi|m)\b")


def for_the_page(message: str) -> str:
    """A remedy is a clause after a semicolon."""
    text = _UNIT_FLAG.sub(lambda m: f"“{_UNITS[m[2]]}” for {m[1]}s under Files", message)
    cause, *remedies = text.removeprefix("after --set, ").split("; ")
    cause = re.sub(r"^--(set|depot|columns)\b", lambda m: _SUBJECTS[m[1]], cause)
    return "; ".join([cause, *dict.fromkeys(map(_remedy, remedies))])


_SUBJECTS = {"set": "the answer", "depot": "the depot", "columns": "the choice"}


def _remedy(clause: str) -> str:
    return ", or ".join(text for flag, text in _CONTROLS.items() if flag in clause) or clause
