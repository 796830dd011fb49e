"""The drivers' page as one file with no data in it, so that a phone can keep it whole."""

import base64
import hashlib
import re
from functools import cache
from pathlib import Path
from string import Template

FOLDER = Path(__file__).parents[1] / "static" / "driver"
_MODULES = ("../lib/dom.js", "outbox.js", "connection.js", "cards.js", "main.js")
"""Each comes after those that it imports."""
_KEPT_SECONDS = 18 * 3600


@cache
def assembled() -> tuple[str, dict[str, str]]:
    """The page and its headers. Over plain HTTP, only the browser's cache can open it offline."""
    from hybrid.reports.page import sheet_css

    script = re.sub(r"(?m)^import .*\n", "", "".join(map(_text, _MODULES)))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = Template(_text("page.html")).substitute(
        style=sheet_css() + _text("phone.css"), script=script
    )
    return page, {
        "Content-Security-Policy": (
            f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline';"
            " img-src data:; connect-src 'self'; worker-src 'self'; form-action 'none';"
            " base-uri 'none'; frame-ancestors 'none'"
        ),
        "Cache-Control": f"max-age={_KEPT_SECONDS}",
    }


def _text(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")
