"""Random networks, and the price of the pro-rata rule on many of them (section 6.2)."""

import sys
from collections.abc import Iterable
from itertools import product
from numbers import Integral

import numpy as np
import pandas as pd
from scipy import sparse
from tqdm import tqdm

from .network import Network, without_rounding
from .optimal import clear_optimal
from .pro_rata import clear_pro_rata

OUTCOMES = ["pro_rata_loss", "optimal_loss", "pro_rata_defaults", "optimal_defaults"]


def random_network(
    n: int,
    degree: float,
    *,
    beta: float = 0.05,
    max_liability: float = 100,
    seed: int | np.random.Generator | None = None,
) -> Network:
    """Draw a network in which nobody defaults yet.

    Each debt exists with probability degree / n and is uniform up to `max_liability`. Each bank
    gets the outside assets that it needs to pay in full. If those are less than the share `beta`
    of all assets, the rest is spread evenly; if they are more, nothing is taken back.
    """
    _require_whole("n", n, 1)
    _require_degree(degree, n)
    if not 0 <= beta < 1:
        raise ValueError(f"beta is a share: it must be at least 0 and below 1, not {beta!r}.")
    if not 0 < max_liability < np.inf:
        raise ValueError(f"max_liability must be positive and finite, not {max_liability!r}.")
    rng = np.random.default_rng(seed)
    pairs = int(n) * (int(n) - 1)
    chosen = rng.choice(pairs, rng.binomial(pairs, degree / n), replace=False)
    debtor, other = np.divmod(chosen, max(n - 1, 1))
    amounts = rng.uniform(0, max_liability, len(chosen))
    debts = sparse.csr_array((amounts, (debtor, other + (other >= debtor))), shape=(n, n))

    needed = np.maximum(debts.sum(axis=1) - debts.sum(axis=0), 0)
    budget = beta / (1 - beta) * amounts.sum()
    return Network(debts, needed + max(budget - needed.sum(), 0) / n)


def sweep(
    degrees: Iterable[float],
    shocks: Iterable[int],
    *,
    n: int = 50,
    runs: int = 50,
    seed: int = 0,
    progress: bool = True,
) -> pd.DataFrame:
    """Clear random networks under both rules, and return a row for each run.

    `shocks` lists how many banks lose all their outside assets. The column `cost` is the paper's
    G, the extra loss under pro-rata as a share of the optimal loss, and 0 where nothing is lost.
    A run's network depends on n, the seed, its degree, its shock and its number, and nothing else.
    """
    _require_whole("n", n, 1)
    _require_whole("runs", runs, 1)
    _require_whole("seed", seed, 0)
    degrees, shocks = _listed("degrees", degrees), _listed("shocks", shocks)
    for degree in degrees:
        _require_degree(degree, n)
    for shocked in shocks:
        _require_whole("The number of banks hit", shocked, 0, n)

    plan = list(product(degrees, shocks, range(runs)))
    # A notebook paints the error stream red, and a log file has no use for a bar.
    in_notebook = "ipykernel" in sys.modules
    stream = sys.stdout if in_notebook else sys.stderr
    hidden = not (progress and (in_notebook or stream.isatty()))
    bar = tqdm(plan, file=stream, disable=hidden, unit=" networks", ncols=80)
    rows = [(*run, *_outcome(_shocked_network(n, seed, *run))) for run in bar]
    table = pd.DataFrame(rows, columns=["degree", "shocked", "run", *OUTCOMES])
    optimal = table["optimal_loss"].to_numpy()
    extra = without_rounding(table["pro_rata_loss"].to_numpy() - optimal, optimal)
    return table.assign(cost=np.divide(extra, optimal, out=np.zeros(len(plan)), where=optimal > 0))


def _shocked_network(n: int, seed: int, degree: float, shocked: int, run: int) -> Network:
    rng = np.random.default_rng([seed, *float(degree).as_integer_ratio(), shocked, run])
    net = random_network(n, degree, seed=rng)
    return net.with_assets(dict.fromkeys(rng.choice(n, shocked, replace=False).tolist(), 0))


def _outcome(net: Network) -> tuple[float, float, int, int]:
    pro_rata, optimal = clear_pro_rata(net), clear_optimal(net)
    return pro_rata.loss, optimal.loss, int(pro_rata.defaulted.sum()), int(optimal.defaulted.sum())


def _listed(what: str, values: Iterable) -> list:
    listed = list(values) if isinstance(values, Iterable) else [values]
    if not listed or len(set(listed)) < len(listed):
        raise ValueError(f"{what} must list one or more values, each once, not {listed!r}.")
    return listed


def _require_whole(what: str, value: int, least: int, most: float = np.inf) -> None:
    if not isinstance(value, Integral) or not least <= value <= most:
        limits = f"{least} or more" if most == np.inf else f"from {least} to {most}"
        raise ValueError(f"{what} must be a whole number, {limits}, not {value!r}.")


def _require_degree(degree: float, n: int) -> None:
    if not 0 <= degree <= n:
        raise ValueError(f"degree must lie between 0 and n = {n}, not {degree!r}.")
