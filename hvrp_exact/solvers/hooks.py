"""Make Pyomo's solver interfaces keep a deadline, which they have no public way to do.

Where a private method is missing, the solver is only given its own time limit.
"""

from collections.abc import Callable
from typing import Any

from pyomo.core import NumericLabeler

from hvrp_exact.solvers.choice import Request
from hvrp_exact.solvers.waiting import keep, run_program, run_until
from instances.compiled.deadline import Deadline

PROGRAMS = ("cbc", "glpk")
_UNKNOWN_OPTION_SIGNS = ("No match for", "Multiple matches for", "Short match for")


def watch_deadline(interface: Any, request: Request) -> None:
    """Let the deadline stop the solver, whose own limit is what the translation leaves."""
    if request.solver.name in PROGRAMS:
        if _has(interface, "create_command_line", "_execute_command"):
            _watch_program(interface, request)
    elif _has(interface, "_apply_solver", "_solver_model", "_add_var", "_add_constraint"):
        _watch_library(interface, request)


def labeler(deadline: Deadline) -> Callable[..., Any]:
    """Names for an LP file. Its writer asks for one at each row, and can be stopped there."""
    return _unless_passed(deadline, NumericLabeler("x"))


def _has(interface: Any, *hooks: str) -> bool:
    return all(hook in dir(interface) for hook in hooks)


def _unless_passed(deadline: Deadline, function: Callable[..., Any]) -> Callable[..., Any]:
    def watched(*arguments: Any, **keywords: Any) -> Any:
        keep(deadline)
        return function(*arguments, **keywords)

    return watched


def _watch_program(interface: Any, request: Request) -> None:
    create_command_line = interface.create_command_line

    def command_line(*arguments: Any) -> Any:
        interface.options.update(request.options())
        return create_command_line(*arguments)

    def run(command: Any) -> tuple[int, str]:
        status, log = run_program(request.deadline, command.cmd)
        complaints = [line for line in log.splitlines() if line.startswith(_UNKNOWN_OPTION_SIGNS)]
        if status or complaints:
            raise RuntimeError(" ".join(complaints[:1] or log.splitlines()[-2:]))
        # Without presolve, GLPK words this verdict in a way that Pyomo does not know.
        return status, log.replace("LP HAS NO PRIMAL", "PROBLEM HAS NO PRIMAL")

    interface.create_command_line = command_line
    interface._execute_command = run
    interface._last_solve_time = None


def _watch_library(interface: Any, request: Request) -> None:
    apply_solver, deadline = interface._apply_solver, request.deadline

    def apply() -> Any:
        interface.options.update(request.options())
        answers: list[Any] = []
        stop = _stopper(interface._solver_model)
        if not run_until(deadline, lambda: answers.append(apply_solver()), stop):
            raise TimeoutError("the solver did not stop in time")
        return answers[0]

    interface._add_var = _unless_passed(deadline, interface._add_var)
    interface._add_constraint = _unless_passed(deadline, interface._add_constraint)
    interface._apply_solver = apply


def _stopper(solver_model: Any) -> Callable[[], object]:
    """CPLEX stops through an aborter and Gurobi by `terminate`; others run to their limit."""
    if hasattr(solver_model, "use_aborter"):
        from cplex import Aborter

        return solver_model.use_aborter(Aborter()).abort
    return getattr(solver_model, "terminate", lambda: None)
