import pytest


def stores(delimiter, x, *demands):
    rows = [["id", "x", "y", "demand"], ["depot", "0", "0", ""]]
    rows += [[f"s{k}", x, "1", demand] for k, demand in enumerate(demands)]
    return "".join(delimiter.join(f'"{cell}"' for cell in row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("table", "first_demand"),
    [
        (stores(",", "1", "1.234"), 1.234),
        (stores(";", "1", "1,234"), 1.234),
        (stores(";", "1", "1.234", "2.5"), 1.234),
        (stores(";", "1", "1.234", "2,5"), 1234),
        (stores(";", "0,5", "1.234"), 1234),
        (stores(",", "0.5", "1,234"), 1234),
        (stores(",", "1", "1,200", "900"), 1200),
        (stores(";", "1", "1.200", "900"), 1200),
    ],
)
def test_other_numbers_tell_the_decimal_mark(table, first_demand, read):
    instance = read(table)
    assert instance.stores[0].demand == first_demand
    assert any("is read as" in note for note in instance.notes) == (first_demand > 1000)


@pytest.mark.parametrize(
    "table",
    [
        stores(",", "1", "1,234"),
        stores(";", "1", "1.234"),
        stores(";", "0.5", "1,234"),
        stores(";", "1", "1,234", "1.234"),
        stores(";", "1", "1,234", "2.5", "3,5"),
    ],
)
def test_where_nothing_tells_the_value_is_refused(table, read, refusal):
    assert "may mean 1234 or 1.234" in refusal(read, table)
