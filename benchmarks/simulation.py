"""How long `simulate` takes for 10,000 days of 100 stores and more. The target is 5 s.

python -m benchmarks.simulation
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import folder_of, hardware, markdown_table, verdict
from hybrid import simulate, solve
from instances import load

CASES = (("perishable", "P100"), ("perishable", "W100"), ("days", "F120"), ("days", "X120"))
DAYS, DEMAND_SD, TRAVEL_SD, TARGET = 10_000, 0.2, 0.2, 5
HEADER = ("Case", "Stores", "The function, s", "The whole command, s", "Target")


def measure(family: str, name: str, plan: Path) -> list[object]:
    path = folder_of(family) / f"{name}.json"
    solve(load(path), method="ga", time_limit=3).save(plan)
    instance = load(path, set={"demand_sd": DEMAND_SD})
    started = time.perf_counter()
    simulate(instance, plan, days=DAYS, travel_sd=TRAVEL_SD)
    function = time.perf_counter() - started
    options = f"--days={DAYS}", f"--travel-sd={TRAVEL_SD}", f"--set=demand_sd={DEMAND_SD}"
    started = time.perf_counter()
    line = [sys.executable, "-m", "hybrid", "simulate", str(path), str(plan), *options]
    subprocess.run(line, check=True, capture_output=True)
    whole = time.perf_counter() - started
    return [name, len(instance.stores), f"{function:.2f}", f"{whole:.2f}", verdict(whole <= TARGET)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = [measure(*case, Path(folder, "plan.json")) for case in CASES]
    print(markdown_table(HEADER, rows))
    print(f"\nHardware: {hardware()}.")


if __name__ == "__main__":
    main()
