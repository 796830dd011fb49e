import math

import pytest

from instances import Plan, Route, load, price, save

STORES = "id,demand\ndepot,\na,4\nb,3\n"
MINUTES = ",depot,a,b\ndepot,0,9,11\na,10,0,4\nb,12,closed,0\n"


@pytest.fixture
def timed(read, write):
    def load_timed(fleet="name,capacity,cost_per_hour\nvan,20,30\n", stores=STORES, **options):
        durations = write("times.csv", MINUTES)
        return read(stores, fleet, durations=durations, time_unit="min", **options)

    return load_timed


def test_the_cost_rests_on_the_durations(timed):
    instance = timed()
    assert price(instance, Plan((Route("van", ("a", "b")),))).cost == pytest.approx(25 / 2)
    assert instance.km[2, 1] == math.inf and not instance.has_km
    assert "any km that are shown are estimates" in instance.warnings[-1]


@pytest.mark.parametrize("field", ["cost_per_km", "max_km"])
def test_nothing_may_rest_on_km(field, timed, refusal):
    fleet = f"name,capacity,{field}\nvan,20,2\n"
    assert f"row 2: {field} needs distances" in refusal(timed, fleet)
    assert f"{field} needs distances" in refusal(timed, set={field: 2})
    assert timed(fleet, "id,demand,x,y\ndepot,,0,0\na,4,3,4\nb,3,1,1\n").km[0, 1] == 5


def test_without_costs_an_hour_costs_1(timed):
    (van,) = timed("name,capacity\nvan,20\n", set={}).vehicle_types
    assert (van.cost_per_hour, van.cost_per_km) == (1, 0)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_no_estimate_is_saved_as_a_distance(suffix, timed, tmp_path):
    again = load(save(timed(), tmp_path / f"day{suffix}")[0])
    assert again == timed() and again.distances is None
