"""Both rules on many random networks (section 6.2), or under many shocks to one network."""

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial
from itertools import product
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ._support.arrays import Floats, Indices
from ._support.batches import run_all
from ._support.default_rule import without_rounding
from ._support.memory import require_memory
from ._support.names import distinct, positions
from ._support.numbers import numbers
from .generators import require_degree, require_whole
from .network import Network, debts_of, require_network
from .optimal import clear_optimal
from .pro_rata import clear_pro_rata
from .trials import crisis

Outcome: TypeAlias = tuple[float, float, int, int]
OUTCOMES = ["pro_rata_loss", "optimal_loss", "pro_rata_defaults", "optimal_defaults"]
# The peak, rounded down so that nothing is refused that would fit.
_BYTES_A_RUN = 500


def sweep(
    degrees: Iterable[float],
    shocks: Iterable[int],
    *,
    n: int = 50,
    runs: int = 50,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Clear shocked random networks under both rules.

    A run depends only on n, the seed, its degree, its shock and its number, so adding degrees or
    runs leaves the other rows as they were.

    Parameters
    ----------
    degrees : iterable of float
        As for `random_network`.
    shocks : iterable of int
        How many banks lose all their outside assets.
    n : int
        The number of banks.
    runs : int
        The networks for each degree and shock.
    seed : int
        Fixes them all.
    executor : concurrent.futures.Executor, optional
        Spreads the runs over cores or a cluster. The table is the same with any.
    progress : bool
        Show a bar, in a notebook or a terminal.

    Returns
    -------
    DataFrame
        A row for each run: `degree`, `shocked`, `run`, `pro_rata_loss`, `optimal_loss`,
        `pro_rata_defaults`, `optimal_defaults`, and `cost`. That is the paper's G, and 0 where
        nothing is lost.

    Examples
    --------
    >>> import clearing as cl
    >>> cl.sweep([2, 10], [1, 3], n=20, runs=5, progress=False).shape
    (20, 8)
    """
    require_whole("n", n, 1)
    require_whole("runs", runs, 1)
    require_whole("seed", seed, 0)
    degrees, shocks = _listed("degrees", degrees), _listed("shocks", shocks)
    for degree in degrees:
        require_degree(degree, n)
    for shocked in shocks:
        require_whole("The number of banks hit", shocked, 0, n)

    count = len(degrees) * len(shocks) * int(runs)
    require_memory(f"A table of {count:,} runs", _BYTES_A_RUN * count, "Ask for fewer runs.")

    plan = list(product(degrees, shocks, range(runs)))
    labelled = [("Degree {}, {} banks hit, run {}".format(*run), run) for run in plan]
    outcomes = run_all(partial(_random_outcome, n, seed), labelled, executor, progress)
    rows = [(*run, *outcome) for run, outcome in zip(plan, outcomes, strict=True)]
    table = pd.DataFrame(rows, columns=["degree", "shocked", "run", *OUTCOMES])
    optimal = table["optimal_loss"].to_numpy()
    extra = without_rounding(table["pro_rata_loss"].to_numpy() - optimal, optimal)
    return table.assign(cost=np.divide(extra, optimal, out=np.zeros(len(plan)), where=optimal > 0))


def stress_test(
    net: Network, scenarios: Any, *, executor: Executor | None = None, progress: bool = True
) -> pd.DataFrame:
    """Clear one network under both rules, for each of many sets of outside assets.

    Parameters
    ----------
    net : Network
        The debts.
    scenarios : array_like or DataFrame
        A row for each scenario, and a column for each bank. A DataFrame's columns are names, banks
        that it leaves out keep their assets, and its index labels the result.
    executor, progress : optional
        As for `sweep`.

    Returns
    -------
    DataFrame
        For each scenario, each rule's loss and number of defaults.

    Examples
    --------
    >>> import clearing as cl
    >>> import pandas as pd
    >>> shocks = pd.DataFrame({"Fir": [150, 130]})
    >>> outcomes = cl.stress_test(cl.examples.five_nodes(), shocks, progress=False)
    >>> outcomes["pro_rata_defaults"].tolist()
    [0, 4]
    """
    require_network(net)
    values, banks = numbers(scenarios, "scenarios"), np.arange(len(net.names))
    if isinstance(scenarios, pd.DataFrame):
        columns = distinct(scenarios.columns, "The columns of scenarios")
        index, banks = scenarios.index, positions(columns, net.names, "scenarios")
    elif values.ndim == 2 and values.shape[1] == len(banks):
        index = pd.RangeIndex(len(values), name="scenario")
    else:
        raise ValueError(
            f"scenarios needs a row for each scenario and a column for each of the {len(banks)} "
            f"banks, but its shape is {values.shape}."
        )
    labels = [f"Scenario {label!r}" for label in index.tolist()]
    # Checked now, so that a slip in the last row does not cost the work on all the others.
    if (wrong := ~(np.isfinite(values) & (values >= 0))).any():
        row, column = np.argwhere(wrong)[0]
        raise ValueError(
            f"{labels[row]}: bank {net.names[banks[column]]!r} has {values[row, column]:g}. "
            "Optimal clearing needs finite assets of zero or more."
        )
    labelled = list(zip(labels, values, strict=True))
    size = sum(part.nbytes for part in (*debts_of(net), net.liabilities.indices, net.assets))
    outcomes = run_all(partial(_scenario_outcome, net, banks), labelled, executor, progress, size)
    return pd.DataFrame(outcomes, index=index, columns=OUTCOMES)


def _scenario_outcome(net: Network, banks: Indices, values: Floats) -> Outcome:
    assets = net.assets.copy()
    assets[banks] = values
    return _outcome(net.with_assets(assets))


def _random_outcome(n: int, seed: int, plan: tuple[float, int, int]) -> Outcome:
    degree, shocked, run = plan
    rng = np.random.default_rng([seed, *float(degree).as_integer_ratio(), shocked, run])
    return _outcome(crisis(degree, n=n, hit=shocked, seed=rng))


def _outcome(net: Network) -> Outcome:
    pro_rata, optimal = clear_pro_rata(net), clear_optimal(net)
    return pro_rata.loss, optimal.loss, int(pro_rata.defaulted.sum()), int(optimal.defaulted.sum())


def _listed(what: str, values: Iterable) -> list:
    listed = list(values) if isinstance(values, Iterable) else [values]
    if not listed or len(set(listed)) < len(listed):
        raise ValueError(f"{what} must list one or more values, each once, not {listed!r}.")
    return listed
