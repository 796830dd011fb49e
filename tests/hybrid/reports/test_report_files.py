import html
from dataclasses import replace

import openpyxl
import pytest

from hybrid.findings import Unserved
from hybrid.reports import report_files
from instances import InputError, load_plan

SUFFIXES = [".json", ".csv", ".xlsx", ".html", ".png", ".svg", ".geojson", ".sol"]


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("case", ["partial", "impossible", "empty", "idle", "short"])
def test_every_report_is_written_for_an_unusual_result(request, tmp_path, case, suffix):
    path = tmp_path / f"plan{suffix.upper()}"
    request.getfixturevalue(case).save(path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.stat().st_size > 0


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".sol"])
@pytest.mark.parametrize("case", ["paper", "awkward", "partial", "empty"])
def test_a_saved_plan_reads_back(request, tmp_path, case, suffix):
    result = request.getfixturevalue(case)
    result.save(path := tmp_path / f"plan{suffix}")
    assert load_plan(path, result.instance) == result.plan


@pytest.mark.parametrize(
    ("name", "cause"),
    [("plan.pdf", "use one of .json"), ("plan.geojson", "coordinates"), ("no/plan.csv", "folder")],
)
def test_what_cannot_be_written_is_known_in_advance(paper, tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        report_files.check_output(tmp_path / name, paper.instance)


def test_a_failed_report_leaves_the_old_file(paper, awkward, tmp_path):
    paper.save(path := tmp_path / "plan.csv")
    before = path.read_bytes()
    with pytest.raises(KeyError):
        replace(paper, pricing=awkward.pricing).save(path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == before


def text_of(result, path):
    result.save(path)
    if path.suffix != ".xlsx":
        return html.unescape(path.read_text("utf-8"))
    return str([list(sheet.values) for sheet in openpyxl.load_workbook(path)])


@pytest.mark.quick_every(2)
@pytest.mark.parametrize("suffix", [each for each in SUFFIXES if each != ".png"])
def test_every_file_names_what_is_broken_and_what_is_left_out(late, tmp_path, suffix):
    text = text_of(late, tmp_path / f"plan{suffix}")
    assert "'tardy' is served at" in text and "forgotten" in text
    left = replace(late.pricing, violations=())
    left = replace(late, pricing=left, unserved=(Unserved("forgotten", "no room"),))
    text = text_of(left, tmp_path / f"plan{suffix}")
    assert "no room" in text or "Not served: forgotten" in text


def test_a_stop_after_its_latest_is_nowhere_on_time(late, tmp_path):
    page = text_of(late, tmp_path / "plan.html")
    assert '<i class="start" style' not in page and '<i class="late" style' in page
    assert 'path class="too-late"' in page and "30 min late" in page
    assert "After the latest time: tardy" in text_of(late, tmp_path / "plan.svg")
    assert '"late": 0.5' in text_of(late, tmp_path / "plan.geojson")
    assert late.to_frame()["late"].tolist() == [0.5]


def test_a_run_sheet_gives_no_skip_cost_away(day, tmp_path):
    assert "cost" not in text_of(day, tmp_path / "plan.csv")


@pytest.mark.parametrize("suffix", [".html", ".csv", ".xlsx", ".sol"])
def test_the_files_of_a_day_under_way_say_what_failed_and_is_at_risk(under_way, tmp_path, suffix):
    text = text_of(under_way, tmp_path / f"plan{suffix}").lower()
    assert "failed" in text and "at risk" in text
