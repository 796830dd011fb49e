"""Large instances: every method at 10,000 stores, and the default beside the GA alone.

    python -m benchmarks.scale

It takes five minutes.
"""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.common import hardware, markdown_table, peak_megabytes
from hybrid import solve
from instances import generate, price

METHODS = (("hybrid", "memetic"), ("ga", "memetic"), ("ga", "paper"), ("exact", "memetic"))
RUNS = (
    *((style, 10_000, 5, *method) for style in "PW" for method in METHODS),
    ("W", 10_000, 60, "hybrid", "memetic"),
    ("W", 1000, 60, "hybrid", "memetic"),
    ("W", 1000, 60, "ga", "memetic"),
)
HEADER = ("Case", "Method", "Limit", "Cost", "Certified gap", "First plan", "Seconds", "MB")


def measure(style: str, stores: int, seconds: float, method: str, ga: str) -> list[object]:
    instance = generate(stores, seed=1, style=style)
    result = solve(instance, method=method, ga=ga, time_limit=seconds)
    first = next((entry.seconds for entry in result.history if entry.cost is not None), None)
    valid = result.plan is not None and price(instance, result.plan).feasible
    return [
        f"{style}{stores}",
        f"`{method}`" + (", the paper's GA" if ga == "paper" else ""),
        seconds,
        f"{result.cost:.1f}" if valid else "no valid plan",
        "-" if result.gap is None else f"{result.gap:.0%}",
        "-" if first is None else f"{first:.1f}",
        f"{result.seconds:.1f}",
        f"{peak_megabytes():.0f}",
    ]


def main() -> None:
    # A process for each run gives each its own peak memory.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = list(pool.map(measure, *zip(*RUNS, strict=True)))
    print(markdown_table(HEADER, rows))
    print(f"\nHardware: {hardware()}.")


if __name__ == "__main__":
    main()
