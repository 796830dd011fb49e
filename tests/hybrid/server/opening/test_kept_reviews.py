import os
import time

import pytest

from hybrid.server.opening.choices import Choices
from hybrid.server.opening.kept_reviews import KEPT_DAYS, MOST_KEPT, KeptReviews
from instances import InputError

FILES = {"Aufträge.csv": b"\xff1", "fleet.csv": b"2"}


def test_another_server_finds_the_files_and_choices(tmp_path):
    choices = Choices(columns={"stores": [("Zahl", "demand")]}, answers={"speed": "30"})
    KeptReviews(tmp_path).keep(id := "a" * 16, FILES, choices)
    index = (later := KeptReviews(tmp_path)).index(id)
    assert {name: later.file(id, k) for k, name in enumerate(index["files"])} == FILES
    assert Choices(**index["choices"]) == choices
    later.forget(id)
    for gone in (id, "no id"):
        with pytest.raises(InputError, match="no longer kept"):
            later.index(gone)


def test_only_the_newest_few_are_kept_and_not_for_long(tmp_path):
    reviews, ids = KeptReviews(tmp_path), [f"{k:016x}" for k in range(MOST_KEPT + 2)]

    def age(id, seconds):
        os.utime(tmp_path / "reviews" / f"{id}.zip", (time.time() - seconds,) * 2)

    for k, id in enumerate(ids):
        reviews.keep(id, FILES, Choices())
        age(id, 100 - k)
    age(ids[-1], KEPT_DAYS * 86_400 + 1)
    assert [each["id"] for each in reviews.listing()] == ids[-2:1:-1]
    assert len(list((tmp_path / "reviews").iterdir())) == MOST_KEPT - 1
