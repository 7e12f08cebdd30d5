"""`programs.solve` against plain cvxpy, on notebook 04's model of 50 banks."""

import cvxpy as cp

from clearing.programs import solve
from clearing.trials import crisis

from .timing import race, shown

LOSSES = {"squared loss": cp.sum_squares, "Frobenius norm": lambda short: cp.norm(short, "fro")}


def against_plain_cvxpy(loss, degree, seed):
    net = crisis(degree, seed=seed)

    def model():
        L = net.liabilities.toarray()
        P = cp.Variable(L.shape)
        rules = [P >= 0, L >= P, cp.sum(P, axis=1) <= net.assets + cp.sum(P, axis=0)]
        return cp.Minimize(LOSSES[loss](L - P)), rules

    (ours, plain), values = race(
        lambda: solve(*model()), lambda: cp.Problem(*model()).solve(cp.CLARABEL), repeats=5
    )
    assert abs(values[0] - values[1]) <= 1e-6 * values[1]
    return f"{shown(ours)} against {shown(plain)}: {ours / plain:.1f} times its time"
