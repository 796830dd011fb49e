import pytest

from instances import load

FLEET = b"name,capacity,speed,cost_per_km\nvan,9,50,1\n"


def read(*notes, delimiter=",", end="\n"):
    rows = ["id,x,y,info.note,demand", "depot,0,0,,"]
    rows += [f"s{k},{k},1,{note},1" for k, note in enumerate(notes)]
    text = "".join(row.replace(",", delimiter) + end for row in rows)
    return load("a.csv", files={"a.csv": text.encode(), "a-vehicles.csv": FLEET})


@pytest.mark.parametrize(("delimiter", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_a_stray_quote_that_swallows_rows_is_refused(delimiter, end, refusal):
    notes = ['"Joe\'s" Diner', '"big box', "ok", '14" pizza']
    message = refusal(read, *notes, delimiter=delimiter, end=end)
    assert "row 4: a quote opens a cell that swallows the rows below" in message


def test_a_stray_quote_that_swallows_cells_is_refused(refusal):
    text = b'id,x,y,demand,info.a,latest,info.b\ndepot,0,0,,,,\ns,1,1,1,"big,9,14" pizza\n'
    message = refusal(load, "a.csv", files={"a.csv": text, "a-vehicles.csv": FLEET})
    assert "row 3: a quote opens a cell that swallows the cells beside it" in message


def test_rows_within_valid_quotes_are_warned_of():
    (warning,) = read('"big box', "ok", 'size 14"').warnings
    assert "row 3" in warning and "look like rows" in warning


def test_quotes_that_swallow_nothing_are_read_as_meant():
    instance = read('"Joe\'s" Diner', '14" pizza', '"Mill Lane 3,\nLeeds" ', '"a ""b"""')
    notes = ["Joe's Diner", '14" pizza', "Mill Lane 3,\nLeeds", 'a "b"']
    assert [store.info["note"] for store in instance.stores] == notes and not instance.warnings


def test_the_totals_of_a_fleet_of_one_type_are_no_vehicle():
    files = {"a.csv": b"id,x,y,demand\ndepot,0,0,\n", "a-vehicles.csv": FLEET + b"Total,9,50,1\n"}
    assert [vehicle.name for vehicle in load("a.csv", files=files).vehicle_types] == ["van"]
