"""Seeded compositions of cvxpy's atoms, and what plain cvxpy makes of them."""

import warnings

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.conic_solvers.highs_conif import HIGHS
from scipy import sparse

import clearing as cl
from clearing.programs import solve
from clearing.trials import crisis

# Each takes an affine vector, and is convex.
KINKED = [
    lambda e: cp.sum(cp.pos(e)),
    lambda e: cp.sum(cp.neg(e)),
    lambda e: cp.sum(cp.abs(e)),
    lambda e: cp.max(e),
    lambda e: -cp.min(e),
    lambda e: cp.norm1(e),
    lambda e: cp.norm_inf(e),
    lambda e: cp.sum_largest(e, min(2, e.size - 1)),  # cvxpy 1.6 cannot sum them all
    lambda e: cp.sum(cp.maximum(e, 0.3 * e + 1)),
    lambda e: -cp.sum(cp.minimum(e, 2)),
    lambda e: cp.max(cp.pos(e) + cp.abs(e - 1)),
    lambda e: cp.sum(e),
]
SQUARED = [
    lambda e: cp.sum_squares(e),
    lambda e: cp.sum(cp.square(cp.pos(e))),
    lambda e: cp.sum(cp.huber(e, 1.5)),
    lambda e: cp.quad_form(e, np.eye(e.size) + 0.5),
]
CURVED = [
    lambda e: cp.norm(e),
    lambda e: cp.norm(cp.pos(e)),
    lambda e: cp.pnorm(e, 3),
    lambda e: cp.log_sum_exp(e),
    lambda e: cp.sum(cp.exp(e / 10)),
    lambda e: cp.sum(cp.logistic(e)),
    lambda e: cp.sum(cp.power(cp.abs(e), 1.5)),
    lambda e: cp.quad_over_lin(e[1:], e[0] + 30),
    lambda e: cp.sum(cp.inv_pos(e + 30)),
    lambda e: -cp.sum(cp.sqrt(e + 30)),
    lambda e: -cp.sum(cp.log(e + 30)),
    lambda e: -cp.sum(cp.entr(e + 30)) / 30,
    lambda e: -cp.geo_mean(e + 30),
    lambda e: cp.lambda_max(cp.diag(e) + 1 - np.eye(e.size)),
]
WAYS_TO_WRITE = [
    lambda f, most: f <= most,
    lambda f, most: most >= f,
    lambda f, most: f - most <= 0,
    lambda f, most: most - f >= 0,
    lambda f, most: -f >= -most,
]


def _pick(rng, options):
    return options[rng.integers(len(options))]


def _variable(rng, kinds):
    """Return a variable of some kind, at a point that it allows, as a vector."""
    kind, n = _pick(rng, kinds), int(rng.integers(2, 6))
    point = rng.uniform(0, 3, n)
    options = {
        "free": {},
        "nonneg": {"nonneg": True},
        "nonpos": {"nonpos": True},
        "bounded": {"bounds": [-rng.uniform(0, 2, n), point + rng.uniform(0, 9, n)]},
        "half-bounded": {"bounds": [np.zeros(n), np.where(point > 1.5, np.inf, 4)]},
        "boolean": {"boolean": True},
        "integer": {"integer": True},
    }
    if kind in ("matrix", "symmetric"):
        matrix = cp.Variable((2, 2), symmetric=kind == "symmetric")
        matrix.value = point[0] * np.eye(2) + 1
        return cp.vec(matrix, order="C")
    x = cp.Variable(n, **options[kind])
    points = {"nonpos": -point, "boolean": point.round() % 2, "integer": point.round()}
    x.value = points.get(kind, point)
    return x


def _affine(rng, variables):
    m = int(rng.integers(2, 6))
    total = rng.normal(0, 2, m).round(2)
    for x in variables:
        A = rng.normal(0, 1, (m, x.size)).round(2) * (rng.random((m, x.size)) < 0.6)
        product = (sparse.csr_array(A) if rng.random() < 0.3 else A) @ x
        total = total + _pick(rng, [product, product, -0.9 * product])
    return _pick(rng, [total, total, total / rng.uniform(0.5, 3, m)])


