"""Guess the debts when only each bank's totals are known.

The maximum-entropy matrix spreads debts as evenly as the totals allow. Off the diagonal it has the
form (owed[i] + d[i]) * (claims[j] + d[j]) / S: the product of the totals, once each bank is given
the debt d[i] to itself that this product calls for, and S is the sum of everything. For a given S
each d[i] solves a quadratic, so the whole problem is one equation in one unknown. Scaling rows and
columns in turn has the same limit, but crawls when one bank is party to nearly every debt.
"""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ._support.arrays import Floats
from ._support.findings import Finding
from ._support.memory import require_memory
from ._support.names import Names, distinct
from ._support.numbers import by_bank, numbers
from .errors import ClearingError, warn
from .network import OUTSIDE, Network
from .result import ACCURACY

# The peak for each pair of banks, rounded down so that nothing is refused that would fit.
_BYTES_IN_A_MATRIX, _BYTES_IN_A_NETWORK = 16, 40

# Sums that differ by more than this share were not merely rounded.
_ROUNDING = 0.01


def reconstruct(owed: Any, claims: Any) -> Floats:
    """Find the most even debts that have these totals: those of maximum entropy.

    Parameters
    ----------
    owed, claims : array_like, Series or mapping
        What each bank owes the others, and is owed by them. Labelled totals are matched by name.
        The two sums must agree to 1e-9, and no bank may owe more than all the others are owed.

    Returns
    -------
    ndarray
        A matrix of debts with a zero diagonal, in the order of `owed`.

    Examples
    --------
    >>> import clearing as cl
    >>> cl.reconstruct([5, 2], [2, 5]).round(6).tolist()
    [[0.0, 5.0], [2.0, 0.0]]
    """
    names = _names(owed, claims)
    _require_room(names, _BYTES_IN_A_MATRIX)
    return _most_even(_totals(owed, names, "owed"), _totals(claims, names, "claims"), names)


def network_from_totals(
    owed: Any,
    claims: Any,
    assets: Any,
    *,
    gap: Literal["scale", "outside"] | None = None,
    outside_debt: Any = None,
) -> Network:
    """Make the network of `reconstruct`, with the totals' labels as names.

    Every pair of banks gets a debt, which takes about 45 bytes while the network is built.

    Parameters
    ----------
    owed, claims, assets : array_like, Series or mapping
        Each bank's totals, matched by name if they are labelled.
    gap : {"scale", "outside"}, optional
        Needed if debts and claims differ in sum. "scale" scales the claims, as suits rounding,
        and warns if that changes them by over 1%. "outside" adds a last node of that name, which
        is owed the difference, or owes it and has the cash to pay.
    outside_debt : array_like, Series or mapping, optional
        What each bank owes the node "outside", on top of `owed`.

    Returns
    -------
    Network
        In the order of `owed`.

    Examples
    --------
    >>> import clearing as cl
    >>> cl.network_from_totals([5, 2], [2, 4], [4, 1], gap="outside").names
    (0, 1, 'outside')
    """
    if gap not in ("scale", "outside", None):
        raise ValueError(f'gap must be "scale" or "outside", not {gap!r}.')
    names = _names(owed, claims, assets)
    _require_room(names, _BYTES_IN_A_NETWORK)
    n, cash = len(names), by_bank(assets, names, "assets")
    rows, columns = _totals(owed, names, "owed"), _totals(claims, names, "claims")
    extra = np.zeros(n) if outside_debt is None else _totals(outside_debt, names, "outside debt")
    if gap == "scale" and columns.any():
        columns = _scaled(rows, columns)
    excess = rows.sum() - columns.sum()
    if gap != "outside" or abs(excess) <= ACCURACY * rows.sum():
        net = Network(_most_even(rows, columns, names), cash, names)
        return net.with_outside_debt(extra) if extra.any() else net
    if OUTSIDE in names:
        raise ValueError(f'gap="outside" needs the name {OUTSIDE!r}. Rename that bank.')
    names, borrowed = (*names, OUTSIDE), max(-excess, 0)
    debts = _most_even(np.append(rows, borrowed), np.append(columns, max(excess, 0)), names)
    debts[:n, n] += extra
    return Network(debts, np.append(cash, debts[n].sum()), names)


