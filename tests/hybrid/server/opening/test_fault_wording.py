"""Whatever is wrong with the files, the page says it in the user's words and its own."""

import datetime as dt
import io
import json
import re

import openpyxl
import pytest

from hybrid.server.opening.choices import NEW_SETUP
from hybrid.server.page_words import field_label
from instances import fields
from instances.formats.tables.vocabulary.extra_columns import EXTRAS

TABLES = {
    "stores": fields.STORE | EXTRAS["stores"],
    "vehicles": fields.VEHICLE_TYPE | EXTRAS["vehicles"],
    "depots": fields.DEPOT | EXTRAS["depots"],
    "products": fields.PRODUCT,
}
NAMES = {name for table in (*TABLES.values(), fields.SETTINGS, fields.MATRICES) for name in table}
# The other names, such as `demand` and `speed`, are also the plain words for those things.
CODE_WORDS = {name for name in NAMES if not name.isalpha()} | {"shelf_life", "vehicle_types"}
NOT_FOR_USERS = re.compile(
    r"--[a-z]|\b(HEADER|VALUE|FILE|LAT,LON)\b|`"
    rf"|\b({'|'.join(CODE_WORDS)}|lat|lon)\b|\b(ready|due|latest|opens|closes) (is|\()"
    r"|\b(sizes|limits|demand|pickup|info|factors)\.\w|\w\[\d+\]"
    r"|datetime|timedelta|Unreadable|\b(None|True|False|inf|nan)\b|\(\(|\[\[|\{['\"]"
)
BAD_CELLS = [
    *("lots", -1, 1e16, True, "unlimited", "#REF!", "m3: -1", "9:00-5:00", "none-none", "7:00 0"),
    *(dt.time(7), dt.timedelta(hours=25), dt.datetime(2026, 3, 10)),
]
ORDERS = "Shop,Latitude,Longitude,Qty\ndepot,50,6,\na,50.1,6,1\nb,50.2,6,2\n"
FLEET = "Type,Payload,Speed,Cost per km\nvan,40,50,1\n"


def more(text, headings, *cells):
    """The table with further columns. Each of the `cells` ends one of its last rows."""
    header, *rows = text.splitlines()
    ends = ["," * headings.count(",")] * (len(rows) - len(cells)) + list(cells)
    return "".join(
        f"{row},{end}\n" for row, end in zip([header, *rows], [headings, *ends], strict=True)
    )


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows_of(rows) if isinstance(rows, str) else rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def rows_of(text):
    return [[cell or None for cell in line.split(",")] for line in text.splitlines()]


def day(orders=ORDERS, fleet=FLEET, **others):
    return {"day.xlsx": workbook(orders=orders, vehicles=fleet, **others)}


def post(server, path, files, **choices):
    sent = [("files", (name, data)) for name, data in files.items()]
    choices["setup"] = NEW_SETUP  # the server is shared, and learns from each day
    return server.client.post(path, files=sent, data={"choices": json.dumps(choices)}).json()


def said_of(server, files, **choices):
    """Each sentence of the first screen, which must all be fit for it."""
    review = post(server, "/api/opening/review", files, **choices)
    said = [fault[part] for fault in review["faults"] for part in ("text", "problem")]
    said += [column["doubt"] or "" for table in review["tables"] for column in table["columns"]]
    return checked([*said, *review["warnings"], *review["notes"]])


def checked(sentences):
    for sentence in sentences:
        assert not NOT_FOR_USERS.search(re.sub(r"(?<!\w)'[^']*'", "", sentence)), sentence
    return "\n".join(sentences)


