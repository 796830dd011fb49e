"""The examples in the docs.

On each page, in order and in an empty folder: a block with a `title` becomes a file of that name
or the "end of" one, `python` blocks run in one namespace, and the `hvrp` lines of `sh` and
`console` blocks run. The output shown in a `console` block must appear in the real one.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from hybrid.cli import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
# Commands on other pages take minutes or need the reader's files, so they are only parsed.
RUN_COMMANDS_OF = {"README.md", "tutorial.md", "commands.md", "reports.md", "real-day.md"}
RUN_COMMANDS_OF |= {"changing.md", "extensions.md"}


def pages_with(pattern):
    found = [page for page in PAGES if re.search(pattern, page.read_text("utf-8"), re.MULTILINE)]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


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
    outputs = [CliRunner().invoke(app, arguments_of(line)) for line in commands_in(text)]
    for output in outputs:
        expected = 3 if "infeasible:" in text else 0
        assert output.exit_code == expected, output.output
    if language == "console" and outputs:
        assert_excerpt(text, "".join(output.stdout for output in outputs))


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
        elif language in ("sh", "console") and page.name in RUN_COMMANDS_OF:
            run_commands(language, text)
        elif language in ("sh", "console"):
            for name, *arguments in map(arguments_of, commands_in(text)):
                get_command(app).commands[name].make_context(name, arguments)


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


def test_the_files_that_the_architecture_names_exist():
    text = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    named = re.findall(r"`((?:instances|hvrp_\w+|hybrid|tests|benchmarks)/[\w/.]*)`", text)
    assert named and [path for path in named if not (ROOT / path).exists()] == []


def test_every_option_of_the_commands_on_plans_is_described():
    text = (ROOT / "docs" / "commands.md").read_text("utf-8")
    for name in ("run", "check", "simulate"):
        for option in get_command(app).commands[name].params:
            if option.param_type_name == "option":
                assert any(f"`{flag}" in text for flag in option.opts + option.secondary_opts)
