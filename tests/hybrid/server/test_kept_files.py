import errno
import os

import pytest

from hybrid.server.kept_files import Unwritable, staged, write_file


def test_a_full_disk_leaves_every_file_as_it_was_and_no_other(tmp_path, monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_file(plan := tmp_path / "plan.json", "old")
    refused = pytest.raises(Unwritable, match=r"not saved, as .* cannot be written: No space left")
    with refused, staged(plan, "new"):
        monkeypatch.setattr(os, "fsync", refuse)
        write_file(tmp_path / "day.json", "new")
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(plan, "old")]
