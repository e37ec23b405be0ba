import numpy as np

from cellkit.solver import Outcome, Rows, solve_integer_program


def solve(row, low, high):
    return solve_integer_program([1, 2], [Rows([row], low, high)], whole=1, seconds=60, most=5)


def test_an_optimum_is_whole():
    outcome, values = solve([2, 3], 3, 3)
    assert outcome is Outcome.OPTIMAL
    assert values.round().tolist() == [0, 1]


def test_a_model_without_a_solution_is_infeasible():
    assert solve([2, 2], 3, 3) == (Outcome.INFEASIBLE, None)


def test_a_model_that_the_solver_refuses_is_not_called_infeasible():
    assert solve([1e16, 1], 0, np.inf).outcome in (Outcome.FAILED, Outcome.OPTIMAL)
