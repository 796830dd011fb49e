"""The sample folder `headings` is what release 2 kept after it opened SHOPS, TIMES and VANS."""

import shutil
import socket
from dataclasses import replace
from pathlib import Path

import pytest

from hybrid.server.opening.choices import Choices
from hybrid.server.opening.review import review
from hybrid.server.opening.setup_choice import setup_for
from hybrid.server.setups import SetupStore, editing
from instances import load
from instances.setup.setup_file import Setup

HEADINGS = Path(__file__).parents[3] / "samples" / "headings"
SHOPS = b"Account,Lat,Lng,Trays,Stay\nMill,50.78,6.08,6,12\nInn,50.79,6.1,12,6\n"
TIMES = b"Shop,Lat,Lon,Qty,Time,Time\nyard,50.7,6,0,5:00,9:00\nMill,50.78,6.08,6,6:00,7:30\n"
VANS = b"Reg,Holds,Pace,Rate\nAC 1,50,30,0.5\nAC 2,40,30,0.4\n"


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(HEADINGS, tmp_path / "headings")
    return tmp_path


def opened(folder, files, **keywords):
    return load("day.csv", files=files, setup=setup_for(folder, files).setup, **keywords)


def test_headings_answers_and_units_of_release_2_carry_over(folder):
    day = opened(folder, {"day.csv": SHOPS})
    assert [(s.id, s.demand, s.service) for s in day.stores] == [("Mill", 6, 0.2), ("Inn", 12, 0.1)]
    assert (day.depot.lat, day.depot.lon, day.departure_step) == (50.77, 6.11, None)
    (van,) = day.vehicle_types
    assert (van.count, van.capacity, van.speed, van.cost_per_km) == (3, 40, 30, 0.5)
    wider = SHOPS.replace(b"\n", b",Note\n")
    assert opened(folder, {"day.csv": wider}) == day


def test_a_choice_by_letter_follows_its_heading_from_then_on(folder):
    day = opened(folder, {"day.csv": TIMES, "vans.csv": VANS}, vehicles="vans.csv")
    assert (day.depot.id, day.stores[0].ready, day.stores[0].latest) == ("yard", 6, 7.5)
    assert [(v.name, v.capacity) for v in day.vehicle_types] == [("AC 1", 50), ("AC 2", 40)]
    moved = b"Shop,Time,Time,Lat,Lon,Qty\nyard,5:00,9:00,50.7,6,0\nMill,6:00,7:30,50.78,6.08,6\n"
    assert opened(folder, {"day.csv": moved, "vans.csv": VANS}, vehicles="vans.csv") == day


def test_what_is_carried_over_and_then_removed_stays_away(folder):
    id, _ = setup_for(folder, {"day.csv": SHOPS})
    SetupStore(folder).change(id, lambda setup: replace(setup, vehicles=()))
    assert not setup_for(folder, {"day.csv": SHOPS}).setup.vehicles


def test_a_day_with_another_depot_begins_a_setup_of_its_own(folder):
    store = SetupStore(folder)
    store.create(other := Setup("Other", depots=[{"lat": 1, "lon": 2}]))
    assert opened(folder, {"day.csv": SHOPS}).depot.lat == 50.77
    assert [each.setup for each in store.listing()][1:] == [other]


def test_a_damaged_file_costs_only_its_choices(folder):
    for path in (folder / "headings").iterdir():
        path.write_text('{"columns": 3}')
    assert not setup_for(folder, {"day.csv": SHOPS}).setup.columns


def test_the_files_choose_among_several_setups(tmp_path):
    store = SetupStore(tmp_path)
    shops = store.create(Setup("Shops", {"stores": {"Account": "id", "Trays": "demand"}})).id
    plain = store.create(Setup("Plain")).id
    times = store.create(Setup("Times", {"stores": {"Time#2": "latest"}})).id
    days = [SHOPS, b"id,x,y,demand\n", TIMES]
    assert [setup_for(tmp_path, {"day.csv": day}).id for day in days] == [shops, plain, times]
    assert setup_for(tmp_path, {"day.csv": SHOPS}, times).id == times


def test_the_first_screen_asks_nothing_that_release_2_was_told(folder, config):
    seen = review({"day.csv": SHOPS}, Choices(), config)
    assert (seen["faults"], seen["unanswered"], seen["summary"]["vehicles"]) == ([], [], 3)


def test_an_uploaded_setup_makes_the_server_open_no_path_or_url(config, tmp_path):
    (depots := tmp_path / "depots.csv").write_text("id,lat,lon\nsecret,1,1\n")
    orders = {"day.csv": b"id,lat,lon,demand\na,50.1,6,1\n"}
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        van = {"name": "van", "capacity": 4, "speed": 30, "road_server": url}
        for roads in (url, str(tmp_path / "no.osm")):
            setup = Setup("", {}, {"depot": str(depots)}, [{"lat": 50, "lon": 6}], [van])
            id = editing.upload(config.folder, replace(setup, roads=roads).to_json().encode())
            editing.view(config.folder, id)
            seen = review(orders, Choices(setup=id), config)
            assert not seen["faults"]
            assert "50.0000, 6.0000" in dict(seen["summary"]["lines"])["Depot"]
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
