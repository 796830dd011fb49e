import pytest

from tests.instances.addresses.towns import two_towns


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HVRP_ROADS_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def extract(tmp_path_factory):
    pytest.importorskip("osmium")
    return two_towns().save(tmp_path_factory.mktemp("map") / "towns.osm")
