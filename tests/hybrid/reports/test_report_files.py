from dataclasses import replace

import pytest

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
