"""How true and how fast `--roads` is. It rewrites those tables of benchmarks/README.md.

python -m benchmarks.roads
"""

import multiprocessing
import os
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks import osrm
from benchmarks.common import folder_of, hardware, markdown_table, peak_megabytes
from benchmarks.pages import TIMINGS, fill
from instances import Depot, Instance, Store, VehicleType
from instances.roads import with_roads

_NEIGHBOURS = 5
_COUNTRIES = (2000, 4000)
"""Points along a side."""
_BLOCK = 10
"""Points from one street to the next."""
_DEGREES = 0.0003
"""From one point to the next."""


def instance_at(points: np.ndarray) -> Instance:
    depot, *others = points.tolist()
    stores = (Store(str(k), 1, lat=lat, lon=lon) for k, (lat, lon) in enumerate(others, start=2))
    return Instance(tuple(stores), (VehicleType("van", 10, 30),), Depot(lat=depot[0], lon=depot[1]))


def read_table(path: Path, columns: range | None = None) -> np.ndarray:
    """Without its headings and ids."""
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=columns)[:, 1:]


def houses(extract: Path, count: int) -> np.ndarray:
    """Corners of buildings, drawn at random from the whole town."""
    import osmium

    buildings = osmium.FileProcessor(extract).with_locations()
    buildings.with_filter(osmium.filter.KeyFilter("building"))
    corners = (way.nodes[0].location for way in buildings if way.is_way())
    points = np.array([(at.lat, at.lon) for at in corners if at.valid()])
    return np.random.default_rng(1).choice(points, count, replace=False)


def errors(ours: np.ndarray, theirs: np.ndarray) -> list[float]:
    """The median, the 90th percentile and the median between neighbours, as shares."""
    counts = (theirs > 0) & np.isfinite(theirs) & np.isfinite(ours)
    off = np.full(ours.shape, np.nan)
    off[counts] = np.abs(ours[counts] / theirs[counts] - 1)
    near = np.argsort(np.where(counts, theirs, np.inf), axis=1)[:, :_NEIGHBOURS]
    return [*np.nanpercentile(off, (50, 90)), np.nanmedian(np.take_along_axis(off, near, 1))]


def accuracy(label: str, ours: Instance, km: np.ndarray, hours: np.ndarray) -> Iterator[list[str]]:
    for unit, found, true in (("km", ours.km, km), ("minutes", ours.span, hours)):
        yield [label, unit, *(f"{share:.1%}" for share in errors(found, true))]


def timed(points: np.ndarray, source: Path | str, cache: Path) -> tuple[float, float, float]:
    """Seconds, megabytes and CPU seconds in a new process, with the imports that roads need."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_timed, points, source, cache).result()


def _timed(points: np.ndarray, source: Path | str, cache: Path) -> tuple[float, float, float]:
    os.environ["HVRP_ROADS_CACHE"] = str(cache)
    started, worked = time.perf_counter(), time.process_time()
    with_roads(instance_at(points), source)
    return time.perf_counter() - started, peak_megabytes(), time.process_time() - worked


def speed(label: str, points: np.ndarray, source: Path | str) -> list[str]:
    """With an empty cache, and again with one more store."""
    with tempfile.TemporaryDirectory() as cache:
        cold = timed(points, source, Path(cache))
        late = timed(np.vstack([points, points[:2].mean(axis=0)]), source, Path(cache))
    figures = f"{cold[0]:.1f}", f"{cold[2]:.1f}", f"{cold[1]:,.0f}", f"{late[0]:.1f}"
    return [label, f"{len(points):,}", *figures]


def write_country(path: Path, side: int) -> None:
    """A grid of points, some of which lie on a grid of streets."""
    import osmium

    def lines() -> Iterator[str]:
        for row in range(side):
            sign = "highway=give_way" if row % _BLOCK == 1 else ""
            yield "".join(
                f"n{row * side + k + 1} T{'' if k % _BLOCK else sign}"
                f" x{6 + k * _DEGREES:.4f} y{50 + row * _DEGREES:.4f}\n"
                for k in range(side)
            )
        corners = range(0, side - _BLOCK, _BLOCK)
        for start in (row * side + k + 1 for row in corners for k in corners):
            for number, step in enumerate((1, side), start=start):
                refs = ",".join(f"n{start + k * step}" for k in range(_BLOCK + 1))
                yield f"w{number} Thighway=residential N{refs}\n"

    with (text := path.with_name("country.opl")).open("w") as file:
        file.writelines(lines())
    with osmium.SimpleWriter(path) as writer:
        osmium.apply(text, writer)
    text.unlink()


def main() -> None:
    if not osrm.is_installed():
        raise SystemExit(osrm.MISSING)
    data = folder_of("roads")
    town, shops = data / "aachen.osm.pbf", read_table(data / "aachen-shops.csv", range(3))
    km, minutes = (read_table(data / f"aachen-osrm-{unit}.csv") for unit in ("km", "minutes"))
    with tempfile.TemporaryDirectory() as name:
        folder, homes = Path(name), houses(town, 1000)
        os.environ["HVRP_ROADS_CACHE"] = str(folder / "cache")
        speeds = [speed("Aachen", shops, town), speed("Aachen", homes, town)]
        for side in _COUNTRIES:
            write_country(country := folder / f"{side}.osm.pbf", side)
            stores = (50.2, 6.2) + 0.05 * np.random.default_rng(1).random((150, 2))
            speeds.append(speed(f"A grid of {side**2 / 1e6:.0f} million points", stores, country))
        rows = [*accuracy("150 shops", with_roads(instance_at(shops), town), km, minutes / 60)]
        with osrm.serving(osrm.prepare(town, folder)) as url:
            speeds.append(speed("OSRM on Aachen, one thread", homes, url))
            ours, true = (with_roads(instance_at(homes), source) for source in (town, url))
            rows += accuracy("1,000 houses", ours, true.km, true.span)
    judged = ["Places", "Error in", "Median", "90th percentile", "Median to neighbours"]
    clocked = ["Source", "Places", "Seconds", "CPU seconds", "Peak MB", "One more store, s"]
    tables = {
        "accuracy": markdown_table(judged, rows) + "\n",
        "speed": f"{markdown_table(clocked, speeds)}\n\n{hardware()}.\n",
    }
    print(*tables.values(), sep="\n")
    TIMINGS.write_text(fill(TIMINGS.read_text("utf-8"), tables), "utf-8")


if __name__ == "__main__":
    main()
