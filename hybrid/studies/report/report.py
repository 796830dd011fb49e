"""A study's tables, data and figure, and the files that they go to."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hybrid.reports.exports.json_record import to_json
from hybrid.studies.report.markup import to_csv, to_latex, to_markdown
from hybrid.studies.report.table import Table
from instances import InputError
from instances.formats.files import PathLike, check_writable, write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TEXTS = {".md": "markdown", ".csv": "csv", ".tex": "latex", ".json": "json"}
_PICTURES = (".png", ".svg", ".pdf")


@dataclass(frozen=True)
class Report:
    """The main table comes first. `record` is the JSON, and `draw` fills an empty figure."""

    tables: Sequence[Table]
    record: dict[str, Any]
    failures: Sequence[str] = ()
    draw: Callable[["Figure"], None] | None = None

    def render(self, form: str) -> str:
        """As `markdown`, `latex` or `json`, or the main table alone as `csv`."""
        if form == "json":
            return to_json(self.record) + "\n"
        if form == "csv":
            return to_csv(self.tables[0])
        return "\n".join(map({"markdown": to_markdown, "latex": to_latex}[form], self.tables))

    def save(self, path: PathLike) -> None:
        """Write the form that the file's extension names."""
        check_output(path, has_figure=self.draw is not None)
        with write_whole(path) as temporary:
            if form := _TEXTS.get(temporary.suffix.lower()):
                temporary.write_text(self.render(form), encoding="utf-8", newline="")
            elif self.draw is not None:
                from matplotlib.figure import Figure

                figure = Figure(layout="constrained", dpi=110)
                self.draw(figure)
                figure.savefig(temporary)


def check_output(
    path: PathLike, inputs: Iterable[PathLike | None] = (), *, has_figure: bool
) -> None:
    """Raise now, before a long study, whatever `Report.save` would raise after it."""
    known = [*_TEXTS, *(_PICTURES if has_figure else ())]
    if Path(path).suffix.lower() not in known:
        raise InputError(f"{path}: this study writes no such file; use one of {', '.join(known)}")
    check_writable(path, inputs)