def model(seed):
    """Return an objective and its conditions. Most are met at a known point, and some are not."""
    rng = np.random.default_rng(seed)
    atoms = _pick(rng, [KINKED, KINKED, KINKED + SQUARED, CURVED, KINKED + SQUARED + CURVED])
    kinds = ["free", "nonneg", "nonpos", "bounded", "half-bounded", "matrix", "symmetric"]
    if atoms is KINKED:
        kinds += ["boolean", "integer"]
    variables = [_variable(rng, kinds) for _ in range(rng.integers(1, 3))]

    def term():
        return rng.uniform(0.2, 3) * _pick(rng, atoms)(_affine(rng, variables))

    cost = sum(term() for _ in range(rng.integers(1, 3)))
    if rng.random() < 0.5:
        cost += cp.sum(_affine(rng, variables))
    rules = []
    for _ in range(rng.integers(0, 4)):
        f = term()
        most = float(f.value) + _pick(rng, [0.1, 1, 1, 5, 5, -3])
        rules.append(_pick(rng, WAYS_TO_WRITE)(f, most))
    if rng.random() < 0.3:
        e = _affine(rng, variables)[0]
        rules.append(e == e.value)
    for x in variables:
        if rng.random() < 0.7 or x.variables()[0].attributes["integer"]:
            rules += [x <= 10, x >= -10]
    for x in variables:
        x.variables()[0].value = None
    size = _pick(rng, [0.1, 1, 1, 100])
    return (cp.Minimize(size * cost) if rng.random() < 0.5 else cp.Maximize(-size * cost)), rules


def network_model(seed):
    """Return a model in the notebooks' style: some cost of what a shocked network leaves unpaid."""
    rng = np.random.default_rng(seed)
    net = crisis(_pick(rng, [2, 4, "bank-like"]), n=int(_pick(rng, [10, 20])), hit=2, seed=rng)
    L, c, owed = net.liabilities.toarray(), net.assets, net.owed
    if rng.random() < 0.5:
        P = cp.Variable(L.shape, bounds=[0, L])
        paid = cp.sum(P, axis=1)
        rules = [paid <= c + cp.sum(P, axis=0)]
    else:
        paid = cp.Variable(len(c))
        rules = [paid >= 0, paid <= owed, paid <= c + net.relative.toarray().T @ paid]
    shortfall = (owed - paid) / _pick(rng, [owed.max(), owed.max() / 10])
    return cp.Minimize(_pick(rng, KINKED + SQUARED + CURVED)(shortfall)), rules


def plainly(make, **options):
    """Return the value or the verdict of `Problem.solve`, or None if it is not sure of any."""
    problem = cp.Problem(*make())
    try:
        with warnings.catch_warnings(action="ignore"):
            value = problem.solve(**options)
    except cp.SolverError:
        return None
    if problem.status in ("infeasible", "unbounded"):
        return problem.status
    return value if problem.status == "optimal" and np.isfinite(value) else None


def ours(make):
    """Return the value or the verdict of `solve`, and whether it warned."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            outcome = solve(*make())
        except cl.ClearingError as error:
            verdicts = {"Nothing meets": "infeasible", "no whole numbers": "infeasible"}
            verdicts["no best value"] = "unbounded"
            outcome = next((v for words, v in verdicts.items() if words in str(error)), str(error))
    return outcome, any("may exist" in str(w.message) or "span" in str(w.message) for w in caught)


def same(one, other, tolerance=1e-5):
    if isinstance(one, float) and isinstance(other, float):
        return abs(one - other) <= tolerance * (1 + abs(other))
    return one == other


def without_inferred_bounds(make):
    """Check an integer model by a solver that infers no bounds, where `plainly` may go wrong."""

    class WithoutBounds(HIGHS):
        BOUNDED_VARIABLES = False

        def name(self):
            return "HIGHS_WITHOUT_BOUNDS"

    return plainly(make, solver=WithoutBounds(), mip_rel_gap=0)


def known_answer(make):
    """Return what plain cvxpy says, if a second solver says the same. Otherwise return None."""
    plain, problem = plainly(make), cp.Problem(*make())
    # A solver may call a model unbounded without having looked for a point that it allows.
    if plain == "unbounded" and plainly(lambda: (cp.Minimize(0), make()[1])) != 0:
        return None
    if problem.is_mixed_integer():
        second = without_inferred_bounds(make)
        return second if same(plain, second, 1e-3) else None
    tight = plainly(make, solver=cp.SCS, eps=1e-8, max_iters=20_000)
    return tight if same(plain, tight, 1e-3) else None
