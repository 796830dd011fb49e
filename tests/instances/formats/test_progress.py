import pandas as pd
import pytest

from instances import InputError
from instances.formats.progress import read_progress
from instances.formats.time_of_day import read_time
from instances.problem.past import Report


def read(tmp_path, text):
    (tmp_path / "done.csv").write_text(text)
    return read_progress(tmp_path / "done.csv", "ab")[0]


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
    assert read_progress(frame, "ab")[0] == [Report("a", 7.5)]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("id,done,result\na,7:30,failed\n", "under the heading 'outcome'"),
        ("id,done,outcome\na,,failed\n", "done is missing"),
        ("id,done\na,2026-03-02T07:30Z\n", "must be a time"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("id,done\na,8.15\nb,9.30\n", [8.25, 9.5]),
        ("id;done\na;8,15\nb;9,30\n", [8.25, 9.5]),
        ("id,done\na,0815\nb,0930\n", [8.25, 9.5]),
        ("id,done\na,8.25\nb,9.5\n", [8.25, 9.5]),
        ("id,done (min)\na,495\nb,570\n", [8.25, 9.5]),
        ("id,done\na,2026-03-02 23:30\nb,2026-03-03 00:30\n", [23.5, 24.5]),
    ],
)
def test_times_are_read_as_in_any_table(tmp_path, text, hours):
    assert [report.done for report in read(tmp_path, text)] == hours


def test_the_time_of_day_may_have_a_point_for_its_colon():
    times = [read_time(raw, "now") for raw in ("9.30", "9.4", "9.25", "9.50", 9.3)]
    assert times == [9.5, 9.4, 9.25, 9.5, 9.3]
