import pytest

from hybrid.server.config import Config


@pytest.fixture
def config(tmp_path):
    return Config("127.0.0.1", 0, tmp_path, None, None, (), 1, 1, 1, 1, 1)


@pytest.fixture
def street():
    """A map of one street, which runs 1.112 km north from 50, 6."""
    pytest.importorskip("osmium")
    return (
        b'<osm version="0.6"><node id="1" lat="50" lon="6"/><node id="2" lat="50.01" lon="6"/>'
        b'<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way></osm>'
    )
