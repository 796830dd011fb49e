import pytest

from hybrid.server.desk.fault_changes import fault_changes


@pytest.mark.parametrize(
    ("fault", "worse", "better"),
    [
        ("route 1: store 's7' is served at {}; the latest is 09:00", "10:05", "09:50"),
        ("route 2: store '12' gets quality {}; the least is 0.9", "0.7", "0.85"),
        ("route 3: trip 2: load {} is over the capacity 30 of type '7.5 t'", "100", "31.5"),
        ("{} routes use type 'van'; its count is 2", "4", "3"),
    ],
)
def test_a_fault_is_lessened_when_it_comes_nearer_its_limit(fault, worse, better):
    worse, better = [fault.format(worse)], [fault.format(better)]
    assert fault_changes(worse, better) == ([], better)
    assert fault_changes(better, worse) == (worse, [])
    assert fault_changes(worse, worse) == ([], [])


def test_the_same_fault_of_another_store_or_route_is_new():
    late = "route {}: store '{}' is served at {}; the latest is 09:00".format
    after = [late(2, "s1", "09:10"), late(1, "s2", "09:10")]
    assert fault_changes([late(1, "s1", "10:00")], after).added == after
