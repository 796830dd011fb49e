"""One search, compiled twice: the plain variant for the paper's problem, and the rich one.

A problem is rich if it has `Arrays.rules`. The functions made here take the `Arrays` first. Their
type decides what is called, so a variant neither compiles nor runs the other's code.
"""

from collections.abc import Callable
from typing import Any, cast

import numba
from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin

from instances.compiled.arrays import Arrays
from instances.compiled.jit import Function

_RULES = Arrays._fields.index("rules")
_typeof: Any = numba.typeof


def either(plain: Any, rich: Function) -> Function:
    """Calls one of two compiled functions. In place of a function, a constant is the result."""

    def call(a: Arrays, *others: Any) -> Any:  # as it runs with NUMBA_DISABLE_JIT
        chosen = plain if a.rules is None else rich
        return chosen(a, *others) if callable(chosen) else chosen

    def choose(arguments: Any) -> Any:
        return plain if arguments[0][_RULES] == types.none else rich

    class Template(AbstractTemplate):
        key = staticmethod(call)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            arguments = tuple(map(types.unliteral, arguments))
            if callable(chosen := choose(arguments)):
                return self.context.resolve_function_type(_typeof(chosen), arguments, keywords)
            return signature(_typeof(chosen), *arguments)

    def lower(context: Any, builder: Any, typed: Any, arguments: Any) -> Any:
        if callable(chosen := choose(typed.args)):
            return context.get_function(_typeof(chosen), typed)(builder, arguments)
        return context.get_constant_generic(builder, typed.return_type, chosen)

    infer_global(call, types.Function(Template))
    lower_builtin(call, types.VarArg(types.Any))(lower)
    return cast(Function, call)


def rich_variant(other: Callable[..., Any]) -> Callable[[Function], Function]:
    """Decorate a function of the plain variant, which `other` replaces in the rich one."""
    return lambda plain: cast(Any, either(plain, other))


is_rich: Callable[[Arrays], bool] = either(False, cast(Any, True))
