import pytest

from instances import InputError, load

FLEET = "name,capacity,speed,cost_per_km\nvan,2000,40,1\n"
ORDERS = "order_id,site_id,demand\n1,2,5\n2,1,7\n"
SITES = "id,lat,lon,type\n9,50.0,6.0,depot\n1,50.1,6.1,shop\n2,50.2,6.2,shop\n3,50.3,6.3,shop\n"
LOCATED = "id,lat,lon,match,found\ndepot,50,6,house,Yard 1\na,50.1,6.1,house,A 1\n"


def day(orders, sites, others=None, **options):
    files = {"o.csv": orders, "p.csv": sites, "f.csv": FLEET, **(others or {})}
    files = {name: text.encode() for name, text in files.items()}
    return load("o.csv", vehicles="f.csv", files=files, **{"places": "p.csv"} | options)


@pytest.mark.parametrize("options", [{}, {"depot": "p.csv"}, {"depot": "p.csv", "places": None}])
def test_orders_and_the_depot_take_their_positions_from_the_places(options):
    joined = day(ORDERS, SITES, **options)
    assert [(store.id, store.lat) for store in joined.stores] == [("1", 50.2), ("2", 50.1)]
    assert (joined.depot.id, joined.depot.lat, joined.warnings) == ("9", 50, ())


def test_other_columns_join_too_and_an_order_keeps_what_it_states():
    orders = "Shop;Weight;Service (min)\nMill;1.200;\nquay;900;6\n"
    places = (
        "Customer,Name,Lat,Lon,Delivery window,Service (h),Address\n"
        "DC,Our yard,50,6,5:00-16:00,,1 Yard\n"
        "Mill,Old Mill,50.125,6.1,7:00-9:00,0.25,2 Lane\nQuay,The Quay,50.2,6.2,,0.5,3 Road\n"
    )
    joined = day(orders, places, depot="DC")
    mill, quay = joined.stores
    assert (mill.id, mill.demand, mill.lat, mill.ready, mill.latest) == ("Mill", 1200, 50.125, 7, 9)
    assert (mill.service, quay.service) == (0.25, 0.1)
    assert mill.info == {"Name": "Old Mill", "Address": "2 Lane"}
    depot = joined.depot
    assert (depot.opens, depot.closes, depot.info["Address"]) == (5, 16, "1 Yard")
    assert not joined.warnings


def test_orders_for_one_place_share_a_stop():
    joined = day(ORDERS + "3,1,4\n", SITES)
    assert [(store.id, store.demand) for store in joined.stores] == [("2", 5), ("1", 11)]


def test_a_table_of_depots_takes_its_position_too():
    depots = {"d.csv": "id,opens\ndepot,6:00\n"}
    depot = day("id,demand\na,1\n", LOCATED, depots, depot="d.csv").depot
    assert (depot.lat, depot.opens) == (50, 6)


def test_a_street_alone_is_a_warning():
    joined = day("id,demand\ndepot,\na,1\nb,2\n", LOCATED + "b,50.2,6.2,street,B\n")
    assert joined.warnings == ("p.csv: only the street was found for 'b'; check their lat and lon",)
    assert not joined.stores[0].info


@pytest.mark.parametrize("match", ["ambiguous", "none"])
def test_a_place_without_a_position_is_refused_by_its_row_if_the_day_needs_it(match):
    orders = "id,demand,Day\na,1,Mon\nb,2,Tue\n"
    with pytest.raises(InputError, match=r"^p\.csv, row 4: the address of 'b'"):
        day(orders, LOCATED + f"b,,,{match},\n")
    assert len(day(orders, LOCATED + f"b,,,{match},\n", where="Day=Mon").stores) == 1
    assert day(orders, LOCATED + f"b,50.2,6.2,{match},\n").stores[1].lat == 50.2


@pytest.mark.parametrize(
    ("places", "fault"),
    [
        (SITES + "1,50.4,6.1,shop\n", r"p\.csv, row 6: id '1' is repeated"),
        (SITES.replace("50.2", "north"), r"p\.csv, row 4: lat is 'north'"),
        (SITES.replace("\n2,", "\n4,").replace("\n1,", "\n5,"), "no column has the ids of p.csv"),
        (SITES.replace("\n2,", "\n4,"), r"o\.csv, row 2 .* lat and lon are missing"),
        ("", "empty"),
    ],
)
def test_bad_places_are_refused(places, fault):
    with pytest.raises(InputError, match=fault):
        day(ORDERS, places)


def test_rows_without_ids_are_found_by_the_numbers_that_locate_gave_them():
    places = LOCATED.replace("\na,", "\n1,") + "2,50.2,6.2,house,B 2\n"
    joined = day("Note,demand\nA 1,4\nB 2,5\n", places)
    assert [(store.demand, store.lat) for store in joined.stores] == [(4, 50.1), (5, 50.2)]


def test_order_numbers_are_not_taken_for_places_where_one_site_is_unknown():
    with pytest.raises(InputError, match=r"row 4 .* lat and lon are missing"):
        day(ORDERS + "3,77,4\n", SITES)


def test_located_places_are_known_in_any_order_of_columns(read, write):
    places = "match,found,id,lat,lon\nhouse,Yard 1,depot,50,6\nstreet,Mill Lane,a,50.1,6\n"
    (warning,) = read("id,demand\ndepot,\na,2\n", places=write("places.csv", places)).warnings
    assert "only the street was found for 'a'" in warning
