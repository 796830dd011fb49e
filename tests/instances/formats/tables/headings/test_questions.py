import pickle
import shlex

import pytest
from openpyxl import Workbook

from instances import load
from instances.formats.tables.headings.column_report import recording
from instances.formats.tables.headings.questions import UnreadColumns

STORES = "id,x,y,demand,{}\ndepot,0,0,,\na,1,1,3,{}\n"
PLAIN = "id,x,y,demand\ndepot,0,0,\na,1,1,3\n"
FLEET = "name,capacity,speed,{}\nvan,2000,50,{}\n"


def orders(heading, cells):
    rows = (f's{k},1,{k},3,"{cell}"\n' for k, cell in enumerate(cells.split("|")))
    return f"id,x,y,demand,{heading}\ndepot,0,0,,\n" + "".join(rows)


def asked(read, *tables, **options):
    """The suggestion for each question, by the column's name."""
    with recording() as report:
        read(*tables, **options)
    columns = [column for table in report.as_dict()["tables"] for column in table["columns"]]
    return {column["called"]: column["suggestion"] for column in columns if column["question"]}


@pytest.mark.parametrize(
    "cells",
    [
        "2|3|12",
        "1200|1500|2400",
        "28800|36000|43200",
        "9:30||",
        "9:00-11:00|8:00-12:00",
        "0800-1200|0900-1300",
        "2026-03-10|2026-03-10",
        "20260310|20260311|20260312",
        "20260310T070000",
        "tak|nie|nie",
        "はい|いいえ",
        "x|||",
        "pon|wt|śr|czw|pt",
        "ti;pe|ma;ke;pe",
        "solo furgone piccolo|||",
        "2-4 °C|-18 °C|0-2 °C",
        "do 12 godz|do 9 godz|do 14 godz|do 10 godz",
        "in the morning, 7:00 or so|not before 9:30 on any day",
        "#N/A",
        "12345|71234|40007",
        "dalle 13 alle 15||dalle 12 alle 16",
        "só caminhão com dois eixos||só caminhão com dois eixos",
        "Jean Paul|Ali Ben|Luc Roy|Jean Paul|Ali Ben",
    ],
)
def test_what_may_be_a_rule_is_a_question_under_any_heading(cells, read):
    assert asked(read, orders("Qwxz", cells)) == {"Qwxz": None}


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Qwxz", "Anna Nowak|Jan Kowalski|Ewa Lis"),
        ("Qwxz", "ul. Długa 5, Kraków|Rynek 12, Kraków|ul. Polna 3a, Kraków"),
        ("Qwxz", "+48 12 345 67 89|0241 5510024|(030) 1234-5678"),
        ("Qwxz", "52064|52070|52064"),
        ("Qwxz", "ring twice||use the back door|the key is under the mat"),
        ("Qwxz", "||"),
        ("City", "Aachen|Aachen|Würselen"),
        ("PLZ", "1010|1020"),
        ("Notes", "ring before 7:00"),
    ],
)
def test_plain_text_for_the_driver_is_none(heading, cells, read):
    assert read(orders(heading, cells)).warnings == ()


def test_a_table_has_one_warning_whose_option_answers_it(read):
    fleet = FLEET.format("Colour,Zorb's height,Colour,", "dark green,3.4,red,7")
    (warning,) = pickle.loads(pickle.dumps(read(PLAIN, fleet))).warnings
    assert isinstance(warning, UnreadColumns)
    assert "'Colour' (dark green), " in warning and "'Colour#2' (red), '#G' (7)" in warning
    answer = shlex.split(warning.rpartition("--columns")[2])
    assert read(PLAIN, fleet, columns=answer).warnings == ()


@pytest.mark.parametrize("answer", ["ignore", "info"])
@pytest.mark.parametrize("role", ["vehicles", "depots", "products"])
def test_each_unread_column_of_another_table_is_asked_once(role, answer, read, write):
    own = {"vehicles": "name,capacity,speed|van,9,50", "depots": "id,x,y|yard,0,0"}
    own["products"] = "name,decay_rate|milk,0.1"
    own[role] = own[role].replace("|", ",Notes|") + ",ask Anna at the gate"
    paths = {name: write(f"stores-{name}.csv", own[name].replace("|", "\n")) for name in own}
    tables = "id,x,y,milk\na,1,1,3\n", paths["vehicles"].read_text()
    assert asked(read, *tables) == {"Notes": None}
    assert read(*tables, columns=f"{role}:{answer}=Notes").warnings == ()


def test_a_repeated_heading_is_chosen_by_its_count(read):
    stores = "id,x,y,demand,Tid,Tid 2,Tid\ndepot,0,0,,,,\na,1,1,3,7:00,8:00,9:00\n"
    (store,) = read(stores, columns="ready=Tid,due=Tid 2,latest=Tid#2").stores
    assert (store.ready, store.due, store.latest) == (7, 8, 9)
    assert read(stores, columns="ignore=Tid,latest=Tid#2").stores[0].latest == 9
    assert asked(read, stores, columns="ignore=Tid") == {"Tid 2": None}


