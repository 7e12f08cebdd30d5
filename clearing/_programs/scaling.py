"""Give each variable and each row a unit that suits a solver. Nothing is taken to be money.

With x = D z for a diagonal D, a row transformation R that maps each cone onto itself, and a unit u
for the objective, the solver gets

    min (D c)'z / u + z'(D P D) z / 2u    subject to    R b - R A D z in K,

and its multipliers w give y = u R'w. The matrix fixes D only up to a common factor, by Curtis and
Reid's least squares. The right-hand sides suggest that factor.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from .._support.arrays import Floats, totals
from .compiled import Curved
from .program import Answer, Program

# Solvers have fixed tolerances, which suit amounts of about this size.
_TYPICAL = 100
# Sizes that differ by more than this, with none between, are of different kinds.
_APART = 1e4
# Beside the usual size, anything less is probably rounding, or surely so.
_DUST, _ROUNDING = 1e-11, 1e-13


class Scale(NamedTuple):
    """The solver's units for the variables and the objective, and the steps that scale the rows."""

    columns: Floats
    objective: float
    row_steps: list[sparse.sparray]

    @staticmethod
    def as_written(program: Program) -> "Scale":
        """Return the caller's own units."""
        return Scale(np.ones(len(program.c)), 1.0, [])

    @staticmethod
    def uniform(program: Program, unit: float) -> "Scale":
        """Return one unit for every variable, every row and the objective."""
        rows = sparse.eye_array(len(program.b)) / unit
        return Scale(np.full(len(program.c), unit), unit, [rows])

    def applied_to(self, program: Program) -> Program:
        """Return the same program in these units."""
        A, b, columns = program.A, program.b, sparse.diags_array(self.columns)
        for step in self.row_steps:
            A, b = step @ A, step @ b
        c, P = program.c * self.columns, columns @ program.P @ columns
        A = sparse.csr_array(A @ columns)
        return replace(program, c=c / self.objective, P=P / self.objective, A=A, b=b)

    def undone(self, answer: Answer) -> Answer:
        """Return the answer in the caller's units."""
        y = answer.y * self.objective
        for step in reversed(self.row_steps):
            y = step.T @ y
        return answer._replace(x=answer.x * self.columns, y=y)


class Balance:
    """The variables' units relative to each other. One common unit is left to choose.

    Whole numbers keep the unit 1.
    """

    def __init__(self, program: Program, relative: Floats) -> None:
        self._program, self.relative = program, relative
        continuous = abs(program.A) @ sparse.diags_array(self.relative * ~program.is_whole)
        self._slopes = _largest_in_block(program, continuous)
        on_whole = abs(program.A) @ sparse.diags_array(1.0 * program.is_whole)
        self._whole_slopes = _largest_in_block(program, on_whole)

    def amounts(self) -> Floats:
        """Return, in order, each constant as the amount of a variable that would match it."""
        has_slope = self._slopes > 0
        constants = np.array([np.abs(self._program.b), self._whole_slopes])
        found = constants[:, has_slope] / self._slopes[has_slope]
        # A slope against a square is an amount too: it says where the square wins.
        squares = self._program.P.diagonal() * self.relative
        found = np.append(found, np.abs(self._program.c[squares > 0]) / squares[squares > 0])
        return np.sort(found[found > 0])

    def without_rounding(self) -> Program:
        """Return the program with zero for each constant that is only the rounding of a sum."""
        amounts, b = self.amounts(), self._program.b
        usual = self._whole_slopes + (_middle(amounts) * self._slopes if len(amounts) else 0)
        # A row with no variable has nothing of its own to be compared with.
        usual = np.where(usual > 0, usual, np.median(np.abs(b)) if len(b) else 0)
        return replace(self._program, b=np.where(np.abs(b) < _ROUNDING * usual, 0, b))

    def units(self) -> list[float]:
        """Return the common units that are worth trying, the likeliest first.

        A cap that never binds can be far larger than the answer, and rounding far smaller.
        """
        amounts = self.amounts()
        if not len(amounts):
            return [1.0]
        kinds = np.split(amounts, np.flatnonzero(amounts[1:] > _APART * amounts[:-1]) + 1)
        dust = _DUST * _middle(amounts)
        kinds.sort(key=lambda kind: _middle(kind) < dust)
        sizes = [*map(_middle, kinds), *(end for kind in kinds for end in (kind[0], kind[-1]))]
        return list(dict.fromkeys(float(_power_of_two(size / _TYPICAL)) for size in sizes))

    def scale(self, unit: float) -> Scale:
        """Return the scale with this common unit."""
        program = self._program
        columns = np.where(program.is_whole, 1, self.relative * unit)
        rows = np.where(self._slopes > 0, self._slopes * unit, self._whole_slopes)
        divide = sparse.diags_array(1 / _power_of_two(np.where(rows > 0, rows, 1)))
        return Scale(columns, _objective_unit(program, columns), [divide])


