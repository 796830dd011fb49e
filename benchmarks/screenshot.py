"""The pictures of the page, for the README and the docs. Needs Chromium and the `test` extra.

python -m benchmarks.screenshot
"""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.pages import DOCS
from hybrid import solve
from instances import Instance, generate, load
from instances.cases.example import example

_WIDTH, _MARGIN = 1200, 12
_PHONE = {"width": 390, "height": 620}


def main() -> None:
    monday = replace(generate(30, seed=3, style="W"), name="Monday", clock_times=True)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        photograph(browser, page_of(load("original"), folder), "original.png")
        photograph(browser, page_of(monday, folder), "page.png")
        phone = browser.new_page(viewport=_PHONE)
        phone.goto(page_of(example(), folder) + "#route-1")
        phone.screenshot(path=DOCS / "images" / "driver.png")


def page_of(instance: Instance, folder: str) -> str:
    """The address of its solved plan."""
    solve(instance).save(report := Path(folder, "plan.html"))
    return report.as_uri()


def photograph(browser: Browser, address: str, name: str) -> None:
    """The top of the page, down to the end of the timeline."""
    page = browser.new_page(viewport={"width": _WIDTH, "height": 2000})
    page.goto(address)
    box = page.locator("#timeline").bounding_box()
    clip = {"x": 0, "y": 0, "width": _WIDTH, "height": box["y"] + box["height"] + _MARGIN}
    page.screenshot(path=DOCS / "images" / name, clip=clip)


if __name__ == "__main__":
    main()
