"""Days to try the page with, and a workbook to fill in. Runs in a helper."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from hybrid.server.bodies import suits_roads
from hybrid.server.config import Config
from hybrid.server.desk import create_day
from hybrid.server.page_words import page_words
from instances import InputError, Instance, generate, load
from instances.cases.example import example
from instances.cases.template import save_template
from instances.roads import with_roads


class Example(NamedTuple):
    title: str
    text: str
    make: Callable[[], Instance]


EXAMPLES = {
    "dairy": Example("A dairy's morning", "A few shops, with addresses and time windows.", example),
    "rules": Example(
        "A day with more rules",
        "The same town, with the optional rules.",
        partial(example, rules=True),
    ),
    "town": Example(
        "A busy town",
        "120 stores: watch the plan improve.",
        lambda: replace(generate(120, style="T"), name="A busy town", clock_times=True),
    ),
    "original": Example(
        "The paper's case", "Solved to a proved optimum.", partial(load, "original")
    ),
}


def open_example(name: str, config: Config) -> str:
    instance = EXAMPLES[name].make()
    if (roads := config.road_source) and suits_roads(instance):
        with suppress(InputError):  # the map may well be of another town
            instance = with_roads(instance, roads)
    return create_day(config.folder, page_words.of_instance(instance))


def template() -> bytes:
    with TemporaryDirectory() as folder:
        save_template(path := Path(folder, "orders.xlsx"))
        return path.read_bytes()
