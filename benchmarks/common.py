"""What the scripts share: the data folder, best-known values, the hardware, Markdown tables."""

import csv
import os
import platform
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from instances import Instance, load

OWN_DATA = Path(__file__).with_name("data")
"""The families that this project generated. The public ones are in `HVRP_DATA`."""


@dataclass(frozen=True)
class Case:
    """One row of a family's `best_known.csv`."""

    family: str
    name: str
    customers: int
    best_known: float
    path: Path

    @property
    def scale(self) -> float:
        """A file's costs over the published ones: the mixed-fleet X files hold them times 100."""
        return 100.0 if self.family in ("x_hfvrp", "x_hfvrp_unseen") else 1.0

    def load(self) -> Instance:
        return load(self.path, first=self.customers if self.family == "solomon" else None)

    def gap(self, cost: float) -> float:
        """By how many per cent a cost, in the file's units, is above the best known."""
        return 100 * (cost / self.scale / self.best_known - 1)


def folder_of(family: str) -> Path:
    if (OWN_DATA / family).is_dir():
        return OWN_DATA / family
    public = os.environ.get("HVRP_DATA")
    if not public or not Path(public, family).is_dir():
        raise SystemExit(
            f"Set HVRP_DATA to a folder that holds {family}/: see benchmarks/README.md."
        )
    return Path(public, family)


def cases(family: str) -> list[Case]:
    """A family's instances. Solomon's come three times: with 25, 50 and 100 customers."""
    folder = folder_of(family)
    files = {path.stem: path for path in folder.glob("*.*") if path.suffix != ".sol"}
    with (folder / "best_known.csv").open(encoding="utf-8", newline="") as table:
        return [
            Case(family, name, int(row["customers"]), float(row["value"]), files[name])
            for row in csv.DictReader(table)
            for name in [row["instance"]]
        ]


def hardware() -> str:
    """One line to print beside measured times."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = models[0] if models else platform.processor() or platform.machine()
    system = f"{platform.system()} {platform.machine()}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {system}"


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource  # Windows has none

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"
