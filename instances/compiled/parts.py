"""Compiling a function only as a part of the kernels that call it.

numba optimises each function together with all that it calls, and makes machine code of it. Deep
calls are thus compiled again at every level, which would take most of the first run.
"""

from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_ENVIRONMENT = "_ZN08NumbaEnv"


class _Part(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """That is left to the kernel."""

    def _finalize_final_module(self) -> None:
        """Keep the code for linking. Of its symbols, numba looks up only the environments."""
        self._finalized = True
        names = [each.name for each in self._get_module_for_linking().global_variables]
        lines = (f'@"{name}" = common global i8* null' for name in names if _ENVIRONMENT in name)
        self._final_module = binding.parse_assembly("\n".join(lines))
        super()._finalize_final_module()


class _Kernel(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Parts that nothing else can call lose the arguments that they do not use."""
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr:
                function.linkage = "internal"
        super()._optimize_final_module()


class KernelCompiler(Compiler):
    """A `pipeline_class` for functions that Python calls."""

    def compile_extra(self, func: Any) -> Any:
        self.state.library = _Kernel(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class PartCompiler(Compiler):
    """A `pipeline_class` for functions that Python never calls."""

    def compile_extra(self, func: Any) -> Any:
        self.state.library = _Part(self.state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)
