"""The pictures of the page, for the README and the docs. Needs Chromium and the `test` extra.

python -m benchmarks.screenshot
"""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.pages import DOCS
from hybrid import solve
from instances import Instance, generate, load

_WIDTH, _MARGIN = 1200, 12


def main() -> None:
    monday = replace(generate(30, seed=3, style="W"), name="Monday", clock_times=True)
    photograph(load("original"), "original.png")
    photograph(monday, "page.png")


def photograph(instance: Instance, name: str) -> None:
    """The top of the page, down to the end of the timeline."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        solve(instance).save(report := Path(folder, "plan.html"))
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": _WIDTH, "height": 2000})
        page.goto(report.as_uri())
        box = page.locator("#timeline").bounding_box()
        clip = {"x": 0, "y": 0, "width": _WIDTH, "height": box["y"] + box["height"] + _MARGIN}
        page.screenshot(path=DOCS / "images" / name, clip=clip)


if __name__ == "__main__":
    main()
