import json

from typer.testing import CliRunner

from hybrid.cli import app


def test_export_writes_the_model_of_the_instance_as_it_was_read(tmp_path):
    path = tmp_path / "model.lp"
    output = CliRunner().invoke(app, ["export", "original", str(path), "--first", "2"])
    assert (output.exit_code, output.stdout) == (0, "")
    assert "one_visit_2" in path.read_text() and "one_visit_3" not in path.read_text()


def test_export_refuses_another_format(tmp_path):
    output = CliRunner().invoke(app, ["export", "original", str(tmp_path / "model.gms")])
    assert output.exit_code == 2 and ".lp or .mps" in output.stderr


def test_solvers_lists_what_is_installed_and_what_is_not():
    versions = json.loads(CliRunner().invoke(app, ["solvers", "--json"]).stdout)["solvers"]
    assert versions["highs"] and {"scip", "cbc", "glpk", "gurobi"} <= versions.keys()
    table = CliRunner().invoke(app, ["solvers"]).stdout
    assert table.count("not installed") == list(versions.values()).count(None)
