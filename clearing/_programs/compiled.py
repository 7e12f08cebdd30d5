"""From a cvxpy model to matrices and back, by `get_problem_data` and `unpack_results`.

All that we depend on of cvxpy's formats is in this file.
"""

from functools import reduce
from types import SimpleNamespace
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Inequality
from scipy import sparse
from scipy.optimize import OptimizeResult

from .program import Answer, Program


class Linear:
    """A linear or integer model, in the form that cvxpy gives to SciPy. Bounds become rows."""

    def __init__(self, model: cp.Problem) -> None:
        self._model = model
        data, self._chain, self._inverse = model.get_problem_data(cp.SCIPY)
        n = len(data["c"])
        is_whole = np.isin(np.arange(n), data["bool_vars_idx"] + data["int_vars_idx"])
        each = sparse.eye_array(n, format="csr")
        binary = each[np.array(data["bool_vars_idx"], int)]
        lower, upper = data.get("lower_bounds"), data.get("upper_bounds")
        parts = [
            (data["A"], data["b"]),
            (data["G"], data["h"]),
            (-each, None if lower is None else -lower),
            (each, upper),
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
        self.round_cones = first_rows[np.flatnonzero(np.array(dims.soc) > 1)]
        self.exponential_cones = first_rows[len(dims.soc) + len(triangles) :][: dims.exp]
        # A row with an infinite limit says nothing, and 0 <= 1 says the same.
        is_void = np.isposinf(b)
        A, b = sparse.diags_array(1.0 * ~is_void) @ sparse.csr_array(A), np.where(is_void, 1, b)
        self.program = Program(c, P, A, b, dims.zero, np.zeros(len(c), bool), tuple(cones))

    def clarabel(self, scaled: Program, options: dict[str, float]) -> Any:
        """Run Clarabel on this model in other units, and return its own report."""
        matrices = {"A": sparse.csc_matrix(scaled.A), "P": sparse.csc_matrix(scaled.P)}
        data = self._data | matrices | {"c": scaled.c, "b": scaled.b}
        return self._chain.solve_via_data(self._model, data, solver_opts=options)

    def hand_back(self, answer: Answer) -> None:
        """Give the model's variables their values, and its conditions their prices."""
        unread = {"obj_val": 0, "solve_time": 0, "iterations": 0}
        found = SimpleNamespace(status="Solved", x=answer.x, z=answer.y, **unread)
        self._model.unpack_results(found, self._chain, self._inverse)

    def true_value(self, answer: Answer, tolerance: float) -> float | None:
        """Return the value to minimise, as the model was written, if its curved conditions hold."""
        model = self._model
        with np.errstate(all="ignore"):  # an answer may lie outside a logarithm's domain
            self.hand_back(answer)
            for rule in model.constraints:
                if isinstance(rule, Inequality) and not rule.expr.is_pwl():
                    size = reduce(np.maximum, (np.abs(term.value) for term in rule.expr.args))
                    if not np.all(rule.expr.value <= tolerance * size):
                        return None
        value = float(model.value) if isinstance(model.objective, cp.Minimize) else -model.value
        return value if np.isfinite(value) else None
