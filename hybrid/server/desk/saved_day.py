"""One day's folder. Every change is on disk before it is answered.

    day.json        the steps of the history, and which of them is the present one
    history/        a file for each step, and for each set of orders; none is ever rewritten
    instance.json   the day as it stands, exported for the command line
    plan.json
    exported        the revision that those two files show
    setup           the id of the setup that it was read with
    tours.json      the planner's own tours, to compare with
    lock            held by the one process that is changing the day
    log.json        the plan that the drivers have, the clock and the reports; see `day_log`
    links.json      the secrets of the drivers' links; see `drivers.links`
    solving         held by the server that is solving it

A change first writes all its files under new names, and then counts by one rename, of day.json.
So a kill or a full disk leaves the old day or the new, and a reader needs no lock.
"""

import json
import secrets
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, replace
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from hybrid.reports.exports.json_record import result_record, to_json
from hybrid.server.desk.day_index import (
    INDEX_FILE,
    DayIndex,
    day_lock,
    explaining_damage,
    timestamp,
)
from hybrid.server.desk.day_log import DayLog
from hybrid.server.desk.day_state import DayState, instance_of
from hybrid.server.desk.day_status import summary
from hybrid.server.desk.driven_day import DrivenDay
from hybrid.server.desk.fault_changes import fault_changes
from hybrid.server.desk.history_step import HistoryStep
from hybrid.server.desk.past_guards import require_not_overtaken
from hybrid.server.kept_files import (
    Conflict,
    Unwritable,
    explaining_refusal,
    locked,
    staged,
    write_file,
)
from instances import InputError, Instance, load

MOST_STEPS = 200
_LOCK_FILE = "lock"
_DAYS_IN_MEMORY = 4
_INSTANCE_FILE, _PLAN_FILE, _EXPORTED_FILE = "instance.json", "plan.json", "exported"
_STALE = "This day was changed in another window, so nothing was done. It is now up to date."


def new_orders_file() -> str:
    """A name for the `orders` of a step whose orders differ from those of the step before."""
    return f"orders-{secrets.token_hex(6)}.json"


def solve_lock(folder: Path) -> BaseFileLock:
    """The lock by which other servers tell a solve that is running from one that was cut off."""
    return FileLock(folder / "solving", timeout=0, thread_local=False)


def is_being_solved(folder: Path) -> bool:
    try:
        with solve_lock(folder):
            return False
    except OSError as error:
        return isinstance(error, Timeout)


