"""Reading grows linearly with the file, and input past a limit is refused within seconds.

python -m benchmarks.reading
"""

import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from benchmarks.common import hardware, markdown_table
from instances import InputError, Instance, generate, load, save
from instances.checking import limits
from instances.formats.settings import override
from instances.judging.diagnosis import find_obstacles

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


def refusal_time(path: Path) -> float:
    def attempt() -> None:
        with suppress(InputError):
            load(path)
            raise SystemExit(f"{path} was not refused")

    return seconds(attempt)


def main() -> None:
    print(hardware(), end="\n\n")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        header = ["Input", "Format", "Smaller (s)", "Larger (s)", "Ratio"]
        print(markdown_table(header, growth(folder)), end="\n\n")
        rows = ([label, f"{refusal_time(path):.2f}"] for label, path in oversized(folder))
        print(markdown_table(["Input", "Refused in (s)"], rows), end="\n\n")
    too_far = override(generate(5000), {"latest": 2})
    print(
        f"Explaining 5,000 stores without a plan: {seconds(lambda: find_obstacles(too_far)):.2f} s"
    )


if __name__ == "__main__":
    main()
