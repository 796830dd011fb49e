"""Which broken rules a change adds or worsens, and which it only lessens."""

import re
from collections.abc import Iterable
from typing import NamedTuple

# A name in quotes and the number of a route or trip tell which fault it is, and are no figures.
_FIGURE = re.compile(r"'[^']*'|\b(?:route|trip) \d+|(\d+(?::\d\d)+|\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


class FaultChanges(NamedTuple):
    added: list[str]
    """The faults that are new, or worse than they were."""
    lessened: list[str]


def fault_changes(before: Iterable[str], after: Iterable[str]) -> FaultChanges:
    """Two faults that differ only in their figures are the same one, more or less severe."""
    known = list(before)
    excess = dict(map(_excess, known))
    changes = FaultChanges([], [])
    for fault in after:
        if fault not in known:
            kind, size = _excess(fault)
            (changes.lessened if size < excess.get(kind, 0) else changes.added).append(fault)
    return changes


def _excess(fault: str) -> tuple[str, float]:
    """The fault less its figures, and how far its first figure is from its last, the limit."""
    figures = [_value(text) for text in _FIGURE.findall(fault) if text]
    kind = _FIGURE.sub(lambda match: "#" if match[1] else match[0], fault)
    return kind, abs(figures[0] - figures[-1]) if figures[1:] else sum(figures)


def _value(text: str) -> float:
    return sum(float(part) / 60**k for k, part in enumerate(text.split(":")))
