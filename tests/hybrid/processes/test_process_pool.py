import os
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from hybrid.processes.process_parent import WorkLost
from hybrid.processes.process_pool import ProcessPool

SCRIPT = """
from contextlib import closing
from hybrid.processes.process_pool import ProcessPool

class Own:
    def twin(self):
        return Own()

if {guard}:
    with closing(ProcessPool(1, imports_script=True)) as pool:
        job = pool.submit(Own().twin)
        print(job.exception() or type(job.result()) is Own)
"""


def test_slow_work_keeps_no_other_waiting():
    with closing(ProcessPool(2, start_after=0.05)) as pool:
        slow = pool.submit(time.sleep, 600)
        assert pool.submit(abs, -1).result() == 1 and not slow.done()
    assert "stopped" in str(slow.exception())


def test_short_jobs_share_one_process_until_it_is_killed_for_taking_too_long():
    with closing(ProcessPool(3, start_after=600)) as pool:
        (pid,) = {job.result() for job in [pool.submit(os.getpid) for _ in range(6)]}
        with pytest.raises(WorkLost, match="did not stop in time"):
            pool.submit_within(0.05, partial(time.sleep, 600)).result()
        assert pool.submit(os.getpid).result() != pid


@pytest.mark.parametrize("guard", ["__name__ == '__main__'", "True"], ids=["guarded", "unguarded"])
def test_a_job_may_be_defined_in_the_script_that_starts_the_pool(tmp_path, guard):
    (script := tmp_path / "study.py").write_text(SCRIPT.format(guard=guard))
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])}
    ran = subprocess.run([sys.executable, script], env=environment, capture_output=True, text=True)
    assert ran.stdout == "True\n", ran.stderr
    assert ("put it under" in ran.stderr) == (guard == "True")
