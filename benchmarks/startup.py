"""How long the command takes on the paper's case: cold, warm, and for `--help`.

    python -m benchmarks.startup
    python -m benchmarks.startup --beside ../an-older-checkout

The second form times only `python -m hybrid run original`, in this checkout and in the other by
turns, so that both meet the same machine. Run either on an idle machine.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from benchmarks.common import folder_of, hardware, markdown_table, verdict
from instances import load, load_plan, price

_REPEATS = 5
_LIMIT = 10
_ORIGINAL = ("-m", "hybrid", "run", "original", "--json")
_IMPORTS = ("-c", "import pyomo.environ, highspy, numba, pandas")
_WEIGHED = """
import atexit, runpy, sys
from benchmarks.common import peak_megabytes
atexit.register(lambda: print(peak_megabytes(), file=sys.stderr))
runpy.run_module("hybrid", run_name="__main__")
"""

Row = tuple[str, str, str, bool]


class Timed(NamedTuple):
    seconds: float
    output: str
    errors: str


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the command on the paper's case.")
    parser.add_argument("--beside", type=Path, metavar="PATH", help="another checkout to time")
    parser.add_argument("--rounds", type=int, default=15, help="runs of each, with --beside")
    options = parser.parse_args()
    if options.beside:
        _print_beside(options.beside.resolve(), options.rounds)
    else:
        _print_targets()


def _print_beside(other: Path, rounds: int) -> None:
    if not (other / "hybrid" / "__main__.py").is_file():
        raise SystemExit(f"{other} is no checkout of hvrp")
    checkouts = [Path(__file__).resolve().parents[1], other]
    seconds: list[list[float]] = [[], []]
    with tempfile.TemporaryDirectory() as folder:
        runs = [_runner(path, Path(folder, str(k))) for k, path in enumerate(checkouts)]
        for run in runs:
            run()  # compiles the kernels and the bytecode
        for number in range(rounds):
            for k in (0, 1) if number % 2 else (1, 0):
                seconds[k].append(runs[k]().seconds)
    rows = [
        (name, *(f"{pick(times):.3f} s" for pick in (median, min, max)))
        for name, times in zip(("This checkout", other.name), seconds, strict=True)
    ]
    print(markdown_table(["`python -m hybrid run original`", "Median", "Least", "Most"], rows))
    ratio = median(ours / theirs for ours, theirs in zip(*seconds, strict=True))
    print(f"\nThe median ratio in {rounds} warm rounds is {ratio:.2f}. Hardware: {hardware()}.")


def _runner(checkout: Path, caches: Path) -> Callable[[], Timed]:
    """Runs the command from a checkout. Its caches are its own, and nothing is written into it."""
    environment = os.environ | {
        "PYTHONPATH": str(checkout),
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": str(caches / "bytecode"),
        "NUMBA_CACHE_DIR": str(caches / "kernels"),
    }
    return partial(_time, "-m", "hybrid", "run", "original", cwd=checkout, env=environment)


def _print_targets() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        rows = [*_cold(), *_warm(), *_on_time(Path(folder))]
    header = ["What", "Measured", "Target", "Verdict"]
    print(markdown_table(header, [(*texts, verdict(met)) for *texts, met in rows]))
    print(f"\nWarm times are medians of {_REPEATS} runs. Hardware: {hardware()}.")


def _cold() -> Iterator[Row]:
    """The time limit is shorter than the compilation, which therefore must not count."""
    first = _time(*_ORIGINAL, "--time-limit", "3")
    status, explained = json.loads(first.output)["status"], "compiling" in first.errors
    yield "First run, which compiles", f"{first.seconds:.1f} s", "30 s", first.seconds <= 30
    yield "It says why it waits", "yes" if explained else "no", "yes", explained
    yield "Its status with a limit of 3 s", status, "optimal", status == "optimal"
    day = _time("-m", "hybrid", "run", str(folder_of("rules") / "mixed-1.json")).seconds
    yield "First run of a rich problem, which compiles too", f"{day:.1f} s", "60 s", day <= 60


def _warm() -> Iterator[Row]:
    rounds = [
        (_time(*_ORIGINAL), _time(*_IMPORTS), _time("-m", "hybrid", "--help"))
        for _ in range(_REPEATS)
    ]
    whole, imports, usage = (
        median(run.seconds for run in runs) for runs in zip(*rounds, strict=True)
    )
    solve = median(json.loads(run.output)["seconds"] for run, *_ in rounds)
    memory = float(_time("-c", _WEIGHED, *_ORIGINAL[2:]).errors.split()[-1])
    twice = f"{2 * imports:.2f} s, twice the import of Pyomo, highspy, numba and pandas"
    yield "Solving `original`", f"{solve:.2f} s", "1 s", solve < 1
    yield "The whole command", f"{whole:.2f} s", twice, whole <= 2 * imports
    yield "Its memory", f"{memory:.0f} MB", "500 MB", memory < 500
    yield "`--help`", f"{usage:.2f} s", "0.5 s", usage <= 0.5


def _on_time(folder: Path) -> Iterator[Row]:
    source, plan = folder_of("perishable") / "W100.json", folder / "plan.json"
    command = ("-m", "hybrid", "run", str(source), "--json", "--out", str(plan), "--time-limit")
    _time(*command, "1")  # a larger instance may need kernels that `original` did not
    run = _time(*command, str(_LIMIT))
    instance, solve = load(source), json.loads(run.output)["seconds"]
    valid = price(instance, load_plan(plan, instance)).feasible
    measured = f"{'valid' if valid else 'invalid'} in {solve:.1f} s; {run.seconds:.1f} s in all"
    target = f"valid in {_LIMIT + 1} s"
    yield f"W100 with a limit of {_LIMIT} s", measured, target, valid and solve <= _LIMIT + 1


def _time(*arguments: str, **where: Any) -> Timed:
    """Run Python. `where` may give its folder and environment."""
    started = time.perf_counter()
    child = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **where)
    seconds = time.perf_counter() - started
    if child.returncode:
        raise SystemExit(f"python {' '.join(arguments)} failed:\n{child.stderr}")
    return Timed(seconds, child.stdout, child.stderr)


if __name__ == "__main__":
    main()
