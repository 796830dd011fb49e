"""Studies: many solves in, tables and a figure out.

A study lists its jobs, has a `Runner` do them, and returns a `Report`. The module
`hybrid.studies.paper` holds those that regenerate the paper's results.
"""

from hybrid.studies.batch import batch
from hybrid.studies.report import Report
from hybrid.studies.runs import Runner, open_runner
from hybrid.studies.sweep import sweep

__all__ = ["Report", "Runner", "batch", "open_runner", "sweep"]