class SavedDay:
    """For one thread. Call `record`, `travel` and `mark` only within `changing`."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._history = folder, folder / "history"
        self._known: tuple[str, DayState] | None = None  # the last state used, and its file
        self._handed: DayState | None = None

    def read(self) -> tuple[DayIndex, DayState]:
        """The day as it is on disk now. Other processes may change it at any time."""
        index = DayIndex.read(self.folder)
        while True:
            try:
                return index, self._state_at(index)
            except InputError:  # damage, unless a change has just discarded the step
                before, index = index, DayIndex.read(self.folder)
                if index.revision == before.revision:
                    raise

    @property
    def state(self) -> DayState:
        return self.read()[1]

    @property
    def handed_out(self) -> DayState | None:
        """The plan that the drivers have, with the times to expect now. None if they have none."""
        self._follow_log(DayIndex.read(self.folder))
        return self._handed

    @contextmanager
    def changing(self, revision: int | None = None) -> Iterator[DayState]:
        """Lock the day against every process, and yield its state if it is at this revision."""
        with day_lock(self.folder, _LOCK_FILE):
            index, state = self.read()
            if revision not in (None, index.revision):
                raise Conflict(_STALE)
            yield state

    def create(self, instance: Instance, on: date) -> None:
        """Make the folder of a new day, which nobody else knows of yet."""
        with explaining_refusal(self.folder):
            self._history.mkdir(parents=True)
        step = HistoryStep(new_orders_file(), instance.notes, instance.warnings)
        index = DayIndex(instance.name, instance.roads is not None, date=on.isoformat())
        self._append(index, DayState(step, instance))

    def delete(self) -> None:
        """This works on a full disk too: if no lock can be made, nobody holds one."""
        with explaining_refusal(self.folder), ExitStack() as held:
            with suppress(Unwritable):
                held.enter_context(locked(self.folder / _LOCK_FILE))
            (self.folder / INDEX_FILE).unlink(missing_ok=True)
        shutil.rmtree(self.folder, ignore_errors=True)

    def record(self, state: DayState, *, amend: bool = False, solving: bool = False) -> DayIndex:
        """Add a step, or put it in place of the present one. What could be redone is gone."""
        index, before = self.read()
        index = replace(index, at=index.at - 1 if amend else index.at, solving=solving, trouble=[])
        return self._append(index, state, before)

    def travel(self, by: int) -> DayIndex:
        """Go so many steps forward in the history: -1 is undo, and 1 is redo."""
        index, before = self.read()
        if not 0 <= index.at + by < len(index.steps):
            raise InputError(f"there is nothing to {'undo' if by < 0 else 'redo'}")
        index = replace(index, at=index.at + by, solving=False, trouble=[])
        after = self._state_at(index)
        require_not_overtaken(before, after, "undone" if by < 0 else "redone")
        return self._commit(index, after, before)

    def mark(self, **changes: Any) -> DayIndex:
        """Change day.json alone, as for a new name or a solve's start. Undo leaves that alone."""
        index, before = self.read()
        index = replace(index, **changes)
        return self._commit(index, self._state_at(index), before)

    def repair_export(self) -> None:
        """Export again if that was cut short. A day that cannot be written must open even so."""
        if self._is_exported(DayIndex.read(self.folder)):
            return
        lock = locked(self.folder / _LOCK_FILE, waits=False)
        with suppress(OSError, InputError), lock, ExitStack() as exports:
            index, state = self.read()
            self._stage_export(exports, state, with_instance=True)
            self._publish_export(exports, index, state)

    def _append(self, index: DayIndex, state: DayState, before: DayState | None = None) -> DayIndex:
        name, step = f"step-{secrets.token_hex(6)}.json", state.step
        entry = {"file": name, "orders": step.orders, "label": step.label}
        steps = [*index.steps[: index.at + 1], entry][-MOST_STEPS:]
        try:
            if before is None or step.orders != before.step.orders:
                write_file(self._history / step.orders, state.orders)
            write_file(self._history / name, step.to_json())
            index = self._commit(replace(index, steps=steps, at=len(steps) - 1), state, before)
        finally:
            self._remove_unlisted_history()
        self._known = name, state if state.drafted is step else state.after(step)
        return index

    def _commit(self, index: DayIndex, state: DayState, before: DayState | None) -> DayIndex:
        """Nothing that fails after the rename of day.json is an error: the change is made."""
        is_same = before and before.instance is state.instance and self._is_exported(index)
        index = replace(
            index, revision=index.revision + 1, changed=timestamp(), summary=summary(state)
        )
        known = before.broken if before and state.broken else ()
        index = replace(index, newly_broken=fault_changes(known, state.broken).added)
        with ExitStack() as exports:
            self._stage_export(exports, state, with_instance=not is_same)
            write_file(self.folder / INDEX_FILE, json.dumps(asdict(index), indent=1))
            with suppress(OSError, Unwritable):
                self._publish_export(exports, index, state)
        return index

    def _stage_export(self, exports: ExitStack, state: DayState, *, with_instance: bool) -> None:
        """Write the command line's files, which take their names when `exports` is closed."""
        if with_instance:
            exports.enter_context(staged(self.folder / _INSTANCE_FILE, state.instance))
        if state.step.plan is not None:
            record = to_json(state.step.result or result_record(state.findings))
            exports.enter_context(staged(self.folder / _PLAN_FILE, record + "\n"))

    def _publish_export(self, exports: ExitStack, index: DayIndex, state: DayState) -> None:
        exports.close()
        if state.step.plan is None:
            (self.folder / _PLAN_FILE).unlink(missing_ok=True)
        (self.folder / _EXPORTED_FILE).write_text(str(index.revision), encoding="ascii")

    def _is_exported(self, index: DayIndex) -> bool:
        with suppress(OSError, ValueError):
            revision = int((self.folder / _EXPORTED_FILE).read_text(encoding="ascii"))
            return revision == index.revision and (self.folder / _INSTANCE_FILE).exists()
        return False

    def _remove_unlisted_history(self) -> None:
        """These are the files of discarded steps, and of changes that failed or were killed."""
        with suppress(OSError, InputError):
            steps = DayIndex.read(self.folder).steps
            listed = {step[key] for step in steps for key in ("file", "orders")}
            if handout := DayLog.read(self.folder).handout:
                listed.add(handout.step.orders)
            for file in self._history.iterdir():
                if file.name.startswith(("step-", "orders-")) and file.name not in listed:
                    file.unlink()

    def _state_at(self, index: DayIndex) -> DayState:
        """The known state if nothing has changed, and else one that shares what it can with it."""
        driven = self._follow_log(index)
        with explaining_damage():
            name = index.steps[index.at]["file"]
            known, state = self._known or ("", None)
            if state is None or known != name or state.orders.name != index.name:
                text = (self._history / name).read_text(encoding="utf-8")
                step = HistoryStep.from_record(json.loads(text))
            elif state.driven is driven:
                return state
            else:
                step = state.drafted
            self._known = name, DayState(step, self._orders(step, index), state, driven)
        return self._known[1]

    def _follow_log(self, index: DayIndex) -> DrivenDay | None:
        """Bring the drivers' plan up to this minute."""
        log, state = DayLog.read(self.folder), self._handed
        if log.handout is None:
            self._handed = None
            return None
        driven = state.driven if state and state.orders.name == index.name else None
        if not driven or driven.log != log or driven.pulse != log.pulse():
            with explaining_damage():
                step = log.handout.step
                orders = self._orders(step, index)
                driven = DrivenDay(log, instance_of(step, orders, state))
                self._handed = DayState(step, orders, state, driven)
        return driven

    def _orders(self, step: HistoryStep, index: DayIndex) -> Instance:
        states = filter(None, [self._known and self._known[1], self._handed])
        known = (state.orders for state in states if state.step.orders == step.orders)
        orders = next(known, None) or load(self._history / step.orders)
        return orders if orders.name == index.name else replace(orders, name=index.name)


cached_day = lru_cache(_DAYS_IN_MEMORY)(SavedDay)
"""The day in a folder, with what this process has already read and priced of it."""
