import pytest

from instances import InputError, load
from instances.formats.tables.headings.column_report import recording
from tests.instances.addresses.towns import position

FLEET = b"name,capacity,cost_per_km\nvan,10,1\n"
DEPOT = "depot,,Hof 1\n"
HOUSE = position("Bergstraße", "12")


@pytest.fixture
def day(extract):
    def loaded(orders, **keywords):
        files = {"day.csv": orders.encode(), "fleet.csv": FLEET, **keywords.pop("files", {})}
        return load("day.csv", vehicles="fleet.csv", files=files, **{"roads": extract} | keywords)

    return loaded


@pytest.mark.parametrize(
    ("headings", "cells", "columns"),
    [
        ("Straße,Hausnummer,PLZ,Ort", "Bergstr.,12,52062,Altheim", None),
        ("Street,Nr,Zip", "Bergstr.,12,52062", None),
        ("Billing address,Address,Delivery address", "Hof 1,Hof 30,Bergstr. 12", None),
        ("Address line 1,Address line 2,Town", "Rear gate,12 Bergstr.,Altheim", None),
        ("Anfahrt,Zahl,Street", "Bergstr.,12,Hof 1", "street=Anfahrt,house_number=Zahl"),
    ],
)
def test_address_columns_are_found_and_kept_and_are_no_question(day, headings, cells, columns):
    with recording() as report:
        orders = f"Customer,demand,{headings}\nA,1,{cells}\n"
        instance = day(orders, depot="Hof 30, Altheim", columns=columns)
    [store] = instance.stores
    assert (store.id, store.lat, store.lon) == ("A", *HOUSE)
    assert (instance.depot.lat, instance.depot.lon) == position("Hof", "30")
    assert dict(store.info) == dict(zip(headings.split(","), cells.split(","), strict=True))
    read = report.as_dict()
    assert not any(
        c["question"] for c in read["tables"][0]["columns"] if "Billing" not in c["heading"]
    )
    assert [(each["id"], each["match"]) for each in read["located"]] == [
        ("depot", "house"),
        ("A", "house"),
    ]


def test_an_address_may_be_the_id(day):
    [store] = day("Address,demand\nBergstr. 12,1\n", depot="Hof 1").stores
    assert (store.lat, store.lon) == HOUSE


def test_a_street_alone_and_a_slip_are_warned_of_and_a_wrong_postcode_is_noted(day):
    orders = 'id,demand,address\nA,1,Bergstr. 13\nB,1,Bregstr. 12\nC,1,"Bergstr. 1, 52064"\n'
    street, slip = (found := day(orders + DEPOT)).warnings
    assert "row 2 (id 'A'): only the street of 'Bergstr. 13' is found" in street
    assert "'B' at Bregstr. 12 (as Bergstraße 12, 52062 Altheim)" in slip
    assert "the map has another postcode for the address of 'C'" in found.notes


def test_each_unsure_address_is_one_fault_of_its_row(day):
    with recording() as report, pytest.raises(InputError) as refusal:
        day(f"id,demand,address\nA,1,Hauptstr. 1\nB,1,Mondweg 1\nC,1,\n{DEPOT}")
    ambiguous, unknown, bare = refusal.value.faults
    assert "row 2 (id 'A')" in ambiguous and "Hauptstraße 1, 53111 Neustadt" in ambiguous
    assert "'Mondweg 1' is not found" in unknown and "--places FILE" in unknown
    assert "row 4" in bare and "lat and lon are missing" in bare
    assert [each.match for each in report.draft.located] == ["house", "ambiguous", "none"]


def test_a_given_position_is_never_looked_up(day):
    lat, lon = position("Hof", "12")
    files = {"places.csv": f"id,lat,lon\nA,{lat},{lon}\n".encode()}
    with recording() as report:
        instance = day(
            f"id,demand,address\nA,1,Bergstr. 12\n{DEPOT}", places="places.csv", files=files
        )
    assert (instance.stores[0].lat, [each.id for each in report.draft.located]) == (lat, ["depot"])


def test_the_depots_address_wins_over_its_row(day):
    orders = "id,demand,lat,lon\nA,1,50.0,6.001\ndepot,,50.0,6.002\n"
    depot = day(orders, depot="Bergstr. 12").depot
    assert (depot.lat, depot.lon) == HOUSE


def test_without_a_map_one_fault_says_how_to_give_one(day):
    with pytest.raises(InputError) as refusal:
        day(f"id,demand,address\nA,1,Bergstr. 12\n{DEPOT}", roads=None, set={"speed": 30})
    [fault] = refusal.value.faults
    assert "have addresses" in fault and "--roads FILE or --geocoder URL" in fault
    with pytest.raises(InputError, match="no row has the depot's id 'North hub'") as refusal:
        day("id,demand,x,y\nA,1,0,0\n", roads=None, set={"speed": 30}, depot="North hub")
    assert len(refusal.value.faults) == 1


def test_the_stores_after_the_first_are_not_looked_up(day):
    orders = f"id,demand,address\nA,1,Bergstr. 12\nB,1,Mondweg 1\nC,1,Bergstr. 1\n{DEPOT}"
    found = day(orders, first=1)
    assert [store.id for store in found.stores] == ["A"]
    assert "kept the first 1 of 3 stores" in found.notes
