"""Our search beside PyVRP and OR-Tools: equal time, one thread each, one checker.

    python -m benchmarks.search --workers 2                        every family that is not rich
    python -m benchmarks.search --family x_hfvrp_unseen            one that is never tuned on
    python -m benchmarks.search --tuning --solver hvrp --again     five minutes of our search
    python -m benchmarks.search --half tuning                      the rich families
    python -m benchmarks.search --half held-out --family mdvrptw   files that are never tuned on
    python -m benchmarks.search --summary                          only the tables

Each run is appended to `--results` as it ends, and runs that are there already are not repeated.
"""

import argparse
import json
import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from dataclasses import asdict, dataclass, replace
from importlib import import_module
from pathlib import Path

from benchmarks.common import Case, cases, hardware, peak_megabytes
from benchmarks.search_summary import DAY_FAMILIES, FAMILIES, SOLVERS, Run, summary
from instances import Instance, Plan, price

HALVES = {"tuning": slice(0, None, 2), "held-out": slice(1, None, 2)}
"""Rows of a family's `best_known.csv`."""
TRAFFIC = "tdvrptw"
"""The family that no peer takes. Its values are optima."""
TUNING = {
    *("P50", "W50", "P100", "W100", "P200", "T60"),
    *("vfmpf20", "vfmpv13", "vfmpfv17", "HVRP18", "c100_20hvrp"),
    *("X101-FSMFD", "X115-HVRP", "HVRP_DLP_92", "HVRP_DLP_10"),
    *("R208", "RC105", "RC204", "A-n80-k10", "X-n101-k25"),
}

Key = tuple[str, str, str, int, float]
"""Family, case, solver, seed and limit. Some files of different families share a name."""


@dataclass(frozen=True)
class Job:
    case: Case
    solver: str
    seed: int
    limit: float

    @property
    def key(self) -> Key:
        return self.case.family, self.case.name, self.solver, self.seed, self.limit


def main() -> None:
    options = _parser().parse_args()
    done = {} if options.again else read_runs(options.results)
    jobs = [] if options.summary else [job for job in list_jobs(options) if job.key not in done]
    failures = run_all(jobs, options.workers, options.results)
    # The tables also show the saved runs of the solvers that were not asked for this time.
    options.solver = None
    runs = read_runs(options.results)
    print(summary([runs[job.key] for job in list_jobs(options) if job.key in runs]))
    print(f"\nHardware: {hardware()}.")
    if failures:
        raise SystemExit(f"{failures} of {len(jobs)} runs failed and are missing from the tables.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--family", nargs="+", choices=FAMILIES + DAY_FAMILIES)
    add("--half", choices=HALVES, help="the 1st, 3rd... file of each family, or the others")
    add("--case", nargs="+", metavar="NAME", help="only these instances")
    add("--tuning", action="store_true", help="only the tuning subset, with one seed")
    add("--solver", nargs="+", choices=SOLVERS, help="default: all, OR-Tools on perishable only")
    add("--seeds", type=int, metavar="N", help="default: 3 on perishable, 1 elsewhere")
    add("--seconds", type=float, help="default: 10, 30 or 60, by family and size")
    add("--workers", type=int, default=1, metavar="N", help="runs at a time; at most one a core")
    add("--results", type=Path, default=Path("results/search.jsonl"), metavar="FILE")
    add("--again", action="store_true", help="repeat saved runs; the newest counts")
    add("--summary", action="store_true", help="run nothing")
    return parser


def list_jobs(options: argparse.Namespace) -> list[Job]:
    """The jobs of one instance are adjacent, so that rivals meet the same load on the machine."""
    names = options.case or (TUNING if options.tuning else None)
    families = options.family or (DAY_FAMILIES if options.half else FAMILIES)
    rows = HALVES[options.half] if options.half else slice(None)
    jobs = []
    for case in (case for family in families for case in cases(family)[rows]):
        if (names and case.name not in names) or (
            case.family == "solomon" and case.customers < 100
        ):
            continue
        perishable = case.family == "perishable"
        solvers = options.solver or (SOLVERS if perishable else ("hvrp", "pyvrp"))
        seeds = options.seeds or (3 if perishable and not options.tuning else 1)
        limit = options.seconds or _usual_seconds(case)
        jobs += [
            Job(case, solver, seed, limit)
            for seed in range(1, seeds + 1)
            for solver in solvers
            if (solver != "ortools" or seed == 1) and (solver == "hvrp" or case.family != TRAFFIC)
        ]
    return jobs


def _usual_seconds(case: Case) -> float:
    if case.family == TRAFFIC:
        return 30.0
    if case.family in DAY_FAMILIES:
        return 10.0 if case.customers <= 110 else 30.0
    if case.family == "x_hfvrp_unseen":
        return 30.0
    return 10.0 if case.customers <= 100 else 60.0


def read_runs(results: Path) -> dict[Key, Run]:
    lines = results.read_text(encoding="utf-8").splitlines() if results.exists() else []
    runs = (Run(**json.loads(line)) for line in lines)
    return {(run.family, run.case, run.solver, run.seed, run.limit): run for run in runs}


def run_all(jobs: list[Job], workers: int, results: Path) -> int:
    """Save each run as it ends, and return how many failed."""
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    results.parent.mkdir(parents=True, exist_ok=True)
    pool = ThreadPoolExecutor(workers)
    try:
        futures = {pool.submit(_in_new_process, job): job for job in jobs}
        for number, future in enumerate(as_completed(futures), start=1):
            job = futures[future]
            label = f"[{number}/{len(jobs)}] {job.case.name} {job.solver} seed {job.seed}"
            if error := future.exception():
                print(f"{label}: failed and not saved: {error!r}", file=sys.stderr)
                continue
            run = future.result()
            with results.open("a", encoding="utf-8") as file:
                print(json.dumps(asdict(run)), file=file)
            outcome = run.fault if run.gap is None else f"{run.gap:+.2f}%"
            print(f"{label}: {outcome} in {run.seconds:.1f} s", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    return sum(future.exception() is not None for future in futures)


def _in_new_process(job: Job) -> Run:
    """A process of its own keeps OR-Tools from highspy, and gives each run's peak memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(measure, job).result()


def measure(job: Job) -> Run:
    case = job.case
    instance = case.load()
    if job.solver == "hvrp":
        solve = _solve
        solve(instance, 0.1, job.seed)  # compile, or load the compiled code
    else:
        solve = import_module(f"benchmarks.peers.with_{job.solver}").solve
    started = time.perf_counter()
    plan = solve(instance, job.limit, job.seed)
    seconds = time.perf_counter() - started
    run = Run(*job.key, case.customers, seconds, peak_megabytes())
    if plan is None:
        return replace(run, fault="no plan")
    pricing = price(instance, plan)
    if pricing.violations:
        return replace(run, fault=pricing.violations[0])
    return replace(run, cost=pricing.cost / case.scale, gap=case.gap(pricing.cost))


def _solve(instance: Instance, seconds: float, seed: int) -> Plan | None:
    from hybrid import solve

    result = solve(instance, method="ga", threads=1, time_limit=seconds, seed=seed)
    if result.interrupted:
        raise KeyboardInterrupt  # a run cut short must not be saved as a full one
    return result.plan


if __name__ == "__main__":
    main()