@pytest.mark.thorough
@pytest.mark.parametrize("role", TABLES)
def test_a_bad_cell_in_any_field_is_told_by_the_users_heading(server, role):
    names = [name for name in TABLES[role] if name not in ("id", "name", "info")]
    names += {"stores": ["sizes.crates"], "vehicles": ["limits.crates"]}.get(role, [])
    headings = {name: f"Spalte {k}" for k, name in enumerate(names)}
    key = "name" if role in ("vehicles", "products") else "id"
    settings, told = "format,2\n", ""
    for cell in BAD_CELLS:
        rows = [[key, *headings.values()], ["one", *[cell] * len(names)]]
        sheets = {"orders" if role == "stores" else "fleet" if role == "vehicles" else role: rows}
        columns = {role: [(heading, name) for name, heading in headings.items()]}
        files = day(**sheets, settings=settings)
        told += said_of(server, files, columns=columns, answers={"depot": "50.5, 6.5"})
    numeric = [
        name
        for name in names
        if name not in TABLES[role]
        or (not TABLES[role][name].is_list and TABLES[role][name].kind != "text")
    ]
    assert [name for name in numeric if f"“{headings[name]}” is 'lots'" not in told] == []
    assert "is 07:00; it must be a number" in told


def test_a_bad_setting_is_told_by_its_label(server):
    names = [name for name, field in fields.SETTINGS.items() if field.kind != "text"]
    for cell in ("lots", -1, dt.datetime(2026, 3, 10)):
        rows = [[name, cell] for name in (*names, "shelf_life", "late_penalty", "drivr", "zzz")]
        told = said_of(server, day(settings=rows))
        assert all(f"“{field_label(name)}” is " in told for name in names)


CASES = {
    "“Earliest” (09:00) is after “Deadline” (07:30)": day(
        more(ORDERS, "Earliest,Deadline", "9:00,7:30")
    ),
    "“Crates” is 'many'": day(more(ORDERS, "Crates", "1", "many"), more(FLEET, "Crates", "9")),
    "could each be “Latitude”": day(more(ORDERS, "Latitude", "50", "50")),
    "no column for “Name or id”": day("Wer,Wo,Was\na,50,6\n"),
    "“Longitude” is missing; give both": day(ORDERS + "c,50,,1\n"),
    "the two look swapped": day(ORDERS + "c,120,30,1\n"),
    "“Shop” 'a' is repeated": day(ORDERS + "a,51,6,1\n"),
    "no distances; give “X” and “Y”": day("Shop,Qty\ndepot,\na,1\n"),
    "no time lies both in its “Window”": day(more(ORDERS, "Window,Earliest", "7:00-8:00,9:00")),
    "the depot's “Due” is ignored": day(more(ORDERS, "Due", "9", "9", "9")),
    "“Times in” set to Minutes or Seconds": day(more(ORDERS, "Service", "10", "10")),
    "“Distances in” set to Metres": day(
        distances="km,depot,a,b\ndepot,0,11000,22000\na,11000,0,11000\nb,22000,11000,0\n"
    ),
    "to 'a' is 07:00": day(
        distances=[["from", "to", "km"], ["depot", "a", dt.time(7)], ["a", "b", 1]]
    ),
    "use “Cost per km” under “Details”": day(fleet="Type,Payload,Speed\nvan,40,50\n"),
    "a count column limits them": day(),
    "“Break by, hours into the duty” is missing": day(fleet=more(FLEET, "Break hours", "0.5")),
    "“Reload time” does nothing while “Max trips” is 1": day(fleet=more(FLEET, "Reload time", "1")),
    "has “Max hours” 480": day(fleet=more(FLEET, "Max hours", "480")),
    "“Demand SD” changes no plan": day(more(ORDERS, "Demand SD", "0.1", "0.1")),
    "“Pickup to” names the store itself": day(more(ORDERS, "Pickup,Pickup to", "1,b")),
    "its orders differ in their “Late penalty”": day(
        more(ORDERS + "b,50.2,6,3\n", "Order no,Late penalty", "1,1", "2,1", "3,2")
    ),
    "so give a “Min quality”": day(
        more(ORDERS, "Product", "milk", "milk"),
        products="Name,Shelf life,Decay order\nmilk,9,1\n",
    ),
    "“Until” (07:00) is not after “Start”": day(
        traffic="Start,Until,Factor\n9:00,7:00,0.5\n", settings="format,2\n"
    ),
    "choose one with “Sheet with the orders”": {
        "week.xlsx": workbook(mon=ORDERS, tue=ORDERS, vehicles=FLEET)
    },
    "name its “Encoding of the text”": {
        "a.csv": (ORDERS + "Müller,50,6,1\n").encode("cp1252"),
        "b.csv": FLEET.encode(),
    },
}


