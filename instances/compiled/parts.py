"""Compiling a function only as a part of the kernels that call it.

numba optimises each function together with all that it calls, and makes machine code of it. Deep
calls are thus compiled again at every level, which would take most of the first run.
"""

import gc
from typing import Any

from llvmlite import binding

from instances.compiled.numba_internals import has_all, internal

_ENVIRONMENT = "_ZN08NumbaEnv"
_GC_THRESHOLD = 100_000  # at Python's own, collecting garbage is a twelfth of the time to compile
_LIBRARY_HOOKS = ("_optimize_final_module", "_finalize_final_module", "_get_module_for_linking")
_Library: Any = internal("numba.core.codegen:JITCodeLibrary", *_LIBRARY_HOOKS) or object
_Compiler: Any = internal("numba.core.compiler:Compiler", "compile_extra") or object


class _Part(_Library):
    def _optimize_final_module(self) -> None:
        """Skip optimisation: the kernel optimises the part together with itself."""

    def _finalize_final_module(self) -> None:
        """Keep the code for linking. Of its symbols, numba looks up only the environments."""
        self._finalized = True
        names = [each.name for each in self._get_module_for_linking().global_variables]
        lines = (f'@"{name}" = common global i8* null' for name in names if _ENVIRONMENT in name)
        self._final_module = binding.parse_assembly("\n".join(lines))
        super()._finalize_final_module()


class _Kernel(_Library):
    def _optimize_final_module(self) -> None:
        """Parts that nothing else can call lose the arguments that they do not use."""
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr:
                function.linkage = "internal"
        super()._optimize_final_module()


class _KernelCompiler(_Compiler):
    def compile_extra(self, func: Any) -> Any:
        if library := _use_library(self, _Kernel, func):
            library.enable_object_caching()
        usual = gc.get_threshold()
        gc.set_threshold(usual[0] and max(usual[0], _GC_THRESHOLD))  # 0 turns the collector off
        try:
            return super().compile_extra(func)
        finally:
            gc.set_threshold(*usual)


class _PartCompiler(_Compiler):
    def compile_extra(self, func: Any) -> Any:
        _use_library(self, _Part, func)
        return super().compile_extra(func)


def _use_library(compiler: Any, kind: Any, function: Any) -> Any:
    """Have the function compiled into this kind of library. None if numba's own must do."""
    try:
        library = kind(compiler.state.targetctx.codegen(), function.__qualname__)
    except (AttributeError, TypeError):
        return None
    if not has_all(library, "_final_module", "_finalized", "enable_object_caching"):
        return None
    compiler.state.library = library
    return library


_HAS_HOOKS = object not in (_Library, _Compiler)
AS_KERNEL = {"pipeline_class": _KernelCompiler} if _HAS_HOOKS else {}
"""Options of `njit` for a function that Python calls."""
AS_PART = {"pipeline_class": _PartCompiler} if _HAS_HOOKS else {}
"""Options of `njit` for a function that only compiled code calls."""
