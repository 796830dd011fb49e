"""Headings that are made of the usual words."""

import datetime as dt
import math

import pandas as pd
import pytest

from instances import Instance

PLAIN = "id,x,y,demand\ndepot,0,0,\na,1,1,3\n"


def orders(headings, cells):
    return (
        f"id,x,y,demand,{headings}\ndepot,0,0,{',' * (headings.count(',') + 1)}\na,1,1,3,{cells}\n"
    )


def window(instance):
    store = instance.stores[0]
    return store.ready, store.latest, store.closed


@pytest.mark.parametrize(
    "headings",
    [
        "start_time,end_time",
        "Start,End",
        "From,To",
        "Time window from,Time window to",
        "deliveryWindowStart,deliveryWindowEnd",
        "TWOpen,TWClose",
        "tw_min,tw_max",
        "slot begin,slot finish",
        "Deliver after,Deliver by",
        "Not before,No later than",
        "Earliest arrival (HH:MM),Latest arrival (HH:MM)",
        "Opening time,Closing time",
        "Open from,Open until",
        "STARTTIME,ENDTIME",
        "Window 1 start,Window 1 end",
        "Lieferfenster von,Lieferfenster bis",
        "Anlieferung ab,Anlieferung bis",
        "Zeitfensterbeginn,Zeitfensterende",
        "Début créneau,Fin du créneau",
        "Heure de début,Heure de fin",
        "hora_inicio,hora_fin",
        "ready,Delivery deadline",
        "time_window_lower,time_window_upper",
        "Drop-off from,Must arrive before",
        "goods_in_from,goods_in_to",
        "Dock opens,Dock closes",
    ],
)
def test_the_two_ends_of_a_window(headings, read):
    instance = read(orders(headings, "7:30,9:00"))
    assert (window(instance), instance.warnings) == ((7.5, 9, ()), ())


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("window", "07:00-08:00", (7, 8, ())),
        ("Delivery Slot", "7 AM \u2013 1:30 PM", (7, 13.5, ())),
        ("Time Window", '"(7, 9)"', (7, 9, ())),
        ("timeWindow (min)", "420-480", (7, 8, ())),
        ("Lieferzeit", "7 bis 9 Uhr", (7, 9, ())),
        ("Créneau", "8h30-12h", (8.5, 12, ())),
        ("slot", "0730-0900", (7.5, 9, ())),
        ("Opening hours", "8:00-12:00 / 14:00-18:00", (8, 18, ((12, 14),))),
        ("window", "8-12 / 14-18", (8, 18, ((12, 14),))),
        ("window", "22:00-02:00", (22, 26, ())),
        ("window", "2026-03-10 07:00-09:00", (7, 9, ())),
        ("window", "2026-03-10T23:00 - 2026-03-11T01:00", (23, 25, ())),
        ("window 1,window 2", "7-9,14-16", (7, 16, ((9, 14),))),
        ("window 1,window 2", "7-9,", (7, 9, ())),
        ("tw1_start,tw1_end,tw2_start,tw2_end", "14,16,7,9", (7, 16, ((9, 14),))),
        ("ready,latest,Second window from,Second window to", "7,9,8,11", (7, 11, ())),
        ("Delivery window,Opening hours", "7:00-15:00,8-12; 14-18", (8, 15, ((12, 14),))),
        ("opens,closes,Delivery from,Delivery to", "8,15,14,16", (14, 15, ())),
        ("from,to,from,to", "7:00,9:00,14:00,16:00", (7, 16, ((9, 14),))),
        ("Morning from,Morning to,Afternoon from,Afternoon to", "7,9,14,16", (7, 16, ((9, 14),))),
        ("window", "before 10:30 AM", (0, 10.5, ())),
        ("window", "after 14:00", (14, 24, ())),
        ("from,to", "0730,1400", (7.5, 14, ())),
        ("startMinutes,endMinutes", "450,540", (7.5, 9, ())),
    ],
)
def test_windows_in_other_shapes(headings, cells, expected, read):
    instance = read(orders(headings, cells))
    assert (window(instance), instance.warnings) == (expected, ())


