import os
import sys

import pytest

from hybrid.cli.progress import show_progress
from hybrid.result import Progress


def test_off_a_terminal_only_the_wait_for_the_compiler_is_shown(capsys):
    with show_progress() as on_progress:
        on_progress(Progress(0, "compiling the search, once", None, None))
        on_progress(Progress(1, "searching", 100, 90))
    assert capsys.readouterr() == ("", "compiling the search, once\n")


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no pseudo-terminals")
def test_a_terminal_shows_progress_even_while_standard_error_is_redirected(monkeypatch):
    screen, terminal = os.openpty()
    monkeypatch.setenv("TERM", "xterm")
    with os.fdopen(terminal, "w") as stderr, open(os.devnull, "w") as nowhere:  # noqa: PTH123
        monkeypatch.setattr(sys, "stderr", stderr)
        with show_progress(["read [red] as id"], ["odd"]) as on_progress:
            os.dup2(nowhere.fileno(), terminal)  # as Pyomo does
            on_progress(Progress(1, "searching", 100, 90))
    shown = b""
    with os.fdopen(screen, "rb", buffering=0) as reader:
        while b"searching" not in shown and (chunk := reader.read(4096)):
            shown += chunk
    assert b"read [red] as id" in shown and b"warning: odd" in shown
    assert b"cost 100.00  bound 90.00  gap 10.00%" in shown
