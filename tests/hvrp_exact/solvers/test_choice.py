from hvrp_exact.solvers import Solver
from hvrp_exact.solvers.choice import Request
from instances.compiled.deadline import Deadline


def test_settings_take_the_solver_s_own_names():
    options = Request(Solver("gurobi", threads=4, seed=6), Deadline()).options()
    assert options == {"MIPGap": 1e-7, "Threads": 4, "Seed": 7}


def test_the_user_s_options_win():
    solver = Solver(options={"mip_rel_gap": 0.1, "threads": 2}, threads=8)
    assert Request(solver, Deadline()).options().items() >= solver.options.items()


def test_highs_stays_on_one_thread():
    assert Request(Solver(threads=8), Deadline()).options()["threads"] == 1


def test_glpk_gets_whole_seconds_and_never_none():
    assert Request(Solver("glpk"), Deadline(0.2)).options()["tmlim"] == 1
