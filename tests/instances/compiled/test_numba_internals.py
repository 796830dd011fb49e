"""Kernels still compile, run and are cached when one of numba's private names is gone."""

import os
import subprocess
import sys

import pytest

from instances.compiled.numba_internals import internal, known_options

KERNEL = """
from hvrp_ga.sisr.dispatch import either, is_rich
from instances.compiled.jit import kernel, routine, step

@step
def plain(a, hours):
    return a.opens + hours

@routine
def rich(a, hours):
    return -hours

chosen = either(plain, rich)

@kernel
def run(a):
    return chosen(a, 2.0) + is_rich(a)
"""
# numba needs its own names, so they are gone only while our modules look for them.
SCRIPT = """
import importlib, pkgutil, numba
numba.njit(lambda: 0)()
for module, hooks in {hooks}.items():
    removed = []
    for hook in hooks:
        owner, _, name = hook.rpartition(".")
        removed.append((owner := pkgutil.resolve_name(owner), name, vars(owner)[name]))
        delattr(owner, name)
    importlib.import_module(module)
    for each in removed:
        setattr(*each)
from instances.compiled import arrays, jit
from kernels import run
print(jit.is_cached(run), run(arrays.to_arrays(jit.SMALLEST)), jit.has_sound_files(run))
"""
HOOKS = {
    "classes": {
        "instances.compiled.jit": [
            "numba.core.codegen.JITCodeLibrary",
            "numba.core.caching.IndexDataCacheFile",
            "numba.core.cpu.CPUTargetOptions",
        ],
        "hvrp_ga.sisr.dispatch": ["numba.core.typing.templates.AbstractTemplate"],
    },
    "methods": {
        "instances.compiled.jit": [
            "numba.core.codegen.CPUCodeLibrary._optimize_final_module",
            "numba.core.caching.IndexDataCacheFile._open_for_write",
        ]
    },
}


@pytest.mark.thorough
@pytest.mark.parametrize("hooks", HOOKS)
def test_a_kernel_does_without_the_hooks(hooks, tmp_path):
    (tmp_path / "kernels.py").write_text(KERNEL)
    path = os.pathsep.join([str(tmp_path), *sys.path])
    environment = os.environ | {"PYTHONPATH": path, "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-c", SCRIPT.format(hooks=HOOKS[hooks])]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["False", "2.0", "True"], done.stderr


def test_the_numba_that_is_installed_has_every_hook():
    from hvrp_ga.sisr import dispatch
    from instances.compiled import kernel_cache, parts

    assert parts.AS_KERNEL and parts.AS_PART and dispatch._templates
    assert kernel_cache._CacheFiles is not object
    assert known_options(_nrt=False, gone=True) == {"_nrt": False}


@pytest.mark.parametrize("name", ["numba.gone:njit", "numba:gone", "numba:njit"])
def test_a_missing_module_name_or_attribute_is_none(name):
    assert internal(name, "_gone") is None