def _scaled(rows: Floats, columns: Floats) -> Floats:
    factor = rows.sum() / columns.sum()
    if abs(factor - 1) > _ROUNDING:
        fact = (
            f"{_unequal_sums(rows, columns)} Every claim was multiplied by {factor:.4g}, which is "
            "more than rounding, and changes each bank's cushion."
        )
        warn(Finding(fact, 'If some counterparties are missing, give gap="outside".', ["gap"]))
    return columns * factor


def _unequal_sums(rows: Floats, columns: Floats) -> str:
    return (
        f"The banks owe {rows.sum():,.15g} in all, but their claims add up to "
        f"{columns.sum():,.15g}."
    )


def _require_room(names: Names, bytes_a_debt: int) -> None:
    require_memory(
        f"A debt for each pair of {len(names):,} banks",
        bytes_a_debt * len(names) ** 2,
        'Keep the largest banks, and give network_from_totals gap="outside".',
    )


def _names(*totals: Any) -> Names:
    labelled = next((x for x in totals if isinstance(x, Mapping | pd.Series)), None)
    if labelled is None:
        return tuple(range(numbers(totals[0], "owed").size))
    return distinct(labelled.keys(), "The labels of the totals")


def _totals(given: Any, names: Names, what: str) -> Floats:
    values = by_bank(given, names, what)
    if (wrong := values < 0).any():
        i = np.argmax(wrong)
        raise ValueError(
            f"{what}: bank {names[i]!r} has {values[i]:g}. A total cannot be negative."
        )
    return values


def _most_even(rows: Floats, columns: Floats, names: Names) -> Floats:
    total = rows.sum()
    if abs(total - columns.sum()) > ACCURACY * total:
        remedy = (
            'Give network_from_totals gap="scale" if that is rounding, or gap="outside" if some '
            "counterparties are missing."
        )
        raise ValueError(Finding(_unequal_sums(rows, columns), remedy, ["gap"]))
    if total == 0:
        return np.zeros((len(names), len(names)))
    rows, columns = rows / total, columns / columns.sum()
    busiest = int(np.argmax(rows + columns))
    room = 1 - rows[busiest] - columns[busiest]
    if room < -1e-12:
        raise ValueError(
            f"Bank {names[busiest]!r} owes {rows[busiest] * total:.12g}, but the other banks' "
            f"claims are only {(1 - columns[busiest]) * total:.12g}, so it would have to owe "
            "itself. Check its totals."
        )
    if room <= 1e-15:
        shares = np.zeros((len(names), len(names)))
        shares[busiest], shares[:, busiest] = columns, rows
    else:
        d = _own_debts(rows, columns)
        shares = np.outer(rows + d, columns + d) / (1 + d.sum())
    np.fill_diagonal(shares, 0)
    miss = max(np.abs(shares.sum(1) - rows).max(), np.abs(shares.sum(0) - columns).max())
    if not miss <= ACCURACY:
        raise ClearingError("Reconstruction failed: the matrix does not meet its totals.")
    return shares * total


def _own_debts(rows: Floats, columns: Floats) -> Floats:
    """Solve (rows + d) * (columns + d) = S * d with S = 1 + sum(d), for totals that sum to 1."""
    hub = int(np.argmax(np.sqrt(rows) + np.sqrt(columns)))
    r, c = rows[hub], columns[hub]
    others = np.arange(len(rows)) != hub
    widest = (np.sqrt(rows) + np.sqrt(columns)) ** 2
    narrowest = (np.sqrt(rows) - np.sqrt(columns)) ** 2

    def smaller_roots(total: float) -> Floats:
        gap = np.sqrt(np.maximum(total - widest, 0) * np.maximum(total - narrowest, 0))
        return 2 * rows * columns / np.maximum(total - rows - columns + gap, 1e-300)

    if r * c == 0:
        return smaller_roots(brentq(lambda s: 1 + smaller_roots(s).sum() - s, r + c, 3, xtol=1e-16))

    # Only the hub can need the larger root, so its own d, and not S, is the unknown.
    def excess(log_d: float) -> float:
        d = np.exp(log_d)
        return 1 - r - c - r * c / d + smaller_roots((r + d) * (c + d) / d)[others].sum()

    own = np.exp(brentq(excess, np.log(r * c) - 3, 50, xtol=1e-15))
    return np.where(others, smaller_roots((r + own) * (c + own) / own), own)
