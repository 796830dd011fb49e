"""Live progress on standard error."""

import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from rich.console import Console, Group
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from hybrid.cli.streams import forgiving
from hybrid.findings import Progress
from hybrid.reports.content import wording

_MOST_WARNINGS = 5  # the status must fit the screen, or it cannot be erased


@contextmanager
def show_progress(
    notes: Sequence[str] = (), warnings: Sequence[str] = ()
) -> Iterator[Callable[[Progress], None]]:
    """Yield an `on_progress` that keeps a status line under the notes and the first warnings.

    Any thread may call it. Off a terminal, only a wait for the compiler is shown.
    """
    with _own_stderr() as console:
        status = _Status(console, notes, warnings)
        if not console.is_terminal:
            yield status.update
            return
        with Live(
            status, console=console, transient=True, redirect_stdout=False, redirect_stderr=False
        ):
            yield status.update


@contextmanager
def _own_stderr() -> Iterator[Console]:
    """A console on a duplicate of standard error, as Pyomo redirects that while it solves."""
    stream, width = sys.stderr, None
    with ExitStack() as stack:
        with suppress(OSError):  # no descriptor, or no terminal behind it
            duplicate = os.dup(stream.fileno())
            stream = stack.enter_context(
                os.fdopen(duplicate, "w", encoding=stream.encoding, errors="replace")
            )
            width = os.get_terminal_size(duplicate).columns or None
        yield Console(file=forgiving(stream), width=width)


class _Status:
    def __init__(self, console: Console, notes: Sequence[str], warnings: Sequence[str]) -> None:
        self._console = console
        self._notes = [Text(wording.printable(note), "dim") for note in notes]
        self._notes += [
            Text(f"warning: {wording.printable(each)}", "yellow", no_wrap=True, overflow="ellipsis")
            for each in warnings[:_MOST_WARNINGS]
        ]
        self._spinner = Spinner("line" if console.options.ascii_only else "dots")
        self._latest = Progress(0.0, "starting", None, None), time.monotonic()

    def update(self, progress: Progress) -> None:
        if progress.activity.startswith("compiling"):
            self._console.print(Text(progress.activity), soft_wrap=True)
            progress = Progress(progress.seconds, "compiling", progress.cost, progress.lower_bound)
        self._latest = progress, time.monotonic()

    def __rich__(self) -> Group:
        progress, received = self._latest
        parts = [f"{progress.seconds + time.monotonic() - received:4.0f} s"]
        if progress.cost is not None:
            parts.append(f"cost {wording.money(progress.cost)}")
        if progress.lower_bound is not None:
            parts.append(f"bound {wording.money(progress.lower_bound)}")
        if progress.gap is not None:
            parts.append(f"gap {wording.percent(progress.gap)}")
        self._spinner.update(text=Text.assemble("  ".join(parts), "  ", (progress.activity, "dim")))
        return Group(*self._notes, self._spinner)