@pytest.mark.parametrize(
    ("cells", "hours", "said"),
    [
        ("2026-03-10T07:00:00,2026-03-11 01:30", (7, 25.5), "10 March 2026, as written"),
        ("2026-03-10T07:00+01:00,2026-03-10T08:00Z", (7, 9), "time zone UTC+01:00"),
        ("10.03.2026 07:00,10.03.2026 09:00", (7, 9), "10 March"),
        ("3/10/2026 11:00 PM,3/11/2026 1:00 AM", (23, 25), "10 March"),
        ("10 Mar 2026 07:00,11-Mar-2026 01:00", (7, 25), "10 March"),
        ('"August 3, 2026 7:00 AM",Aug 3 2026 9:00', (7, 9), "3 August"),
        ("13/03/2026 7:00,13/03/2026 9:00", (7, 9), "13 March"),
        ("1773126000,1773133200", (7, 9), "time zone UTC"),
        ("1773126000000,1773133200000", (7, 9), "time zone UTC"),
        ("46091.25,46091.375", (6, 9), "10 March"),
    ],
)
def test_dates_count_from_the_first_midnight(cells, hours, said, read):
    instance = read(orders("ready,latest", cells))
    assert window(instance)[:2] == hours and instance.clock_times
    assert said in "".join(instance.notes) and not instance.warnings


def test_all_tables_share_the_calendar_and_mixed_zones_are_warned_of(read):
    fleet = "name,capacity,speed,shift start,shift end\nvan,9,50,2026-03-09 22:00,{}\n"
    instance = read(orders("ready", "2026-03-10 01:00"), fleet.format("2026-03-10 06:00"))
    assert (instance.stores[0].ready, instance.vehicle_types[0].shift_end) == (25, 30)
    assert "UTC" in read(orders("ready", "1773104400"), fleet.format("30:00")).warnings[0]


def test_a_number_for_no_limit_is_no_timestamp(read):
    assert window(read(orders("ready,latest", "0,1000000000")))[1] == 1e9


def test_cells_may_be_dates_with_times():
    stores = pd.DataFrame({"id": ["depot", "a"], "x": [0, 1], "y": 0, "demand": [None, 1]})
    stores["windowEnd"] = pd.to_datetime([None, dt.datetime(2026, 3, 10, 9, 30)])
    fleet = pd.DataFrame({"name": ["van"], "capacity": 9, "speed": 50})
    assert Instance.from_frames(stores, fleet).stores[0].latest == 9.5


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("From,To", "Leeds,York"), ("late", "1"), ("Due date", "2026-03-10"), ("slot", "-")],
)
def test_cells_that_are_no_times_make_no_window(headings, cells, read):
    assert window(read(orders(headings, cells))) == (0, math.inf, ())


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("window", "9:00-5:00", "cannot end before it starts"),
        ("window,opening hours", "7-8,9-17", "no time lies both"),
        ("ready,latest", "0001-01-01T00:00+05:00,9999-12-31T23:00-05:00", "must be a time"),
        ("window,ready", "7-8,9", "no time lies both"),
        ("from 2,to 2", "15:00,14:00", "ends before it starts"),
    ],
)
def test_a_window_that_cannot_hold_is_refused(headings, cells, words, read, refusal):
    assert words in refusal(read, orders(headings, cells))


@pytest.mark.parametrize(
    "table",
    [
        "customerId,customerLat,customerLng,orderQty,serviceTimeMin\n{}",
        "Kundennummer,Breitengrad,Längengrad,Menge,Entladezeit (Minuten)\n{}",
        "Code client,Latitude,Longitude,Quantité,Durée (min)\n{}",
        "Monday,\nStop No.,Delivery_location_latitude,Delivery_location_longitude,Load #1,"
        "Time at stop (minutes)\n{}",
    ],
)
def test_the_other_columns_of_the_orders(table, read):
    rows = "depot,52.5,13.4,,\nk7,52.6,13.3,4,15\n"
    expected = read("id,lat,lon,demand,service (min)\n" + rows)
    instance = read(table.format(rows))
    assert (instance, instance.warnings) == (expected, ())


