from dataclasses import replace

import pytest

from hybrid.server.opening import kept_map
from instances import InputError


def hand_over(config, name, data, size=None):
    id = kept_map.begin(config, name, size or len(data))["id"]
    for offset in range(0, len(data), 100):
        kept_map.append(config, id, offset, data[offset : offset + 100])
    kept_map.keep(config, id, size or len(data))


def kept(config):
    return [path.name for path in config.map_folder.rglob("*")]


def test_a_map_arrives_in_pieces_and_takes_the_place_of_the_last(config, street):
    assert kept_map.status(config)["name"] is None
    kept_map.begin(config, "broken off.osm", 10)
    hand_over(config, "old.osm", street)
    hand_over(config, "../My town (1).OSM", street)
    assert kept(config) == ["My-town-1.osm"] == [kept_map.status(config)["name"]]
    assert config.dropped_maps[0].read_bytes() == street
    assert replace(config, roads="given.osm").road_source == "given.osm"
    kept_map.forget(config)
    assert config.road_source is None


@pytest.mark.parametrize(
    ("change", "size", "fault"),
    [
        (lambda _: b"id,demand\n", None, "no OpenStreetMap file"),
        (lambda data: data[:-30], None, "damaged or cut off"),
        (lambda data: data.replace(b"highway", b"waterway"), None, "has no roads"),
        (lambda data: data, 1000, "did not arrive whole"),
        (lambda data: data, 3e9, "3,000 MB, and a map may have 2,000"),
    ],
)
def test_what_is_no_map_is_refused_and_the_last_stays(config, street, change, size, fault):
    hand_over(config, "town.osm", street)
    with pytest.raises(InputError, match=fault):
        hand_over(config, "town.osm", change(street), size)
    assert kept(config) == ["town.osm"] and config.dropped_maps[0].read_bytes() == street


def test_more_than_the_limit_is_refused_whatever_size_was_stated(config, street, monkeypatch):
    monkeypatch.setattr(kept_map, "MOST_MEGABYTES", 0.00015)
    with pytest.raises(InputError, match="at most"):
        hand_over(config, "town.osm", street, size=10)
    assert kept(config) == []


def test_progress_shows_only_while_the_map_is_read(config):
    with kept_map.telling_progress(config) as tell:
        tell("Measuring", 0.25)
        assert kept_map.status(config)["progress"] == "Measuring: 25%"
    assert kept_map.status(config)["progress"] is None
