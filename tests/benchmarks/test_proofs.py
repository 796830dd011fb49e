from dataclasses import replace

from benchmarks.common import cases
from benchmarks.proofs import Runs
from instances import generate


def test_files_of_one_name_in_two_families_do_not_share_a_saved_run(tmp_path, monkeypatch):
    one = cases("perishable")[0]
    other = replace(one, family="golden")
    monkeypatch.setattr(type(one), "load", lambda case: generate(3, seed=len(case.family)))
    runs = Runs(tmp_path / "runs.jsonl")
    assert runs.of_case(one, "exact", 30).cost != runs.of_case(other, "exact", 30).cost