def test_a_position_in_one_cell(read):
    instance = read('id,Coordinates,demand\ndepot,"52.5, 13.4",\na,"(52.6, -3.3)",1\n')
    assert (instance.stores[0].lat, instance.stores[0].lon) == (52.6, -3.3)


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("start,end", "6:00,14:00", {"shift_start": 6, "shift_end": 14}),
        ("Working hours", "6:00-14:00", {"shift_start": 6, "shift_end": 14}),
        ("Schichtbeginn,Schichtende", "6:00,14:00", {"shift_start": 6, "shift_end": 14}),
        ("earliestStartTime,latestEndTime", "6,14", {"shift_start": 6, "shift_end": 14}),
        ("Working hours", "8", {"max_hours": 8}),
        ("max_route_duration_min", "450", {"max_hours": 7.5}),
        ("Range (mi)", "100", {"max_km": 160.9344}),
        ("maxDistanceMeters", "80000", {"max_km": 80}),
        ("Reichweite", "120 km", {"max_km": 120}),
        ("Max orders,maxTrips", "12,2", {"max_stops": 12, "max_trips": 2}),
        ("Maximum number of stops", "12", {"max_stops": 12}),
        ("Cost per mile", "1.609344", {"cost_per_km": 1}),
        ("Kosten (€/km),Fixkosten", "0.4,80", {"cost_per_km": 0.4, "hire_cost": 80}),
        ("cost_per_minute", "0.5", {"cost_per_hour": 30}),
        ("$/mile,Daily cost", "1.609344,80", {"cost_per_km": 1, "hire_cost": 80}),
        ("Fuel cost per 100 km", "30", {"cost_per_km": 0.3}),
        ("number_of_trucks", "3", {"count": 3}),
        ("num_vehicles", "3", {"count": 3}),
    ],
)
def test_the_columns_of_the_fleet(headings, cells, expected, read):
    instance = read(
        PLAIN, f"name,capacity,speed,{headings}\nvan,9,50,{cells}\n", set={"duty_cost": 0}
    )
    assert {name: getattr(instance.vehicle_types[0], name) for name in expected} == pytest.approx(
        expected
    )
    assert instance.warnings == ()


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Slot", "between 7 and 9"),
        ("Slot", "from 7:00 until 9:00"),
        ("Slot", "07:00/09:00"),
        ("Slot", "07:00-09:00 hrs"),
        ("Slot", "Morning (07:00-09:00)"),
        ("Slot", "2026-03-10T07:00/2026-03-10T09:00"),
        ("Receiving hours", "0700-0900"),
        ("start,end", "10-Mar-26 07:00,10-Mar-26 09:00"),
        ("start,end", "Tue 10/03/2026 07:00,Tue 10/03/2026 09:00"),
        ("Starting (sec from midnight),Ending (sec from midnight)", "25200,32400"),
        ("Opening hours from,Opening hours to", "7:00,9:00"),
    ],
)
def test_further_spellings_of_a_window(headings, cells, read):
    instance = read(orders(headings, cells))
    assert (window(instance), instance.warnings) == ((7, 9, ()), ())


@pytest.mark.parametrize(
    "headings", ["AM from,AM to,PM from,PM to", "1st slot start,1st slot end,Alt start,Alt end"]
)
def test_further_names_of_a_second_window(headings, read):
    assert window(read(orders(headings, "7:00,9:00,14:00,16:00"))) == (7, 16, ((9, 14),))


def test_one_window_among_many_orders_without(read):
    instance = read(orders("Slot", "7-9") + "b,2,2,1,any time\nc,3,3,1,All day\n")
    assert [store.latest for store in instance.stores] == [9, math.inf, math.inf]


@pytest.mark.parametrize("heading", ["service (s)", "Stop duration(s)"])
def test_an_s_in_brackets_is_seconds(heading, read):
    assert read(orders(heading, "900")).stores[0].service == 0.25


def test_a_shift_with_dates(read):
    fleet = "name,capacity,speed,Available from,Available to\n"
    (van,) = read(PLAIN, fleet + "van,9,50,2026-03-10 06:00,2026-03-11 02:00\n").vehicle_types
    assert (van.shift_start, van.shift_end) == (6, 26)


@pytest.mark.parametrize(
    "headings",
    [
        "Weight limit (t),Volume limit (l)",
        "Capacity (MT),Capacity (l)",
        "Carrying capacity (metric tons),Usable space (litres)",
    ],
)
def test_weight_and_volume_in_other_words_and_units(headings, read):
    stores = "id,x,y,Demand kg,Demand m3\ndepot,0,0,,\na,1,1,500,2\n"
    instance = read(stores, f"name,speed,{headings}\nvan,50,2,9000\n")
    (van,), (store,) = instance.vehicle_types, instance.stores
    assert (store.demand, store.sizes) == (500, {"volume": 2})
    assert (van.capacity, van.limits, instance.warnings) == (2000, {"volume": 9}, ())


@pytest.mark.parametrize("heading", ["VRN", "Lorry", "Unit", "Fleet ID", "Vehicle identifier"])
def test_plates_beside_types_that_all_differ(heading, read):
    fleet = f"{heading},Type,capacity,speed\nKX19 ABC,van,9,50\nKX20 ABD,truck,20,50\n"
    named = [(kind.name, kind.count) for kind in read(PLAIN, fleet).vehicle_types]
    assert named == [("KX19 ABC", 1), ("KX20 ABD", 1)]


@pytest.mark.parametrize("table", [",depot,a\ndepot,0,5\na,5,0\n", "depot,a\n0,5\n5,0\n"])
def test_a_title_names_the_unit_of_distances(table, read):
    assert read(PLAIN, km="Road distances in miles\n" + table).distances[0, 1] == 8.04672
