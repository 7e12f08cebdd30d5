"""Both rules on many random networks (section 6.2), or under many shocks to one network."""

import math
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import product
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from tqdm import tqdm

from ._support.arrays import Floats, Indices, without_rounding
from ._support.names import distinct, positions
from ._support.numbers import numbers
from .errors import ClearingError
from .generators import require_degree, require_whole
from .network import Network, debts_of, require_network
from .optimal import clear_optimal
from .pro_rata import clear_pro_rata
from .trials import crisis

Outcome: TypeAlias = tuple[float, float, int, int]
OUTCOMES = ["pro_rata_loss", "optimal_loss", "pro_rata_defaults", "optimal_defaults"]
# Enough batches to keep a cluster busy and the bar moving, and few enough to cost little.
BATCHES = 200
# Every batch carries the shared data, so there are fewer if they would send more bytes than this.
MOST_SENT = 10**8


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

    plan = list(product(degrees, shocks, range(runs)))
    labelled = [("Degree {}, {} banks hit, run {}".format(*run), run) for run in plan]
    outcomes = _run_all(partial(_random_outcome, n, seed), labelled, executor, progress)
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
    outcomes = _run_all(partial(_scenario_outcome, net, banks), labelled, executor, progress, size)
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


def _run_all(
    work: Callable[[Any], Any],
    items: Sequence[tuple[str, Any]],
    executor: Executor | None,
    progress: bool,
    shared_bytes: int = 0,
) -> list:
    """Return `work` of each labelled item, in order. An error names the label of its item."""
    if executor is not None and not hasattr(executor, "submit"):
        raise ValueError(f"executor must be a concurrent.futures executor, not {executor!r}.")
    if hasattr(executor, "get_executor"):
        raise ValueError("Give the Dask client's executor: executor=client.get_executor().")
    # A notebook paints the error stream red, and a log file has no use for a bar.
    in_notebook = "ipykernel" in sys.modules
    stream = sys.stdout if in_notebook else sys.stderr
    hidden = not (progress and stream and (in_notebook or stream.isatty()))
    with tqdm(total=len(items), file=stream, disable=hidden, unit=" runs", ncols=80) as bar:
        affordable = max(MOST_SENT // (shared_bytes + 1), os.cpu_count() or 1)
        size = max(1, math.ceil(len(items) / min(BATCHES, affordable))) if executor else 1
        batches = [items[start : start + size] for start in range(0, len(items), size)]
        results = []
        # After an error or an interrupt, an executor's `map` cancels what has not started.
        for batch in (executor.map if executor else map)(partial(_run_batch, work), batches):
            results += batch
            bar.update(len(batch))
        return results


def _run_batch(work: Callable, items: Sequence[tuple[str, Any]]) -> list:
    results = []
    for label, item in items:
        try:
            results.append(work(item))
        except Exception as error:
            kind = ValueError if isinstance(error, ValueError) else ClearingError
            raise kind(f"{label}: {str(error) or type(error).__name__}") from error
    return results
