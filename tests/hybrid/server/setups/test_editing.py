import copy
from pathlib import Path

import pytest

from hybrid.server.kept_files import Conflict
from hybrid.server.setups import SetupStore, editing
from hybrid.server.setups.trial import try_setup
from instances import InputError
from instances.setup.setup_file import Setup

SAMPLE = Path(__file__).parents[3] / "samples" / "setup.json"


@pytest.fixture
def document():
    return Setup.read(SAMPLE).to_dict()


@pytest.fixture
def id(tmp_path):
    return editing.upload(tmp_path, SAMPLE.read_bytes())


def test_the_download_is_the_file_that_was_uploaded(tmp_path, id):
    assert editing.download(tmp_path, id) == SAMPLE.read_bytes()
    editing.upload(tmp_path, SAMPLE.read_bytes())
    assert [each["name"] for each in editing.listing(tmp_path)] == [
        "Weekdays (uploaded)",
        "Weekdays",
    ]


def test_each_fault_is_at_its_cell(document):
    assert try_setup(document)["faults"] == []
    for row in document["vehicles"]:
        row["Holds"] = "lots"
    document["depots"][0]["closes"] = "3:00"
    document["products"] = [{"name": "milk", "shelf_life": -1}]
    document["places"][1]["lon"] = 600
    document["settings"]["margin"] = "soon"
    faults = try_setup(document)["faults"]
    assert sorted(fault["at"] for fault in faults) == [
        ["depots", 0, "closes"],
        ["places", 1, "lon"],
        ["products", 0, "shelf_life"],
        ["settings", "margin"],
        ["vehicles", 0, "Holds"],
        ["vehicles", 1, "Holds"],
    ]
    assert not any("--" in fault["text"] for fault in faults)


def test_a_column_that_is_not_read_is_a_question(document):
    document["vehicles"][0]["Axles"] = 2
    read_as = try_setup(document)["read_as"]["vehicles"]
    assert (read_as["Holds"], read_as["Axles"]) == ("capacity", None)


def test_a_depot_may_be_an_address_and_a_fleet_may_lack_a_speed():
    parts = {"depots": [{"address": "Markt 1"}], "vehicles": [{"name": "van", "capacity": 3}]}
    assert try_setup({"setup": 1, **parts})["faults"] == []


def test_a_faulty_cell_is_not_saved(tmp_path, id, document):
    edited = copy.deepcopy(document)
    edited["vehicles"][0]["Holds"] = -1
    with pytest.raises(InputError, match="Holds"):
        editing.save(tmp_path, id, document, edited)
    assert editing.download(tmp_path, id) == SAMPLE.read_bytes()


def test_two_windows_keep_each_others_changes_unless_they_are_to_the_same(tmp_path, id, document):
    ours, theirs = copy.deepcopy(document), copy.deepcopy(document)
    ours["settings"]["margin"], theirs["settings"]["driver_cost"] = None, 80
    del ours["places"][0], ours["vehicles"][0]
    theirs["places"].append({"id": "Inn", "lat": 50, "lon": 6})
    editing.save(tmp_path, id, document, theirs)
    editing.save(tmp_path, id, document, ours)
    both = SetupStore(tmp_path).get(id).setup
    assert both.settings == {"departure_step": 0, "driver_cost": 80}
    assert ([p["lat"] for p in both.places], len(both.vehicles)) == ([50.7812, 50], 1)
    theirs["vehicles"][1]["Holds"] = 45
    with pytest.raises(Conflict, match="vehicles changed in another window"):
        editing.save(tmp_path, id, document, theirs)
    assert SetupStore(tmp_path).get(id).setup == both


def test_a_file_that_cannot_be_read_is_listed_with_its_faults(tmp_path, id):
    (tmp_path / "setups" / f"{id}.json").write_text('{"setup": 9}')
    view = editing.view(tmp_path, id)
    assert "upgrade hvrp" in view["damage"][0] and view["setups"][0]["id"] == id
