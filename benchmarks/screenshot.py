"""The picture of the page in the README and the docs. Needs Chromium and the `test` extra.

python -m benchmarks.screenshot
"""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import sync_playwright

from hybrid import solve
from instances import generate

_PICTURE = Path(__file__).parents[1] / "docs" / "images" / "page.png"


def main() -> None:
    instance = replace(generate(30, seed=3, style="W"), name="Monday", clock_times=True)
    result = solve(instance)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        result.save(report := Path(folder, "plan.html"))
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": 1200, "height": 1224})
        page.goto(report.as_uri())
        page.screenshot(path=_PICTURE)


if __name__ == "__main__":
    main()
