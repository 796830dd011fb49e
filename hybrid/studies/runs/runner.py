"""The one path that every study's jobs take, wherever they run."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from hvrp_exact.solvers import Solver, require
from hybrid.processes.process_parent import WorkLost
from hybrid.studies.runs.archive import Archive
from hybrid.studies.runs.cluster import Cluster
from hybrid.studies.runs.executors import open_executor
from hybrid.studies.runs.job import Job, Run
from instances import InputError


@dataclass
class Tally:
    """How many runs a study has asked for so far, and what has become of them."""

    total: int = 0
    done: int = 0
    resumed: int = 0
    failed: int = 0


class Runner:
    """Does jobs on an executor. `on_run` hears of each run as it ends."""

    def __init__(
        self,
        executor: Executor,
        archive: Archive,
        on_run: Callable[[Run, Tally], None] | None = None,
    ) -> None:
        self._executor, self._archive, self._on_run = executor, archive, on_run
        self.tally = Tally()

    def require(self, solver: Solver, *, nonlinear: bool = False) -> None:
        """Raise `InputError` unless the solver works where the jobs run, which may not be here."""
        check = partial(require, solver, nonlinear=nonlinear)
        if isinstance(self._executor, Cluster):
            self._executor.check_workers(check)
        else:
            check()

    def run(self, jobs: Sequence[Job]) -> list[Run]:
        """A run for each job, in order: the saved one if there is one, else a new one.

        A job that fails gives a failed run. That is not saved, so a rerun tries it again. But if
        the study's every job is refused as bad input, that `InputError` is raised.
        """
        keys = [job.key for job in jobs]
        distinct = dict(zip(keys, jobs, strict=True))
        self.tally.total += len(distinct)
        saved = {key: self._saved(key, job) for key, job in distinct.items()}
        records = {key: record for key, record in saved.items() if record is not None}
        self.tally.done += len(records)
        self.tally.resumed += len(records)
        waiting = {
            self._executor.submit(job.portable().execute): key
            for key, job in distinct.items()
            if key not in records
        }
        for future in as_completed(waiting):
            key = waiting[future]
            records[key] = self._collect(key, distinct[key], future).record
        if self.tally.failed == self.tally.total:
            _raise_common_refusal(list(waiting))
        return [Run(job.label, records[key]) for key, job in zip(keys, jobs, strict=True)]

    def _saved(self, key: str, job: Job) -> dict[str, Any] | None:
        try:
            return job.repriced(self._archive.load(key))
        except InputError:
            return None

    def _collect(self, key: str, job: Job, future: Future[dict[str, Any]]) -> Run:
        run = _outcome(job, future)
        if run.failed:
            self.tally.failed += 1
        else:
            self._archive.save(key, run.record)
        self.tally.done += 1
        if self._on_run:
            self._on_run(run, self.tally)
        return run


def _raise_common_refusal(futures: list[Future[dict[str, Any]]]) -> None:
    errors = [None if future.cancelled() else future.exception() for future in futures]
    if errors and all(isinstance(error, InputError) for error in errors):
        raise InputError(*dict.fromkeys(map(str, errors)))


def _outcome(job: Job, future: Future[dict[str, Any]]) -> Run:
    label = job.label
    try:
        record = job.repriced(future.result())
    except CancelledError:
        return Run.failure(label, "it was cancelled, or the cluster was lost")
    except (InputError, WorkLost) as error:
        return Run.failure(label, str(error))
    except Exception as error:  # whatever went wrong in one run, the others go on
        return Run.failure(label, f"{type(error).__name__}: {error}")
    return Run.failure(label, "it was interrupted") if record["interrupted"] else Run(label, record)


@contextmanager
def open_runner(
    *,
    workers: int = 1,
    scheduler: str | None = None,
    runs: str | Path | None = None,
    on_run: Callable[[Run, Tally], None] | None = None,
) -> Iterator[Runner]:
    """A runner on local processes, or on the Dask cluster of a `scheduler`.

    Runs are kept in the folder `runs`. Without one they are kept in the user's cache, and only
    until the study has ended with no failure.
    """
    archive = Archive(None if runs is None else Path(runs))
    with open_executor(workers, scheduler) as executor:
        runner = Runner(executor, archive, on_run)
        yield runner
    if not runner.tally.failed:
        archive.finish()
