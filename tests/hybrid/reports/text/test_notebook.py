from xml.etree import ElementTree


def test_a_result_shows_as_a_table_with_names_as_typed(awkward):
    rows = ElementTree.fromstring(awkward._repr_html_()).findall(".//tr")
    assert len(rows) == 3
    assert rows[1][2].text == "<b>x</b> → =1+1 → [red] → $a_b$"


def test_without_a_plan_it_shows_the_reasons(impossible):
    shown = ElementTree.fromstring(impossible._repr_html_())
    assert shown[-1].text == impossible.reasons[0]


def test_format_2_has_a_row_for_each_trip(day):
    html = day._repr_html_()
    assert html.count("<tr>") == 5
    for words in ("30/40, 2.5/3 m3", "09:00", "leave north", "break at 08:06", "farm: skipped"):
        assert words in html


def test_the_extensions_add_loads_risk_and_a_table_of_products(cargo):
    trips, products = ElementTree.fromstring(cargo._repr_html_()).findall("table")
    first = " ".join(trips[1].itertext())
    assert "fits 88.5%" in first and "bakery[26], Café[6], dairy[30]" in first
    assert [row[0].text for row in products[1:]] == ["milk", "salad", "tins"]
