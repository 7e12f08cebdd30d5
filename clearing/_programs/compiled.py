"""From a cvxpy model to matrices and back, by `get_problem_data` and `unpack_results`.

All that we depend on of cvxpy's private formats is in this file.
"""

import time
from functools import reduce
from types import SimpleNamespace
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.atoms.affine.add_expr import AddExpression
from cvxpy.atoms.affine.unary_operators import NegExpression
from cvxpy.constraints import Equality, Inequality
from cvxpy.reductions.solvers.conic_solvers.scipy_conif import SCIPY
from scipy import sparse
from scipy.optimize import OptimizeResult

from .program import Answer, Iterate, OutOfTime, Program


class _RowsOnly(SCIPY):
    """SciPy's format, with every bound as a row.

    For a solver that takes bounds, cvxpy 1.9 also infers some for the variables behind `pos`, `abs`
    and `max`. Zero times an infinite bound then gives [0, 0], and so another model.
    """

    BOUNDED_VARIABLES = False

    def name(self) -> str:
        return "SCIPY_WITH_ROWS_ONLY"


class Linear:
    """A linear or integer model, in the form that cvxpy gives to SciPy."""

    def __init__(self, model: cp.Problem) -> None:
        self._model = model
        data, self._chain, self._inverse = model.get_problem_data(_RowsOnly())
        n = len(data["c"])
        is_whole = np.isin(np.arange(n), data["bool_vars_idx"] + data["int_vars_idx"])
        each = sparse.eye_array(n, format="csr")
        binary = each[np.array(data["bool_vars_idx"], int)]
        parts = [
            (data["A"], data["b"]),
            (data["G"], data["h"]),
            (-binary, np.zeros(binary.shape[0])),
            (binary, np.ones(binary.shape[0])),
        ]
        A = sparse.vstack([A for A, b in parts if b is not None], format="csr")
        b = np.concatenate([b for _, b in parts if b is not None])
        self._equalities, self._others = (0 if b is None else len(b) for _, b in parts[:2])
        self._kept = ~np.isposinf(b) | (np.arange(len(b)) < self._equalities)
        flat = sparse.csr_array((n, n))
        A = sparse.csr_array(A)[self._kept]
        self.program = Program(data["c"], flat, A, b[self._kept], self._equalities, is_whole)

    def hand_back(self, answer: Answer) -> None:
        """Give the model's variables their values, and its conditions their prices."""
        found = OptimizeResult(status=0, x=answer.x, fun=self.program.c @ answer.x)
        if not self.program.is_whole.any():
            y = np.zeros(len(self._kept))
            y[self._kept] = answer.y
            found["eqlin"] = {"marginals": -y[: self._equalities]}
            found["ineqlin"] = {"marginals": -y[self._equalities :][: self._others]}
        self._model.unpack_results(found, self._chain, self._inverse)


class Curved:
    """Any other convex model, in the form that cvxpy gives to Clarabel."""

    def __init__(self, model: cp.Problem) -> None:
        self._model = model
        compiled = model.get_problem_data(cp.CLARABEL, solver_opts={})
        self._data, self._chain, self._inverse = compiled
        c, A, b, dims = (self._data[key] for key in ("c", "A", "b", "dims"))
        P = sparse.csr_array(self._data.get("P", (len(c), len(c))))
        triangles = [k * (k + 1) // 2 for k in dims.psd]
        cones = [*dims.soc, *triangles, *[3] * (dims.exp + len(dims.p3d))]
        if rest := len(b) - dims.zero - dims.nonneg - sum(cones):
            cones.append(rest)
        first_rows = dims.zero + dims.nonneg + np.cumsum([0, *cones])
        self.second_order_cones = first_rows[np.flatnonzero(np.array(dims.soc) > 1)]
        self.exponential_cones = first_rows[len(dims.soc) + len(triangles) :][: dims.exp]
        # A row with an infinite limit says nothing, and 0 <= 1 says the same.
        is_void = np.isposinf(b)
        A, b = sparse.diags_array(1.0 * ~is_void) @ sparse.csr_array(A), np.where(is_void, 1, b)
        self.program = Program(c, P, A, b, dims.zero, np.zeros(len(c), bool), tuple(cones))

    def clarabel(
        self, scaled: Program, deadline: float, *, aim: float, certificate: float = 1e-8
    ) -> Iterate:
        """Run Clarabel on this model in other units, with `aim` for each of its tolerances.

        A run that misses the aim has still converged if it meets the usual 1e-8. It also stops at
        a certificate of infeasibility whose relative residual is under `certificate`.
        """
        tolerances = "tol_gap_abs", "tol_gap_rel", "tol_feas"
        options = dict.fromkeys(tolerances, aim) | {f"reduced_{name}": 1e-8 for name in tolerances}
        options |= {"tol_infeas_abs": certificate, "tol_infeas_rel": certificate}
        options["time_limit"] = max(deadline - time.monotonic(), 0.0)
        matrices = {"A": sparse.csc_matrix(scaled.A), "P": sparse.csc_matrix(scaled.P)}
        data = self._data | matrices | {"c": scaled.c, "b": scaled.b}
        try:
            report = self._chain.solve_via_data(self._model, data, solver_opts=options)
        except BaseException as error:
            # If a semidefinite cone's iterates overflow, Rust panics. That class has no module.
            if type(error).__name__ != "PanicException":
                raise
            return Iterate(0 * scaled.c, 0 * scaled.b, 0 * scaled.b, has_converged=False)
        if str(report.status) == "MaxTime":
            raise OutOfTime
        has_converged = str(report.status) in ("Solved", "AlmostSolved")
        return Iterate(np.array(report.x), np.array(report.z), np.array(report.s), has_converged)

    def hand_back(self, answer: Answer) -> None:
        """Give the model's variables their values, and its conditions their prices."""
        unread = {"obj_val": 0, "solve_time": 0, "iterations": 0}
        found = SimpleNamespace(status="Solved", x=answer.x, z=answer.y, **unread)
        self._model.unpack_results(found, self._chain, self._inverse)

    def true_value(self, answer: Answer, tolerance: float, floor: float = 0) -> float | None:
        """Return the value to minimise, as the model was written, if its curved conditions hold.

        Each may be off by a share `tolerance` of its largest term, and by `floor` besides.
        """
        model = self._model
        with np.errstate(all="ignore"):  # an answer may lie outside a logarithm's domain
            self.hand_back(answer)
            for rule in model.constraints:
                if isinstance(rule, Inequality) and not rule.expr.is_pwl():
                    excess, size = rule.expr.value, _largest_term(rule.expr)
                elif not isinstance(rule, Inequality | Equality):  # a cone, such as X >> 0
                    excess, size = rule.residual, max(np.abs(x.value).max() for x in rule.args)
                else:
                    continue
                if not np.all(excess <= tolerance * size + floor):
                    return None
            value = float(model.objective.value)
        if not np.isfinite(value):
            return None
        return value if isinstance(model.objective, cp.Minimize) else -value


def _largest_term(expression: Any) -> Any:
    """Look inside sums, since both sides of f(x) - 2 >= 0 vanish where it binds."""
    if isinstance(expression, AddExpression | NegExpression):
        return reduce(np.maximum, map(_largest_term, expression.args))
    return np.abs(expression.value)
