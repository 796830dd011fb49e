"""Do a study's jobs on local processes or on a Dask cluster, and save each run as it ends."""

from hybrid.studies.runs.job import GaJob, Job, Run, failures
from hybrid.studies.runs.runner import Runner, Tally, open_runner

__all__ = ["GaJob", "Job", "Run", "Runner", "Tally", "failures", "open_runner"]
