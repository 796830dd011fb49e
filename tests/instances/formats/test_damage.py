"""Whatever happens to a file, reading it gives something valid or an `InputError`."""

import io
import random
import re
import zipfile
from collections import Counter
from functools import partial

import pytest

from instances import InputError, load, load_plan, price, save
from instances.cases.example import example
from instances.judging.diagnosis import find_obstacles
from tests.instances.formats.benchmarks.texts import FAMILIES

JUNK = b'-1 0 1e999 1e-320 nan null true [] {} [[ " , ; : \xff \x00 8:30 1,234 80% \xc2\xb2'.split()
JUNK += [b"", b"\n", b"\r", b"9" * 400, b'"\\ud800"', b"depot", b"EOF"]
PLANS = {
    "a.json": '{"routes": [{"vehicle_type": "1", "stops": ["2", {"id": 3}]}]}',
    "a.sol": "Route #1: 1 2\nRoute #20: 3\nCost 5\n",
    "a.csv": "route,vehicle_type,stop,id,arrival\n1,1,1,2,0.5\n1,1,2,3,1:00\n2,3,1,4,2\n",
}


def damaged(content, rng):
    for _ in range(rng.randint(1, 2)):
        words = list(re.finditer(rb'"\w*"|[\w.]+|\W', content)) or [re.match(b"", b"")]
        start, end = rng.choice(words).span()
        lines = content.splitlines(keepends=True) or [b""]
        at = rng.randrange(len(lines))
        content = rng.choice(
            [
                content[:start],
                *[content[:start] + rng.choice(JUNK) + content[end:]] * 4,
                b"".join(lines[:at] + lines[at + 1 :]),
                b"".join([*lines[:at], rng.choice(lines), *lines[at:]]),
            ]
        )
    return content


def damaged_inside(content, rng):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as whole, zipfile.ZipFile(result, "w") as broken:
        victim = rng.choice([name for name in whole.namelist() if "theme" not in name])
        for name in whole.namelist():
            part = whole.read(name)
            broken.writestr(name, damaged(part, rng) if name == victim else part)
    return result.getvalue()


def outcomes(path, read, damage=damaged, times=200):
    """Count how often damage to the file is refused. Any other exception fails the test."""
    content, rng, counts = path.read_bytes(), random.Random(path.name), Counter()
    for _ in range(times):
        path.write_bytes(damage(content, rng))
        try:
            read()
            counts["read"] += 1
        except InputError:
            counts["refused"] += 1
    path.write_bytes(content)
    return counts


def load_and_use(path):
    return find_obstacles(load(path))


@pytest.mark.thorough
@pytest.mark.parametrize("suffix", [".json", ".csv"])
@pytest.mark.parametrize("instance", [example(), load("A", first=3)], ids=["degrees", "matrix"])
@pytest.mark.ci_every(2)
def test_text_formats(instance, suffix, tmp_path):
    paths = save(instance, tmp_path / f"a{suffix}")
    for path in paths:
        assert outcomes(path, partial(load_and_use, paths[0]), times=120)["refused"]


@pytest.mark.thorough
@pytest.mark.parametrize("damage", [damaged, damaged_inside])
def test_workbooks(damage, tmp_path):
    (path,) = save(load("A", first=3), tmp_path / "a.xlsx")
    assert outcomes(path, partial(load_and_use, path), damage, times=60)["refused"]


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("family", FAMILIES)
def test_benchmarks(family, write):
    path = write(family, FAMILIES[family])
    assert outcomes(path, partial(load_and_use, path))["refused"]


@pytest.mark.parametrize("name", PLANS)
def test_plans(name, write):
    path, instance = write(name, PLANS[name]), load("A")
    assert outcomes(path, lambda: price(instance, load_plan(path, instance)))["refused"]
