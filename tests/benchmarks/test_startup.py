import sys
from pathlib import Path

import pytest

from benchmarks import startup


@pytest.fixture
def other(tmp_path):
    """A checkout whose command only says that it is the other one."""
    (package := tmp_path / "older" / "hybrid").mkdir(parents=True)
    (package / "__init__.py").touch()
    (package / "__main__.py").write_text("import sys; print('other', *sys.argv[1:])")
    return package.parent


def test_another_checkout_runs_its_own_code_and_is_left_as_it_was(other, tmp_path):
    before = set(other.rglob("*"))
    assert startup._runner(other, tmp_path / "caches")().output == "other run original\n"
    assert set(other.rglob("*")) == before


def test_checkouts_take_turns_after_a_run_that_does_not_count(other, monkeypatch, capsys):
    folders = []

    def timed(*_, cwd, env):
        folders.append(cwd)
        return startup.Timed(60 if len(folders) <= 2 else 2 if cwd == other else 1, "", "")

    monkeypatch.setattr(startup, "_time", timed)
    monkeypatch.setattr(sys, "argv", ["startup", "--beside", str(other), "--rounds", "2"])
    startup.main()
    ours, shown = Path(startup.__file__).resolve().parents[1], capsys.readouterr().out
    assert folders == [ours, other, other, ours, ours, other]
    assert "| older | 2.000 s | 2.000 s | 2.000 s |" in shown and "is 0.50" in shown
