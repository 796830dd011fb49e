import itertools

import pytest

from instances.roads import with_roads
from tests.instances.roads.maps import places


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HVRP_ROADS_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def saved(tmp_path):
    """The path of a new file with this map."""
    pytest.importorskip("osmium")
    numbers = itertools.count()
    return lambda town, **options: town.save(tmp_path / f"town{next(numbers)}.osm", **options)


@pytest.fixture
def measured(saved):
    return lambda town, *points: with_roads(places(*points), saved(town))


@pytest.fixture
def metres(measured):
    """There and back between two points."""

    def between(town, *points):
        km = measured(town, *points).km
        return round(1000 * km[0, 1]), round(1000 * km[1, 0])

    return between
