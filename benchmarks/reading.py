"""How long reading and refusing input takes. It rewrites those tables of benchmarks/README.md.

python -m benchmarks.reading
"""

import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from benchmarks.common import hardware, markdown_table, peak_megabytes
from benchmarks.pages import TIMINGS, fill
from instances import InputError, Instance, Plan, Route, generate, limits, load, price, save
from instances.compiled.arrays import to_arrays
from instances.judging.diagnosis import find_obstacles
from instances.variants.settings import override

_REPEATS = 3


def seconds(action: Callable[[], object]) -> float:
    """Processor time, which other work on the machine disturbs least."""
    started = time.process_time()
    action()
    return time.process_time() - started


def with_matrix(stores: int) -> Instance:
    instance = generate(stores, style="W")
    return replace(instance, distances=instance.km.round(2))


def growth(folder: Path) -> Iterator[list[str]]:
    """Each larger instance has four times the values of the smaller."""
    pairs = {
        "2,500 and 10,000 stores with coordinates": [
            generate(n, style="W") for n in (2500, 10_000)
        ],
        "250 and 500 stores with a matrix": [with_matrix(n) for n in (250, 500)],
    }
    for label, pair in pairs.items():
        for suffix in (".json", ".csv", ".xlsx"):
            paths = [save(each, folder / f"{len(each.stores)}{suffix}")[0] for each in pair]
            small, large = map(_reading_time, paths)
            yield [label, suffix, f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}"]


def _reading_time(path: Path) -> float:
    return min(seconds(lambda: load(path)) for _ in range(_REPEATS))


def oversized(folder: Path) -> Iterator[tuple[str, Path]]:
    """One file past each limit."""
    texts = {
        "a million stores, JSON": '{"stores": [' + '{"id": "a", "demand": 1},' * 10**6 + "{}]}",
        "a million stores, CSV": "id,demand\n" + "a,1\n" * 10**6,
        "two billion stores declared, VRPLIB": "DIMENSION: 2000000000\n",
        "100,000 vehicle types": '{"vehicle_types": [' + "{}," * 10**5 + "{}]}",
        "nested 100,000 deep": "[" * 10**5,
        "twice the cells allowed": "id,demand" + "," * 2 * limits.CELLS,
    }
    path = folder / "oversized"
    for label, text in texts.items():
        path.write_text(text)
        yield label, path
    with path.open("wb") as file:
        file.truncate(10 * limits.FILE_BYTES)
    yield "a file of 2 GB", path
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(limits.UNPACKED_BYTES + 1))
    yield "a workbook that unpacks to over 200 MB", path


def oversized_legs(folder: Path) -> Iterator[tuple[str, Path]]:
    """Stores, and beside them a list of distances that is past the limit on rows."""
    stores = save(generate(3), folder / "legs.csv")[0]
    rows = (f"{k // 2300},{k % 2300},{k % 997 / 10}\n" for k in range(limits.LEG_ROWS))
    stores.with_stem("legs-distances").write_text("from,to,km\n" + "".join(rows))
    yield "over 5 million distances, CSV", stores
    book = save(generate(3), folder / "small.xlsx")[0]
    cells = "".join(f'<c r="{column}{{0}}"><v>{{0}}</v></c>' for column in "ABC")
    filling = "".join(map(f'<row r="{{0}}">{cells}</row>'.format, range(2, 1_100_000)))
    large = folder / "legs.xlsx"
    with zipfile.ZipFile(book) as old, zipfile.ZipFile(large, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            text = old.read(name).decode()
            if name.endswith("sheet4.xml"):
                text = text.replace("</sheetData>", filling + "</sheetData>")
            new.writestr(name, text)
    yield "more distances than a sheet has rows, workbook", large


def largest(folder: Path) -> Iterator[list[str]]:
    """The steps around every solve, at the most stores allowed."""
    flat = generate(limits.STORES, style="W")

    def in_degrees(place: Any) -> Any:
        return replace(place, x=None, y=None, lat=52 + place.y / 150, lon=5 + place.x / 90)

    curved = replace(flat, depot=in_degrees(flat.depot), stores=tuple(map(in_degrees, flat.stores)))
    forms = {"x and y": flat, "lat and lon": curved}
    forms["x and y, with no plan"] = override(flat, {"closes": 9.5})
    for label, made in forms.items():
        yield [label, *(f"{each:.2f}" for each in _steps(save(made, folder / "largest.json")[0]))]


def _steps(path: Path) -> Iterator[float]:
    instance = load(path)
    ids = list(instance.node_of)
    plan = Plan(tuple(Route("van", tuple(ids[k : k + 5])) for k in range(0, len(ids), 5)))
    yield seconds(lambda: load(path))
    yield seconds(lambda: instance.km)
    yield seconds(lambda: find_obstacles(instance))
    yield seconds(lambda: to_arrays(instance))
    yield seconds(lambda: price(instance, plan))


def refusal_time(path: Path) -> float:
    def attempt() -> None:
        with suppress(InputError):
            load(path)
            raise SystemExit(f"{path} was not refused")

    return seconds(attempt)


def measure(folder: Path) -> Iterator[str]:
    yield f"Seconds of processor time, from `python -m benchmarks.reading` on {hardware()}."
    steps = ["10,000 stores", "`load`", "Distances", "Looking for obstacles", "Arrays", "`price`"]
    yield markdown_table(steps, largest(folder))
    yield f"Those steps take {peak_megabytes():.0f} MB at most, nearly all for the distances."
    yield "In each row below, the larger instance has four times the values of the smaller."
    yield markdown_table(["Input", "Format", "Smaller", "Larger", "Ratio"], growth(folder))
    files = chain(oversized(folder), oversized_legs(folder))
    rows = ([label, f"{refusal_time(path):.2f}"] for label, path in files)
    yield markdown_table(["Input", "Refused in"], rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        text = "\n\n".join(measure(Path(folder))) + "\n"
    print(text)
    TIMINGS.write_text(fill(TIMINGS.read_text("utf-8"), {"times": text}), "utf-8")


if __name__ == "__main__":
    main()
