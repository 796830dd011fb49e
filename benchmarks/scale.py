"""Large instances: a valid plan for 5,000 stores, and the default beside the GA alone.

    python -m benchmarks.scale

It takes three minutes.
"""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.common import hardware, markdown_table, peak_megabytes
from hybrid import solve
from instances import generate, price

SECONDS = 60
RUNS = ((5000, "hybrid"), (1000, "hybrid"), (1000, "ga"))


def measure(stores: int, method: str) -> list[object]:
    instance = generate(stores, seed=1, style="W")
    result = solve(instance, method=method, time_limit=SECONDS)
    valid = result.plan is not None and price(instance, result.plan).feasible
    return [
        f"{stores:,}",
        f"`{method}`",
        f"{result.cost:.1f}" if valid else "no valid plan",
        "-" if result.gap is None else f"{result.gap:.0%}",
        f"{result.seconds:.1f}",
        f"{peak_megabytes():.0f}",
    ]


def main() -> None:
    # A process for each run gives each its own peak memory.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = list(pool.map(measure, *zip(*RUNS, strict=True)))
    print(markdown_table(["Stores", "Method", "Cost", "Certified gap", "Seconds", "MB"], rows))
    print(f"\nHardware: {hardware()}.")


if __name__ == "__main__":
    main()