def test_only_a_sure_field_is_suggested(read):
    fleet = FLEET.format("Zorb per km,Max zorb (m),Zorb rate,max_stps", "2.5,3.4,36,9")
    assert [*asked(read, PLAIN, fleet).values()] == [None, None, None, "max_stops"]
    assert asked(read, PLAIN, FLEET.format("Own Vehicles", 2)) == {"Own Vehicles": "count"}
    tables = "Carga,id,x,y,Peso dos Itens\n12,a,1,1,700\n", "name,Capacity (kg),speed\nv,900,40\n"
    assert asked(read, *tables, depot="0.0,0.0") == {"Peso dos Itens": "demand"}


def test_text_is_kept_as_info_and_changes_nothing(read):
    stores = "id,x,y,demand,Address,Phone,Zip,Notes\ndepot,0,0,,Yard 1,,,\n"
    instance = read(stores + f"a,1,1,3,12-14 Mill Lane,030-12345,01067,{'x' * 2000}\n")
    assert (instance, instance.format, instance.warnings) == (read(PLAIN), 1, ())
    assert instance.depot.info == {"Address": "Yard 1"}
    assert instance.stores[0].info == {
        "Address": "12-14 Mill Lane",
        "Phone": "030-12345",
        "Zip": "01067",
        "Notes": "x" * 1000,
    }


def test_a_formulas_error_is_left_out_of_info(read):
    assert read(STORES.format("Notes", "#N/A")).stores[0].info == {}


@pytest.mark.parametrize(
    ("heading", "cells", "words"),
    [
        ("Service (days)", (0.01, 0.01), "'days' is not converted"),
        ("Window end", ("9.15", "9.45"), "9.15 is read as decimal hours"),
    ],
)
def test_cells_that_would_be_misunderstood(heading, cells, words, read):
    (warning,) = read((STORES + "b,2,2,1,{}\n").format(heading, *cells)).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("Max driving time (h)", "8", "also counts service and waiting"),
        ("Cost per km (cents),hire_cost", "80,50", "give all costs in one unit"),
    ],
)
def test_fleet_columns_that_would_be_misunderstood(heading, cell, words, read):
    (warning,) = read(PLAIN, FLEET.format(heading, cell)).warnings
    assert words in warning


def test_a_window_of_failed_formulas_is_no_mere_text(read, refusal):
    assert "cell E3" in refusal(read, STORES.format("Window end", "#N/A"))
    assert "'Deliver by' is ignored" in read(STORES.format("Deliver by", "#N/A")).warnings[0]


def test_a_depots_capacity_is_warned_of(read, write):
    depot = write("depots.csv", "DC name,DC x,DC y,Capacity (kg)\nyard,5,6,10\n")
    instance = read("id,x,y,demand\na,1,1,3\n", depot=depot)
    assert (instance.depot.x, instance.depot.y) == (5, 6)
    assert "'Capacity (kg)' (10)" in instance.warnings[0]


def test_tables_of_legs_that_would_be_misunderstood(read, write):
    legs = "from,to,km,ETA (min)\ndepot,a,5,9\n"
    assert "'ETA (min)' is ignored" in read(PLAIN, km=legs).warnings[0]
    miles = write("miles.csv", "depot,a\n0,5\n5,0\n")
    options = {"vehicles": write("fleet.csv", FLEET.format("hire_cost", 1)), "distances": miles}
    assert "--distance-unit mi" in load(write("stores.csv", PLAIN), **options).warnings[0]
    assert load(write("stores.csv", PLAIN), distance_unit="mi", **options).warnings == ()


def test_a_sheet_of_rules_is_warned_of(tmp_path):
    book = Workbook()
    sheets = {"orders": PLAIN, "fleet": FLEET.format("hire_cost", 1), "Okna": "id\na"}
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split():
            sheet.append(line.split(","))
    book.save(path := tmp_path / "day.xlsx")
    (warning,) = load(path).warnings
    assert "sheet 'Okna' is ignored" in warning
    assert load(path, columns="ignore=Okna").warnings == ()


def test_costs_that_are_all_zero_are_kept_and_warned_of(write):
    stores, fleet = write("stores.csv", PLAIN), write("fleet.csv", FLEET.format("cost_per_km", 0))
    free = load(stores, vehicles=fleet)
    assert free.vehicle_types[0].cost_per_km == 0
    assert "any valid plan is optimal" in free.warnings[0]
    assert load(stores, vehicles=fleet, set={"driver_cost": 5}).warnings == ()


def test_orders_for_two_spellings_of_a_shop_are_warned_of(read):
    instance = read("Order no,Customer,x,y,demand\n,depot,0,0,\n1,Quay,1,1,3\n2,QUAY,1,1,4\n")
    assert "'Quay' and 'QUAY' count as two stores" in instance.warnings[0]


def test_a_radius_is_no_length_of_a_route(read):
    instance = read(STORES.format("Notes", "ring"), FLEET.format("Radius (km)", 8))
    assert "max_km" not in instance.rules and "'Radius (km)' is ignored" in instance.warnings[0]


def test_an_access_code_is_for_the_driver(read):
    (store,) = read("Recipient name,x,y,demand,Access code\ndepot,0,0,,\nMill,1,1,3,4711\n").stores
    assert (store.id, dict(store.info)) == ("Mill", {"Access code": "4711"})
