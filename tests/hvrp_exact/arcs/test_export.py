import re
import shutil
import subprocess
from dataclasses import replace

import highspy
import pytest

from hvrp_exact.arcs import export_model
from instances import InputError, load
from tests.oracle import brute_force

SEVEN_STORES = ["3", "7", "9", "12", "13", "14", "16"]


def with_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


def with_scip(path):
    scip = pytest.importorskip("pyscipopt").Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    return scip.getObjVal()


def with_program(command, pattern):
    if not shutil.which(command[0]):
        pytest.skip(f"the program {command[0]} is not installed")
    log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return float(re.findall(pattern, log)[-1])


def with_cbc(path):
    return with_program(["cbc", path, "-solve"], r"Objective value:\s+(\S+)")


def with_glpk(path):
    form = "--lp" if path.suffix == ".lp" else "--freemps"
    return with_program(["glpsol", form, path], r"mip =\s+(\d\S+)")


@pytest.mark.thorough
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_another_solver_gets_the_optimum_of_seven_stores_from_the_file(tmp_path, suffix):
    instance, path = load("A").subset(SEVEN_STORES), tmp_path / f"model{suffix}"
    export_model(instance, path)
    assert with_highs(path) == pytest.approx(brute_force(instance), rel=1e-3)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("read", [with_highs, with_scip, with_cbc, with_glpk])
def test_every_solver_reads_the_file_whatever_the_ids(tmp_path, read, suffix):
    plain = load("original", first=4)
    ids = ["Café: <= 1", "a\nEnd", "x" * 400, "*\\ ]"]
    stores = [replace(store, id=name) for store, name in zip(plain.stores, ids, strict=True)]
    path = tmp_path / f"model{suffix}"
    export_model(replace(plain, stores=stores), path)
    assert read(path) == pytest.approx(brute_force(plain), rel=1e-3)


def test_names_are_readable_and_explained(tmp_path):
    export_model(load("original", first=2), tmp_path / "model.lp", strengthen=False)
    text = (tmp_path / "model.lp").read_text()
    assert all(part in text for part in ("drives_0_1_2", "one_visit_1", "node 1: '2'"))
    assert "carried" not in text


def test_other_endings_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.lp or \.mps"):
        export_model(load("original"), tmp_path / "model.txt")
