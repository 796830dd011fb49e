"""One day's folder. Every change is on disk before it is answered.

    day.json        the steps of the history, and which of them holds
    history/        a file for each step, and for each set of orders; none is ever rewritten
    instance.json   the day as it stands, for the command line
    plan.json

Only the replacement of day.json makes a change count, so a kill leaves the old day or the new.
"""

import json
import secrets
import threading
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from hybrid.reports.exports.json_record import result_record, to_json
from hybrid.server.desk.day_state import DayState, HistoryStep
from hybrid.server.desk.day_status import summary
from instances import InputError, Instance, load, save
from instances.formats.files import write_whole
from instances.formats.json_text import check_format

MOST_STEPS = 200


def now() -> str:
    return datetime.now().astimezone().isoformat()


@dataclass(frozen=True)
class DayIndex:
    """What day.json holds."""

    name: str
    on_roads: bool
    created: str = field(default_factory=now)
    changed: str = field(default_factory=now)
    revision: int = 0
    steps: list[dict[str, str]] = field(default_factory=list)
    """The `file`, `orders` and `label` of each."""
    at: int = -1
    solving: bool = False
    trouble: list[str] = field(default_factory=list)
    """Why the last solve failed, until the next change."""
    summary: dict[str, Any] = field(default_factory=dict)
    format: int = 2

    @staticmethod
    def read(folder: Path) -> "DayIndex":
        values = dict(json.loads((folder / "day.json").read_text(encoding="utf-8")))
        check_format(values, "day.json")
        return DayIndex(**values)


class SavedDay:
    """Hold its `lock` from reading the state to changing it."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.lock = folder, threading.RLock()
        self._history = folder / "history"
        self._known: tuple[str, DayState] | None = None
        self._exported: Instance | None = None

    @property
    def index(self) -> DayIndex:
        """Read each time, as another server may share the folder."""
        return DayIndex.read(self.folder)

    @property
    def state(self) -> DayState:
        with self.lock:
            return self._state_at(self.index)

    def begin(self, instance: Instance) -> None:
        self._history.mkdir(parents=True)
        step = HistoryStep(self.keep_orders(instance), instance.notes, instance.warnings)
        self._append(DayIndex(instance.name, instance.roads is not None), DayState(step, instance))

    def keep_orders(self, orders: Instance) -> str:
        """Write them for a step that is about to be recorded."""
        save(orders, self._history / (name := f"orders-{secrets.token_hex(6)}.json"))
        return name

    def record(self, state: DayState, *, amend: bool = False, solving: bool = False) -> None:
        """Add a step, or put it in place of the present one. What could be redone is gone."""
        index = self.index
        self._append(replace(index, at=index.at - amend, solving=solving, trouble=[]), state)

    def travel(self, by: int) -> None:
        """Undo, or redo."""
        index = self.index
        if not 0 <= index.at + by < len(index.steps):
            raise InputError(f"there is nothing to {'undo' if by < 0 else 'redo'}")
        self._commit(replace(index, at=index.at + by, solving=False, trouble=[]))

    def mark(self, *, solving: bool, trouble: list[str]) -> None:
        self._commit(replace(self.index, solving=solving, trouble=trouble))

    def export(self) -> None:
        """Bring the files for the command line up to date."""
        state, plan_file = self.state, self.folder / "plan.json"
        if state.instance is not self._exported:
            save(state.instance, self.folder / "instance.json")
            self._exported = state.instance
        if state.step.plan is None:
            plan_file.unlink(missing_ok=True)
        else:
            _write(plan_file, to_json(state.step.result or result_record(state.findings)))

    def forget(self) -> None:
        """Free the memory, unless it is in use."""
        if self.lock.acquire(blocking=False):
            self._known = self._exported = None
            self.lock.release()

    def _append(self, index: DayIndex, state: DayState) -> None:
        name, step = f"step-{secrets.token_hex(6)}.json", state.step
        _write(self._history / name, step.to_json())
        self._known = name, state
        entry = {"file": name, "orders": step.orders, "label": step.label}
        steps = [*index.steps[: index.at + 1], entry][-MOST_STEPS:]
        self._commit(replace(index, steps=steps, at=len(steps) - 1))
        for unused in _files(index.steps) - _files(steps):
            (self._history / unused).unlink(missing_ok=True)

    def _commit(self, index: DayIndex) -> None:
        figures = summary(self._state_at(index))
        index = replace(index, revision=index.revision + 1, changed=now(), summary=figures)
        _write(self.folder / "day.json", json.dumps(asdict(index), indent=1))
        self.export()

    def _state_at(self, index: DayIndex) -> DayState:
        name = index.steps[index.at]["file"]
        if self._known is None or self._known[0] != name:
            step = HistoryStep.from_json((self._history / name).read_text(encoding="utf-8"))
            if self._known and self._known[1].step.orders == step.orders:
                self._known = name, self._known[1].after(step)
            else:
                self._known = name, DayState(step, load(self._history / step.orders))
        return self._known[1]


def _files(steps: list[dict[str, str]]) -> set[str]:
    return {step[key] for step in steps for key in ("file", "orders")}


def _write(path: Path, text: str) -> None:
    with write_whole(path) as temporary:
        temporary.write_text(text + "\n", encoding="utf-8")