@pytest.mark.parametrize("words", CASES)
def test_each_kind_of_fault_and_warning_is_in_the_pages_words(server, words):
    assert words in said_of(server, CASES[words])


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"answers": {"depot": "a", "speed": "fast"}}, "“Average speed, km/h” is 'fast'"),
        ({"answers": {"depot": "yard"}}, "correct it in “Depot” under “Details”"),
        ({"answers": {"depot": "95.0, 200.0"}}, "“Depot” under “Details” (id 'depot'): "),
        ({"encoding": "klingon"}, "“Encoding of the text” is 'klingon'"),
        ({"sheet": "mon"}, "“Sheet with the orders” is only for workbooks"),
    ],
)
def test_a_bad_choice_is_told_by_its_control(server, choices, words):
    files = {
        "a.csv": ORDERS.replace("depot,50,6,\n", "").encode(),
        "b.csv": b"Type,Payload\nvan,9\n",
    }
    assert words in said_of(server, files, **choices)


def test_cells_are_previewed_as_a_spreadsheet_shows_them(server):
    orders = [*rows_of(ORDERS), ["c", True, dt.timedelta(hours=25), dt.time(7)]]
    (preview,) = post(server, "/api/opening/review", day(orders))["previews"]
    assert preview["rows"][-1]["cells"] == ["c", "TRUE", "25:00", "07:00"]


def test_a_json_file_is_told_by_its_own_keys(server):
    store = {"id": "a", "x": 1, "y": 1, "demand": 1, "ready": 9, "latest": 7}
    van = {"name": "van", "capacity": 4, "speed": 50}
    text = json.dumps(
        {"depot": {"id": "d", "x": 0, "y": 0}, "stores": [store], "vehicle_types": [van]}
    )
    (fault,) = post(server, "/api/opening/review", {"a.json": text.encode()})["faults"]
    assert fault["problem"].startswith("ready (9 h) is after latest (7 h)")


def test_a_vroom_file_is_told_of_no_flag(server):
    van = {"id": 1, "start": [6, 50], "steps": [{"type": "job", "id": 1}]}
    job = {"id": 1, "location": [6.1, 50], "service": 60}
    told = ""
    lunch = {"id": 1, "service": 900, "time_windows": [[900, 3600]]}
    for extra in ({}, {"max_travel_time": 60, "breaks": [lunch]}):
        text = json.dumps({"vehicles": [van | extra], "jobs": [job]})
        review = post(server, "/api/opening/review", {"a.json": text.encode()})
        told += str([review[part] for part in ("faults", "warnings", "notes")])
    assert "--" not in told and "steps are not used" in told and "has no counterpart" in told


def test_an_opened_day_keeps_the_pages_words(server):
    files = day(more(ORDERS, "Service,Crates", "10,1", "10,2"), more(FLEET, "Reload time", "1"))
    aside = {"stores": [("Crates", "ignore")]}
    opened = post(server, "/api/opening/open", files, columns=aside)
    view = server.client.get(f"/api/days/{opened['id']}").json()["day"]
    told = checked([*view["warnings"], *view["notes"]])
    assert "“Times in” set to Minutes" in told and "“Reload time” does nothing" in told


def test_files_that_do_not_open_are_refused_in_the_pages_words(server):
    refusal = post(server, "/api/opening/open", day(more(ORDERS, "Earliest", "soon")))
    assert "“Earliest” is 'soon'" in checked(refusal["faults"])
