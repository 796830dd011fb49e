"""One search, compiled twice: the plain variant for the paper's problem, and the rich one.

A problem is rich if it has `Arrays.rules`. The functions made here take the `Arrays` first. Their
type decides what is called, so a variant neither compiles nor runs the other's code.
"""

from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np
from numba import types
from numba.extending import lower_builtin, overload, type_callable

from instances.compiled.arrays import Arrays
from instances.compiled.jit import Function, Record
from instances.compiled.numba_internals import internal, known_options

YES, NO = cast(bool, np.True_), cast(bool, np.False_)
"""To pass in place of True and False, for each of which numba would compile the callee anew."""
_RULES = Arrays._fields.index("rules")
_typeof: Any = numba.typeof
_templates = internal(
    "numba.core.typing.templates", "AbstractTemplate", "infer_global", "signature"
)


def either(plain: Any, rich: Function) -> Function:
    """Calls one of two compiled functions. In place of a function, a constant is the result."""

    def call(a: Arrays, *others: Any) -> Any:  # as it runs with NUMBA_DISABLE_JIT
        chosen = plain if a.rules is None else rich
        return chosen(a, *others) if callable(chosen) else chosen

    def choose(arguments: Any) -> Any:
        return plain if arguments[0][_RULES] == types.none else rich

    if _templates is None:
        _overload(call, choose)
        return cast(Function, call)

    class Template(_templates.AbstractTemplate):  # type: ignore[name-defined]
        key = staticmethod(call)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            arguments = tuple(map(types.unliteral, arguments))
            if callable(chosen := choose(arguments)):
                return self.context.resolve_function_type(_typeof(chosen), arguments, keywords)
            return _templates.signature(_typeof(chosen), *arguments)

    def lower(context: Any, builder: Any, typed: Any, arguments: Any) -> Any:
        if callable(chosen := choose(typed.args)):
            return context.get_function(_typeof(chosen), typed)(builder, arguments)
        return context.get_constant_generic(builder, typed.return_type, chosen)

    _templates.infer_global(call, types.Function(Template))
    lower_builtin(call, types.VarArg(types.Any))(lower)
    return cast(Function, call)


def _overload(call: Any, choose: Callable[[Any], Any]) -> None:
    """The same by numba's public interface, which compiles one more function for each call."""

    options: Any = known_options(_nrt=False)

    @overload(call, jit_options=options, strict=False)
    def implement(*arguments: Any) -> Any:
        chosen = choose(arguments)
        return (lambda *given: chosen(*given)) if callable(chosen) else lambda *_: chosen


def rich_variant(other: Callable[..., Any]) -> Callable[[Function], Function]:
    """Decorate a function of the plain variant, which `other` replaces in the rich one."""
    return lambda plain: cast(Any, either(plain, other))


def rules_of(a: Arrays) -> Record:
    """The rules of a rich problem. It compiles to `a.rules`, as a call would pass every array."""
    return a.rules


@type_callable(rules_of)
def _type_of_rules(context: Any) -> Any:
    return lambda a: a[_RULES]


@lower_builtin(rules_of, types.BaseNamedTuple)
def _lower_rules(context: Any, builder: Any, typed: Any, arguments: Any) -> Any:
    rules = builder.extract_value(arguments[0], _RULES)
    if context.enable_nrt:
        context.nrt.incref(builder, typed.return_type, rules)
    return rules


is_rich: Callable[[Arrays], bool] = either(False, cast(Any, True))
