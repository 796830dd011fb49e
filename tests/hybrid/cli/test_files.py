import pytest
from typer.testing import CliRunner

from hybrid.cli import app
from instances import generate, load
from instances.judging.diagnosis import find_obstacles


def hvrp(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_convert_passes_a_case_through_every_format(tmp_path):
    source = "original"
    for target in (tmp_path / "a.csv", tmp_path / "b.xlsx", tmp_path / "c.json"):
        assert hvrp("convert", source, target, "--set", "min_quality=0.9").exit_code == 0
        source = target
    assert load(source) == load("A")
    refused = hvrp("convert", source, source)
    assert refused.exit_code == 2
    assert "is an input" in refused.stderr


def test_generate_writes_or_prints(tmp_path):
    path, options = tmp_path / "a.json", ["--stores", 9, "--seed", 3, "--style", "W"]
    assert hvrp("generate", path, *options).exit_code == 0
    assert load(path) == generate(9, seed=3, style="W")
    assert hvrp("generate", *options).stdout == path.read_text()


@pytest.mark.parametrize("name", ["orders.xlsx", "orders.csv"])
def test_a_template_opens_and_is_never_overwritten(name, tmp_path):
    assert hvrp("template", tmp_path / name).exit_code == 0
    instance = load(tmp_path / name)
    assert instance.stores
    assert not instance.warnings
    assert not find_obstacles(instance)
    assert "already exists" in hvrp("template", tmp_path / name).stderr
