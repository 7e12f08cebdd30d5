"""cvxpy models that 0.2.0 or 0.3.0 solved rightly. Each ends with a variable and its value."""

import cvxpy as cp
import numpy as np

WEIGHTS = np.array([1.0, 2, 3])


def logarithms_of_millions():
    x = cp.Variable(3)
    return cp.Maximize(WEIGHTS @ cp.log(x)), [cp.sum(x) <= 5e6], x, 5e6 * WEIGHTS / 6


def inverses_of_thousands():
    x, roots = cp.Variable(3), np.sqrt(WEIGHTS)
    return cp.Minimize(WEIGHTS @ cp.inv_pos(x)), [cp.sum(x) <= 5000], x, 5000 * roots / roots.sum()


def roots_of_thousands():
    x = cp.Variable(3)
    return cp.Maximize(WEIGHTS @ cp.sqrt(x)), [cp.sum(x) <= 5000], x, 5000 * WEIGHTS**2 / 14


def cubes_of_tens():
    x, shares = cp.Variable(3), WEIGHTS**-0.5
    return cp.Minimize(WEIGHTS @ cp.power(x, 3)), [cp.sum(x) >= 50], x, 50 * shares / shares.sum()


def a_ball_in_trillions():
    x = cp.Variable(3)
    return cp.Maximize(WEIGHTS @ x), [cp.norm(x) <= 1e12], x, 1e12 * WEIGHTS / np.sqrt(14)


def a_fit_with_no_conditions():
    x, A, b = cp.Variable(2), np.array([[1.0, 0], [1, 1], [1, 3]]), np.array([2e3, 1e3, 7e3])
    return cp.Minimize(cp.norm(A @ x - b)), [], x, np.linalg.lstsq(A, b)[0]


def squares_of_a_giant_and_a_dwarf():
    x, debts = cp.Variable(2, nonneg=True), np.array([1e7, 10])
    rules = [x <= debts, x <= np.array([5e6, 20])]
    return cp.Minimize(cp.sum_squares(debts - x)), rules, x, [5e6, 10]


def inverses_of_thousandths():
    x, weights = cp.Variable(3), np.array([1.0, 40, 1000])
    best = 3e-3 * weights**0.5 / np.sum(weights**0.5)
    return cp.Minimize(weights @ cp.inv_pos(x)), [cp.sum(x) <= 3e-3], x, best


def uneven_logarithms_of_billions():
    x, weights = cp.Variable(3), np.array([1.0, 40, 1000])
    return cp.Maximize(weights @ cp.log(x)), [cp.sum(x) <= 3e9], x, 3e9 * weights / 1041


def a_ball_written_with_squares():
    x = cp.Variable(3)
    return cp.Maximize(WEIGHTS @ x), [cp.sum_squares(x) <= 9e8], x, 3e4 * WEIGHTS / np.sqrt(14)


def the_cheapest_whole_lots():
    lots = cp.Variable(2, integer=True)
    return cp.Minimize(lots @ [5, 8]), [lots >= 0, lots @ [3e9, 5e9] >= 1.1e10], lots, [2, 1]


SOLVED = [
    logarithms_of_millions,
    inverses_of_thousands,
    roots_of_thousands,
    cubes_of_tens,
    a_ball_in_trillions,
    a_fit_with_no_conditions,
    squares_of_a_giant_and_a_dwarf,
    inverses_of_thousandths,
    uneven_logarithms_of_billions,
    a_ball_written_with_squares,
    the_cheapest_whole_lots,
]
