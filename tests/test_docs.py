"""The examples in the docs.

On each page, in order and in an empty folder: a block with a `title` becomes a file of that name
or the "end of" one, `python` blocks run in one namespace, and the `hvrp` lines of `sh` and
`console` blocks run. The output shown in a `console` block must appear in the real one.
"""

import importlib
import re
import shlex
import shutil
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from hybrid.cli import app

ROOT = Path(__file__).parents[1]
MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", *MANUAL, *sorted((ROOT / "benchmarks").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
SOURCE_PATH = r"`((?:instances|hvrp_\w+|hybrid|tests|benchmarks)/[\w/.]*)`"
# These take minutes, never end or need the reader's files, so they are only parsed.
ONLY_PARSED = re.compile(r"^hvrp (serve|sweep|batch|locate)|--no-screen")


def pages_with(pattern, among=PAGES):
    found = [page for page in among if re.search(pattern, page.read_text("utf-8"), re.MULTILINE)]
    return pytest.mark.parametrize("page", found, ids=lambda page: str(page.relative_to(ROOT)))


def arguments_of(line):
    words = shlex.split(line, comments=True)[1:]
    return words[: min((words.index(end) for end in ("|", ">") if end in words), default=None)]


def commands_in(text):
    return re.findall(r"^(?:\$ )?(hvrp .*)", text.replace("\\\n", " "), re.MULTILINE)


def comparable(line):
    """Without padding, and without the seconds that a solve took."""
    return re.sub(r", in [\d.]+ s$", "", " ".join(line.split()))


def assert_excerpt(shown, output):
    printed = map(comparable, output.splitlines())
    for line in shown.replace("\\\n", " ").splitlines():
        if line and not line.startswith(("$", "...")):
            assert comparable(line) in printed, f"not printed, or out of order: {line}\n{output}"


def run_commands(language, text):
    outputs = []
    for line in commands_in(text):
        name, *arguments = arguments_of(line)
        if ONLY_PARSED.search(line):
            assert language == "sh", f"its output would go unchecked: {line}"
            get_command(app).commands[name].make_context(name, arguments)
        else:
            outputs.append(CliRunner().invoke(app, [name, *arguments]))
    for output in outputs:
        expected = 3 if "infeasible:" in text else 0
        assert output.exit_code == expected, output.output
    if language == "console" and outputs:
        assert_excerpt(text, "".join(output.stdout for output in outputs))


@pytest.mark.quick_every(11)
@pages_with(r"^```(python|sh|console)")
def test_examples_run(page, tmp_path, monkeypatch, request):
    if page.name == "tutorial.md":
        shutil.copy(request.getfixturevalue("data") / "roads" / "aachen.osm.pbf", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    namespace = {}
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title.startswith("end of "):
            with Path(title.removeprefix("end of ")).open("a", encoding="utf-8") as file:
                file.write(text)
        elif title:
            Path(title).write_text(text, "utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), namespace)
        elif language in ("sh", "console"):
            run_commands(language, text)


def test_the_readme_shows_what_its_first_command_prints():
    blocks = BLOCK.findall(PAGES[0].read_text("utf-8"))
    command, shown = blocks[0][2], next(text for kind, _, text in blocks if kind == "text")
    arguments = command.partition("python -m hybrid")[2].split()
    assert_excerpt(shown, CliRunner().invoke(app, arguments).stdout)


@pages_with(r"\]\(")
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text("utf-8")):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pages_with(SOURCE_PATH, among=MANUAL)
def test_the_files_that_a_page_names_exist(page):
    named = re.findall(SOURCE_PATH, page.read_text("utf-8"))
    assert named and [path for path in named if not (ROOT / path).exists()] == []


def test_every_option_of_the_commands_on_plans_is_described():
    text = (ROOT / "docs" / "commands.md").read_text("utf-8")
    for name in ("run", "check", "simulate", "serve"):
        for option in get_command(app).commands[name].params:
            if option.param_type_name == "option":
                assert any(f"`{flag}" in text for flag in option.opts + option.secondary_opts)


@pytest.mark.parametrize("package", ["instances", "hybrid", "hvrp_ga", "hvrp_exact"])
def test_every_public_name_is_listed(package):
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    (row,) = re.findall(rf"^\| `{package}` \|(.*)", text, re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", row)) == set(importlib.import_module(package).__all__)


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\((.*?)\)", PAGES[0].read_text("utf-8"), re.MULTILINE)
    assert sorted(ROOT / name for name in listed) == MANUAL
