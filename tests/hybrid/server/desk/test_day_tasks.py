"""Changing and opening a day on a disk that fails, at each write in turn."""

import errno
import io
import json
import os
import shutil
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import pytest

from hybrid.server.desk import create_day, day_tasks
from hybrid.server.desk.edits import CancelOrder, MoveStop
from hybrid.server.desk.saved_day import SavedDay, cached_day
from instances import InputError, load, load_plan

SAMPLE, REVISION = Path(__file__).parents[3] / "samples" / "saved-day", 12
ORDER = {"id": "new", "demand": "1", "x": "1", "y": "1"}
CHANGES = {
    "move": lambda folder: day_tasks.edit(folder, REVISION, MoveStop(stop="late", vehicle="van")),
    "cancel": lambda folder: day_tasks.edit(
        folder, REVISION, CancelOrder(kind="cancel", stop="late")
    ),
    "order": lambda folder: day_tasks.add_order(folder, REVISION, ORDER, None, None, None),
    "undo": lambda folder: day_tasks.travel(folder, REVISION, -1),
    "redo": lambda folder: day_tasks.travel(folder, REVISION, 1),
}
FAULTS = pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS], ids=["full", "read-only"])


@contextmanager
def failing_disk(code, first):
    """Every write fails from the one with this number on. Yields the list of those that did.

    A full disk still removes files, and leaves an empty one where it could not write.
    """
    numbers, failed = count(), []

    def guarded(function, is_write=lambda *_, **__: True):
        def call(*args, **keywords):
            if is_write(*args, **keywords) and next(numbers) >= first:
                failed.append(args[0])
                if code == errno.ENOSPC and function is open:
                    function(*args, **keywords).close()
                raise OSError(code, os.strerror(code))
            return function(*args, **keywords)

        return call

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(io, "open", guarded(open, lambda _, mode="r", *__, **___: mode.strip("rbt")))
        writing = os.O_WRONLY | os.O_RDWR
        patch.setattr(os, "open", guarded(os.open, lambda _, flags, *__, **___: flags & writing))
        for name in "replace", "fsync", "mkdir", *(["unlink"] if code == errno.EROFS else []):
            patch.setattr(os, name, guarded(getattr(os, name)))
        yield failed


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Copies of a day of release 2, which has no lock file yet."""
    monkeypatch.setattr(os, "fsync", lambda _: None)
    names = count()
    return lambda: shutil.copytree(SAMPLE, tmp_path / str(next(names)))


def shown(folder):
    return json.loads(day_tasks.show(folder, False, None))


def files(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*.json")}


@pytest.mark.quick_every(7)
@FAULTS
@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_a_change_is_made_and_acknowledged_or_neither(fresh, change, code):
    before, outcomes = shown(fresh()), set()
    for first in count():
        folder, expected = fresh(), before
        with failing_disk(code, first) as failed:
            try:
                expected = json.loads(change(folder))
            except InputError as error:
                assert os.strerror(code) in str(error) and "not saved" in str(error)
            assert expected["revision"] in (REVISION, REVISION + 1)
            was_hit = bool(failed)
            assert shown(folder) == expected
        outcomes.add(expected["revision"])
        if expected is before and code == errno.ENOSPC:
            assert files(folder) == files(SAMPLE)
        cached_day.cache_clear()
        assert shown(folder) == expected
        state, exported = SavedDay(folder).state, load(folder / "instance.json")
        assert exported == state.instance
        routes = load_plan(folder / "plan.json", exported).routes
        assert [route.stops for route in routes] == [route.stops for route in state.step.routes]
        if not was_hit:
            break
    assert outcomes == {REVISION, REVISION + 1} and first > 10


@FAULTS
def test_a_new_day_is_saved_whole_or_not_listed(fresh, tmp_path, cross, code):
    for first in count():
        (folder := tmp_path / str(first)).mkdir()
        with failing_disk(code, first) as failed:
            try:
                id = create_day(folder, cross)
            except InputError as error:
                assert os.strerror(code) in str(error) and not list(folder.glob("*/day.json"))
                continue
        assert shown(folder / id)["stores"] == 4
        if not failed:
            break


@FAULTS
def test_a_day_can_be_deleted_to_make_room(fresh, code):
    folder = fresh()
    with failing_disk(code, 0), suppress(InputError):
        day_tasks.delete(folder)
    assert folder.exists() == (code == errno.EROFS)
