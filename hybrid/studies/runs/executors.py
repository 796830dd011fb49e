"""Where jobs run. Local processes and a Dask cluster both come as a standard `Executor`."""

from concurrent.futures import Executor
from contextlib import AbstractContextManager, closing

from hybrid.processes.process_pool import ProcessPool
from hybrid.studies.runs.cluster import open_cluster
from instances import InputError


def open_executor(workers: int, scheduler: str | None) -> AbstractContextManager[Executor]:
    """So many local processes, or the cluster at this address. Leaving it ends their jobs."""
    if scheduler is not None:
        return open_cluster(scheduler)
    if workers < 1:
        raise InputError(f"--workers is {workers}; it must be at least 1")
    return closing(ProcessPool(workers, imports_script=True))
