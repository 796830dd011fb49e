"""What the printed sheets say of a plan beyond its result."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Handout:
    """Each part that is given stands at the top of every printed page."""

    date: datetime.date | None = None
    version: str = ""
    """Printed as it is, such as `version 3, 09:40`."""
    links: Mapping[int, str] = field(default_factory=dict)
    """By route number, the URL that the QR code on its run sheet holds."""
    link_caveat: str = ""
    """Printed beside each QR code."""


PLAIN = Handout()
