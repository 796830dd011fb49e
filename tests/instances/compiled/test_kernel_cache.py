import runpy

import pytest

from instances.compiled.jit import is_cached

SOURCE = """
from instances.compiled.jit import kernel

@kernel
def double(x):
    return 2 * x
"""
DAMAGE = {
    "empty": lambda content: b"",
    "cut off": lambda content: content[: len(content) // 2],
    "garbage": lambda content: content[::-1],
    "one bit": lambda content: content[:200] + bytes([content[200] ^ 1]) + content[201:],
}


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Makes the kernel anew, as a new process would."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (source := tmp_path / "doubling.py").write_text(SOURCE)
    return lambda: runpy.run_path(str(source), run_name=__name__)["double"]


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_rebuilt(fresh_kernel, tmp_path, suffix, damage):
    fresh_kernel()(1)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert not is_cached(damaged := fresh_kernel())
    assert damaged(21) == 42 and not damaged.stats.cache_hits
    assert is_cached(mended := fresh_kernel())
    assert mended(21) == 42 and mended.stats.cache_hits


def test_a_file_that_cannot_be_saved_does_not_stop_the_kernel(fresh_kernel, tmp_path):
    fresh_kernel()(1)
    (file,) = tmp_path.rglob("*.nbc")
    file.unlink()
    file.mkdir()
    assert fresh_kernel()(21) == 42
