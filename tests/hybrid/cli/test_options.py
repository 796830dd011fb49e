import inspect

import pytest

from hybrid import solve
from hybrid.cli.options import DayUnderWay, Solving, parse_pairs, parse_solver_options
from hybrid.cli.reading_options import Reading
from instances import InputError


def test_the_options_mirror_solve_and_its_defaults():
    parameters = inspect.signature(solve).parameters
    defaults = {name: parameter.default for name, parameter in parameters.items()}
    del defaults["instance"], defaults["on_progress"], defaults["terms"]  # these are no text
    assert Solving().keywords() | DayUnderWay().keywords() == defaults | {"solver_options": {}}


def test_only_given_reading_options_are_passed_on():
    reading = Reading(set=["latest = 5"], columns=["id=No.,demand=a=b", "due=By"], first=0)
    columns = {"id": "No.", "demand": "a=b", "due": "By"}
    assert reading.keywords() == {"set": {"latest": "5"}, "columns": columns, "first": 0}


def test_several_columns_may_be_ignored():
    columns = Reading(columns=["ignore=A,demand=Weight, net", "ignore=B"]).keywords()["columns"]
    assert columns == {"demand": "Weight, net", "ignore": ["A", "B"]}


def test_no_output_replaces_a_table_or_a_map():
    reading = Reading(depot="d.csv", durations="t.csv", roads="m.pbf")
    assert set(map(str, reading.files("a.csv"))) == {"a.csv", "d.csv", "t.csv", "m.pbf"}


@pytest.mark.parametrize(
    ("pairs", "cause"),
    [(["latest"], "KEY=VALUE"), (["=5"], "KEY=VALUE"), (["a=1", "a=2"], "twice")],
)
def test_bad_pairs_are_refused(pairs, cause):
    with pytest.raises(InputError, match=f"--set: .*{cause}"):
        parse_pairs("--set", pairs)


def test_solver_options_get_their_types():
    options = parse_solver_options(["a=1", "b=1e-3", "c=True", "d=off"])
    assert options == {"a": 1, "b": 0.001, "c": True, "d": "off"}
    assert [type(value) for value in options.values()] == [int, float, bool, str]
