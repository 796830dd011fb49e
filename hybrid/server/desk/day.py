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

from hybrid.reports.record import result_record, to_json
from hybrid.server.desk.standing import summary
from hybrid.server.desk.state import State, Step
from instances import InputError, Instance, load, save
from instances.formats.files import write_whole
from instances.formats.json_text import check_format

MOST_STEPS = 200


def now() -> str:
    return datetime.now().astimezone().isoformat()


@dataclass(frozen=True)
class Head:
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
    def read(folder: Path) -> "Head":
        values = dict(json.loads((folder / "day.json").read_text(encoding="utf-8")))
        check_format(values, "day.json")
        return Head(**values)


class Day:
    """Hold its `lock` from reading the state to changing it."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.lock = folder, threading.RLock()
        self._history = folder / "history"
        self._known: tuple[str, State] | None = None
        self._exported: Instance | None = None

    @property
    def head(self) -> Head:
        """Read each time, as another server may share the folder."""
        return Head.read(self.folder)

    @property
    def state(self) -> State:
        with self.lock:
            return self._state_at(self.head)

    def begin(self, instance: Instance) -> None:
        self._history.mkdir(parents=True)
        step = Step(self.keep_orders(instance), instance.notes, instance.warnings)
        self._append(Head(instance.name, instance.roads is not None), State(step, instance))

    def keep_orders(self, orders: Instance) -> str:
        """Write them for a step that is about to be recorded."""
        save(orders, self._history / (name := f"orders-{secrets.token_hex(6)}.json"))
        return name

    def record(self, state: State, *, amend: bool = False, solving: bool = False) -> None:
        """Add a step, or put it in place of the present one. What could be redone is gone."""
        head = self.head
        self._append(replace(head, at=head.at - amend, solving=solving, trouble=[]), state)

    def travel(self, by: int) -> None:
        """Undo, or redo."""
        head = self.head
        if not 0 <= head.at + by < len(head.steps):
            raise InputError(f"there is nothing to {'undo' if by < 0 else 'redo'}")
        self._commit(replace(head, at=head.at + by, solving=False, trouble=[]))

    def mark(self, *, solving: bool, trouble: list[str]) -> None:
        self._commit(replace(self.head, solving=solving, trouble=trouble))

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

    def _append(self, head: Head, state: State) -> None:
        name, step = f"step-{secrets.token_hex(6)}.json", state.step
        _write(self._history / name, step.to_json())
        self._known = name, state
        entry = {"file": name, "orders": step.orders, "label": step.label}
        steps = [*head.steps[: head.at + 1], entry][-MOST_STEPS:]
        self._commit(replace(head, steps=steps, at=len(steps) - 1))
        for unused in _files(head.steps) - _files(steps):
            (self._history / unused).unlink(missing_ok=True)

    def _commit(self, head: Head) -> None:
        figures = summary(self._state_at(head))
        head = replace(head, revision=head.revision + 1, changed=now(), summary=figures)
        _write(self.folder / "day.json", json.dumps(asdict(head), indent=1))
        self.export()

    def _state_at(self, head: Head) -> State:
        name = head.steps[head.at]["file"]
        if self._known is None or self._known[0] != name:
            step = Step.from_json((self._history / name).read_text(encoding="utf-8"))
            if self._known and self._known[1].step.orders == step.orders:
                self._known = name, self._known[1].after(step)
            else:
                self._known = name, State(step, load(self._history / step.orders))
        return self._known[1]


def _files(steps: list[dict[str, str]]) -> set[str]:
    return {step[key] for step in steps for key in ("file", "orders")}


def _write(path: Path, text: str) -> None:
    with write_whole(path) as temporary:
        temporary.write_text(text + "\n", encoding="utf-8")
