import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from instances import InputError
from instances.formats.json_text import parse_json
from instances.formats.source import Source


def parsed(text):
    return parse_json(Source(Path("day.json"), text.encode()))


@pytest.mark.thorough
@given(st.lists(st.floats() | st.integers() | st.text(), max_size=20))
def test_what_python_writes_is_read_back_exactly(values):
    text = json.dumps(values)
    assert json.dumps(parsed(text)) == text


@pytest.mark.parametrize(
    "value",
    ["-0", "-0.0", "1E2", "1e400", "1e-400", "9007199254740993.0", "9" * 400, r'"\ud800"', '"é"'],
    ids=lambda value: value[:20],
)
def test_odd_values_mean_what_they_mean_to_python(value):
    assert repr(parsed(f"[{value}]")) == repr(json.loads(f"[{value}]"))


@pytest.mark.parametrize("key", ["due", r"d\u0075e"])
def test_a_repeated_key_is_refused_by_name_at_any_depth(key):
    with pytest.raises(InputError, match=r"due.* is repeated"):
        parsed(f'{{"stores": [{{"due": 1, "{key}": 2}}]}}')


@pytest.mark.parametrize("text", ["[1,]", "[01]", "[1] 2", '{"a": 1', '["a\tb"]', "[.5]", "[+1]"])
def test_a_fault_is_refused_with_its_place(text):
    with pytest.raises(InputError, match=r"day.json, line 1, column \d+: not valid JSON"):
        parsed(text)
