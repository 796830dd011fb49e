"""Tables for the terminal."""

from rich import box
from rich.console import Console
from rich.table import Table as Grid

from hybrid.reports.content.wording import printable
from hybrid.studies.report.table import Table

_WIDEST = 1000


def print_table(table: Table) -> None:
    """Print a table at its full width, so that no figure is cut short."""
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, heading in zip(table.columns, table.headings, strict=True):
        grid.add_column(heading, justify="right" if column.format else "left")
    for row in table.shown_rows:
        grid.add_row(*row)
    console = Console(markup=False, emoji=False, highlight=False, width=_WIDEST)
    console.print(printable(table.title), style="bold")
    console.print(grid)
    for note in table.notes:
        console.print(printable(note), style="dim", soft_wrap=True)
    console.print()
