import os

import numpy as np
import pytest

from instances.roads import cache, with_roads
from instances.roads.extract import areas
from tests.instances.roads.maps import Map, grid, places

POINTS = [(0, 0), (430, 200), (200, 570), (600, 600), (0, 330)]


def steps_of(instance, path):
    """The measured instance, as a new process would get it, and what was done for it."""
    areas._held.clear()
    steps = set()
    return with_roads(instance, path, lambda what, share: steps.add(what.split()[0])), steps


def test_the_second_run_neither_reads_nor_searches(saved):
    path = saved(grid(4)[0])
    first, steps = steps_of(places(*POINTS), path)
    assert steps == {"Reading", "Linking", "Finding"}
    assert steps_of(places(*POINTS), path) == (first, {"Linking"})


def test_a_changed_file_is_read_again(saved):
    path = saved(grid(4)[0])
    assert with_roads(places((0, 0), (600, 600)), path).km[0, 1] == pytest.approx(1.2, abs=0.001)
    town = Map()
    town.way((0, 0), (600, 600))
    assert with_roads(places((0, 0), (600, 600)), town.save(path)).km[0, 1] < 0.85


def test_late_orders_get_the_values_of_a_fresh_table(saved):
    town, _ = grid(4)
    town.way((0, 0), (430, 150), (600, 600), oneway="yes", access="destination", lanes="1")
    town.way((0, 400), (100, 500), (200, 600), oneway="-1", highway="primary")
    path, points = saved(town), [POINTS[0], (430, 150), *POINTS[:0:-1], (100, 500)]
    with_roads(places(*POINTS), path)
    late, fresh = with_roads(places(*points), path), with_roads(places(*points), saved(town))
    assert late.km == pytest.approx(fresh.km, abs=2e-4)
    assert late.durations == pytest.approx(fresh.durations, abs=0.2 / 3600)


def test_only_new_rows_and_columns_are_measured():
    cells = []

    def table_of(*numbers):
        points = np.array(numbers)[:, None]

        def measure(rows, columns):
            cells.append(len(rows) * len(columns))
            return 10 * points[rows] + points[columns].T

        return cache.table_between("key", points, measure).tolist()

    table_of(1, 2, 3, 4)
    assert table_of(1, 5, 3) == [[11, 15, 13], [51, 55, 53], [31, 35, 33]]
    assert cells == [16, 3, 2]


def test_damage_never_changes_what_is_read(cache_folder):
    arrays = {"a": np.arange(5), "b": np.ones(2)}
    cache.write("key", arrays)
    (path,) = cache_folder.iterdir()
    sound = path.read_bytes()
    for k in range(0, len(sound), 3):
        for content in (sound[:k], sound[:k] + bytes([sound[k] ^ 0x41]) + sound[k + 1 :]):
            path.write_bytes(content)
            assert (found := cache.read("key")) is None or str(found) == str(arrays)


def test_a_damaged_cache_is_made_anew(saved, cache_folder):
    path = saved(grid(4)[0])
    first = steps_of(places(*POINTS), path)
    for file in cache_folder.iterdir():
        file.write_bytes(file.read_bytes()[:100])
    assert steps_of(places(*POINTS), path) == first
    assert steps_of(places(*POINTS), path)[1] == {"Linking"}


def test_a_cache_that_cannot_be_written_is_done_without(measured, cache_folder):
    cache_folder.write_text("a file")
    assert measured(grid(3)[0], (0, 0), (400, 0)).km[0, 1] == pytest.approx(0.4, abs=0.001)


def test_the_entries_that_were_unused_for_longest_go(cache_folder, monkeypatch):
    for age, key in enumerate("ab"):
        cache.write(key, {"a": np.zeros(1000)})
        os.utime(cache._path(key), (age, age))
    (cache_folder / "theirs.npz").touch()
    os.utime(cache_folder / "theirs.npz", (0, 0))
    cache.read("a")
    monkeypatch.setattr(cache, "_MOST_BYTES", 10_000)
    cache.write("c", {"a": np.zeros(1000)})
    assert [cache.read(key) is not None for key in "abc"] == [True, False, True]
    assert (cache_folder / "theirs.npz").exists()
