import pytest

from instances import load
from instances.cases.example import example
from instances.cases.template import save_template

OWN = (
    "id,demand,ready,latest,lat,lon\ndepot,,5:00,18:00,53.8,-1.55\nPub,30,14:00,16:00,53.83,-1.5\n"
)


@pytest.fixture
def day(tmp_path):
    save_template(path := tmp_path / "leeds.csv")
    return path


def test_the_example_keeps_its_settings(day):
    assert (load(day), load(day).warnings) == (example(), ())


def test_untouched_settings_do_not_come_along_to_another_day(day):
    day.write_text(OWN)
    own = load(day)
    assert (own.name, own.driver_cost, own.product.min_quality) == ("leeds", 0, 0)
    assert "are left out: name 'dairy', late_penalty 0.15, driver_cost 80" in own.warnings[0]


def test_where_some_were_changed_the_others_count_and_are_named(day):
    day.write_text(OWN)
    settings = day.with_name("leeds-settings.csv")
    settings.write_bytes(settings.read_bytes().replace(b"driver_cost,80", b"driver_cost,95"))
    own = load(day)
    assert (own.driver_cost, own.product.min_quality) == (95, 0.85)
    assert "min_quality 0.85" in own.warnings[0]
    assert "driver_cost" not in own.warnings[0]
