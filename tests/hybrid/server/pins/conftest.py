import pytest

from hybrid.server.config import Config
from tests.instances.addresses.towns import two_towns


@pytest.fixture(scope="session")
def towns(tmp_path_factory):
    pytest.importorskip("osmium")
    return two_towns().save(tmp_path_factory.mktemp("map") / "towns.osm")


@pytest.fixture
def config(tmp_path, towns, monkeypatch):
    monkeypatch.setenv("HVRP_ROADS_CACHE", str(tmp_path / "cache"))
    return Config("127.0.0.1", 0, tmp_path, str(towns), None, (), 1, 1, 1, 1, 1)
