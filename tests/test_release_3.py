"""What release 3 promised: its programs still run. `samples/README.md` lists its files' tests."""

import pytest

from tests.test_release_1 import run_sample


@pytest.mark.thorough
def test_its_program_runs(tmp_path):
    ran = run_sample("program_3.py", tmp_path)
    assert (ran.returncode, ran.stdout) == (0, "release 3's program ran\n"), ran.stderr
