"""A program or a command imports the readers, reports and engines that it uses, and no others."""

import subprocess
import sys

import pytest

import hybrid
import instances

OTHER_READERS = (
    "instances.formats.tables",
    "instances.formats.vroom",
    "instances.formats.benchmarks",
    "instances.formats.sol",
    "instances.roads",
)
WRITERS = ("instances.formats.saving", "instances.cases.generator", "instances.cases.template")
OTHER_COMMANDS = ("hybrid.server", "hybrid.studies", "hybrid.simulation", "hybrid.processes")
OTHER_REPORTS = (
    "hybrid.reports.page",
    "hybrid.reports.maps",
    "hybrid.reports.run_sheets",
    "hybrid.reports.exports.geojson",
    "hybrid.reports.exports.sol",
    "hybrid.reports.text.notebook",
)
LIBRARIES = ("pandas", "openpyxl", "matplotlib", "jinja2", "fastapi")


def imported_by(code):
    report = "import atexit, sys; atexit.register(lambda: print('\\n', *sys.modules))"
    child = subprocess.run(
        [sys.executable, "-c", f"{report}\n{code}"], capture_output=True, text=True, check=True
    )
    return set(child.stdout.splitlines()[-1].split())


def within(modules, *packages):
    prefixes = tuple(f"{package}." for package in packages)
    return {module for module in modules if f"{module}.".startswith(prefixes)}


def test_loading_a_case_imports_only_the_reader_of_json():
    modules = imported_by("from instances import load; load('original')")
    assert "instances.formats.json_instance" in modules
    solving = ("instances.judging", "instances.compiled", "numba", "pyomo", "hybrid")
    assert not within(modules, *OTHER_READERS, *WRITERS, *solving, *LIBRARIES)


def test_loading_csv_imports_no_other_reader(tmp_path):
    instances.save(instances.load("original"), path := tmp_path / "day.csv")
    modules = imported_by(f"from instances import load; load({str(path)!r})")
    assert "instances.formats.tables.reader" in modules
    others = ["vroom", "benchmarks.vrplib", "tables.run_sheets", "tables.writer"]
    assert not within(modules, *(f"instances.formats.{name}" for name in others), *LIBRARIES)


def test_running_a_case_imports_no_other_reader_report_or_command():
    modules = imported_by("from hybrid.cli import app; app(['run', 'original'])")
    assert "hybrid.reports.text.terminal" in modules
    others = (*OTHER_READERS, *WRITERS, *OTHER_COMMANDS, *OTHER_REPORTS)
    assert not within(modules, *others, *LIBRARIES)


@pytest.mark.thorough
def test_a_change_that_seeks_no_bound_does_not_import_pyomo():
    modules = imported_by(
        "import hybrid, instances; day = instances.generate(40); start = instances.Plan()\n"
        "assert hybrid.solve(day, start=start, now=day.depot.opens + 0.1, iterations=9).plan"
    )
    assert not within(modules, "pyomo", "scipy.stats")


def test_help_imports_only_the_command_line():
    modules = imported_by("from hybrid.cli import app; app(['--help'])")
    ours = within(modules, "instances", "hvrp_ga", "hvrp_exact", "hybrid")
    assert ours == {"hybrid", *within(modules, "hybrid.cli")}


@pytest.mark.parametrize("package", [instances, hybrid])
def test_every_public_name_is_listed_and_found(package):
    assert {*package.__all__} <= {*dir(package)}
    assert [getattr(package, name).__name__ for name in package.__all__] == package.__all__
    assert not hasattr(package, "no_such_name")
