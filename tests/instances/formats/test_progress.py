import pandas as pd
import pytest

from instances import InputError
from instances.formats.progress import read_progress, read_time
from instances.problem.past import Report


def read(tmp_path, text):
    (tmp_path / "done.csv").write_text(text)
    return read_progress(tmp_path / "done.csv", "ab")


@pytest.mark.parametrize(
    "text",
    [
        "id,done\na,2026-03-02 07:30:00\nb,\n",
        "id,done\na,2026-03-02T07:30\n",
        "id,done,status\na,7:30,Done\nb,,pending\n",
    ],
)
def test_a_tracker_s_table_is_read(tmp_path, text):
    assert read(tmp_path, text) == [Report("a", 7.5)]


def test_a_frame_may_list_the_stops_still_to_come():
    frame = pd.DataFrame({"id": ["a", "b"], "done": pd.to_datetime(["2026-03-02 07:30", None])})
    assert read_progress(frame, "ab") == [Report("a", 7.5)]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("id,done,result\na,7:30,failed\n", "under the heading 'outcome'"),
        ("id,done,outcome\na,,failed\n", "done is missing"),
        ("id,done\na,2026-03-02 23:30\nb,2026-03-03 00:30\n", "must be a time"),
        ("id,done\na,2026-03-02T07:30Z\n", "must be a time"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        read(tmp_path, text)


def test_a_clock_time_with_a_point_is_never_taken_for_decimal_hours(write, refusal):
    assert "write a time of day as 9:40" in refusal(read_time, "9.40", "now")
    table = write("done.csv", "id,done\na,8.15\nb,9.30\n")
    assert "write a time of day as 8:15" in refusal(read_progress, table, "ab")
    assert [read_time(hours, "now") for hours in ("9.4", "9.25", "9.50", 9.3)] == [
        9.4,
        9.25,
        9.5,
        9.3,
    ]
