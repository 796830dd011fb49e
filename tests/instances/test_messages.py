"""Faults as records, and as the strings that programs have always had."""

import ast
import datetime as dt
import json
import pickle
import re
from pathlib import Path

import pytest

import instances
from instances import InputError, load
from instances.errors import shown
from instances.messages import Cell, Fault, FieldName, Option, advice, reworded, say

FILES = {
    "a.csv": b"id,x,y,demand,Earliest\ndepot,0,0,,\n{a},3,4,1,soon\n",
    "b.csv": b"name,capacity,speed\nvan,4,50\n",
}


def shout(term):
    """A front end that has no `--start`."""
    return None if term == "--start" else term.upper()


def the_error():
    with pytest.raises(InputError) as raised:
        load("a.csv", vehicles="b.csv", files=FILES)
    return raised.value


def test_a_fault_is_a_record_and_reads_as_one_sentence():
    error = the_error()
    (fault,) = error.faults
    assert fault.where == "a.csv, row 3, column 'Earliest' (id '{a}')"
    assert (fault.what, fault.remedy) == (
        "ready is 'soon'",
        "it must be a time such as 8.5 or 8:30",
    )
    assert (fault.cell, fault.record_id) == (Cell("a.csv", None, 3, 4), "{a}")
    assert str(error) == fault == f"{fault.where}: {fault.what}; {fault.remedy}"
    assert json.loads(json.dumps(error.faults)) == [fault]


def test_a_fault_keeps_its_terms_in_another_process():
    (fault,) = pickle.loads(pickle.dumps(the_error())).faults
    assert "READY is 'soon'" in reworded(fault, shout) and fault.cell.column == 4
    option = pickle.loads(pickle.dumps(Option("--set speed=40", "speed")))
    assert (option, option.name, option.fields) == ("--set speed=40", "set", ("speed",))


def test_only_terms_are_reworded_and_never_the_users_text():
    message = say("{ready} is {} for {}; see {:.1f}", "ready --start {}", FieldName("sizes.m3"), 2)
    assert message == "ready is ready --start {} for sizes.m3; see 2.0"
    assert reworded(message, shout) == "READY is ready --start {} for SIZES.M3; see 2.0"


def test_advice_on_an_option_that_a_front_end_lacks_is_left_out():
    start, depot = Option("--start"), Option("--depot")
    assert reworded(Fault("a", "bad", say("use {}", start)), shout) == "a: bad"
    remedy = say("use {}{}", depot, advice(", or {}", start))
    assert Fault("a", "bad", remedy) == "a: bad; use --depot, or --start"
    assert reworded(Fault("a", "bad", remedy), shout) == "a: bad; use --DEPOT"
    assert reworded(say("{} is wrong", start), shout) == "start is wrong"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (dt.time(7), "07:00"),
        (dt.time(7, 0, 30), "07:00:30"),
        (dt.timedelta(hours=25, minutes=30), "25:30"),
        (dt.timedelta(minutes=-10), "-00:10"),
        (dt.datetime(2026, 3, 10, 7), "2026-03-10 07:00"),
        (dt.datetime(2026, 3, 10), "2026-03-10"),
        (dt.date(2026, 3, 10), "2026-03-10"),
    ],
)
def test_a_time_is_shown_as_on_a_clock(value, text):
    assert shown(value) == text


@pytest.mark.parametrize(
    ("value", "typed", "in_cell"),
    [
        (True, "True", "TRUE"),
        (float("inf"), "inf", "unlimited"),
        (((12, 14), (16, 17)), "((12, 14), (16, 17))", "12-14; 16-17"),
        ({"m3": -1.0}, "{'m3': -1.0}", "m3: -1"),
    ],
)
def test_a_value_is_known_as_a_program_and_as_a_cell_writes_it(value, typed, in_cell):
    assert (shown(value), shown(value).in_cell) == (typed, in_cell)


def test_every_flag_in_a_message_is_an_option():
    """A flag in plain text would reach the page as it is."""
    bare = []
    for path in Path(instances.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        typed = [
            n for n in nodes if isinstance(n, ast.Call) and getattr(n.func, "id", "") == "Option"
        ]
        allowed = {inner for call in typed for inner in ast.walk(call)}
        allowed |= {node.value for node in nodes if isinstance(node, ast.Expr)}  # docstrings
        texts = (n.value for n in nodes if isinstance(n, ast.Constant) and n not in allowed)
        bare += [f"{path.name}: {text}" for text in texts if re.search("--[a-z]", str(text))]
    assert bare == []