def likely_scales(program: Program) -> Iterator[Scale]:
    """Yield the scales that are worth trying, the caller's own among them."""
    for balance in balances(program):
        yield from map(balance.scale, balance.units())
    yield Scale.as_written(program)
    # In a larger unit, HiGHS forgives totals that disagree in their last digits, as our check does.
    yield balance.scale(1024 * balance.units()[-1])


def centred(model: Curved, x: Floats) -> Scale:
    """Return the scale in which x is about 1 in every variable, and on each side of a cone.

    A rotated second-order cone says p q >= w w through the rows p + q and p - q, where the
    smaller is lost. So we part p from q, scale each, and mix them again. In an exponential cone, a
    new unit for the last row shifts the first by its logarithm.
    """
    program, p, log = model.program, model.second_order_cones, model.exponential_cones
    q, n = p + 1, len(program.b)
    mix = sparse.eye_array(n, format="lil")
    mix[p, q], mix[q, p], mix[q, q] = 1, 1, -1
    columns = np.where((np.abs(x) > 1e-50) & (np.abs(x) < 1e50), np.abs(x), 1)
    sizes = abs(mix @ program.A) @ columns + np.abs(mix @ program.b)
    sizes[sizes == 0] = 1
    by_block = totals(program.blocks, sizes, n)
    by_block[program.blocks[p]] = np.sqrt(sizes[p] * sizes[q]) / 2
    by_block[program.blocks[log]] = sizes[log + 1]
    rows, sides = by_block[program.blocks], np.concatenate([p, q, log + 2])
    rows[sides] = sizes[sides]
    shift = sparse.coo_array((np.log(rows[log + 1] / rows[log + 2]), (log, log + 1)), (n, n))
    steps = [mix, sparse.diags_array(1 / rows), mix + shift]
    return Scale(columns, _objective_unit(program, columns), steps)


def balances(program: Program) -> list[Balance]:
    """Return the fitted balance, and equal units too, since tiny coefficients can skew a fit."""
    fitted, equal = _fitted_units(program), np.ones(len(program.c))
    choices = [equal] if np.array_equal(fitted, equal) else [fitted, equal]
    return [Balance(program, relative) for relative in choices]


def _fitted_units(program: Program) -> Floats:
    """Solve log|a| + log(column's unit) = log(row's unit) in least squares: Curtis-Reid scaling."""
    # The objective ties together variables that share no condition.
    objective = sparse.csr_array(np.array([program.c, np.sqrt(program.P.diagonal())]))
    entries = sparse.coo_array(sparse.vstack([program.A, objective]))
    blocks = np.append(program.blocks, len(program.b) + np.arange(2))
    used = (entries.data != 0) & ~program.is_whole[entries.col]
    block, column = blocks[entries.row[used]], entries.col[used]
    logarithms = np.log2(np.abs(entries.data[used]))
    if not logarithms.any():
        return np.ones(len(program.c))
    columns, rows = sparse.eye_array(len(program.c)), sparse.eye_array(len(blocks))
    equations = sparse.hstack([columns.tocsr()[column], -rows.tocsr()[block]])
    found = lsqr(equations, -logarithms, atol=1e-9, btol=1e-9)[0][: len(program.c)]
    return 2.0 ** np.round(found - np.median(found[column]))


def _objective_unit(program: Program, columns: Floats) -> float:
    slopes = np.abs(program.c) * columns + program.P.diagonal() * columns**2
    slopes = slopes[slopes > 0]
    return _power_of_two(np.sqrt(slopes.min()) * np.sqrt(slopes.max())) if len(slopes) else 1


def _largest_in_block(program: Program, sizes: sparse.csr_array) -> Floats:
    entries, blocks = sparse.coo_array(sizes), program.blocks
    largest = np.zeros(len(blocks))
    np.maximum.at(largest, blocks[entries.row], entries.data)
    return largest[blocks]


def _middle(ordered: Floats) -> float:
    return float(ordered[(len(ordered) - 1) // 2])


def _power_of_two(size: Any) -> Any:
    """Scaling by a power of two changes no digit."""
    return 2.0 ** np.round(np.log2(size))
