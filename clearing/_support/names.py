"""Check banks' names, find them, and quote them in messages."""

from collections import Counter
from collections.abc import Hashable, Iterable
from difflib import get_close_matches
from typing import TypeAlias

import numpy as np
import pandas as pd

from .arrays import Indices

Names: TypeAlias = tuple[Hashable, ...]


def listing(names: Iterable[Hashable], most: int = 5) -> str:
    """Quote the first few names for an error message."""
    quoted = [repr(name) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def suggestion(name: Hashable, known: Iterable[Hashable]) -> str:
    """Return a sentence that proposes the closest known name, or nothing."""
    folded = {str(other).casefold(): other for other in known}
    close = get_close_matches(str(name).casefold(), folded, n=1)
    if close and str(folded[close[0]]) == str(name):
        return f" There is a bank {folded[close[0]]!r}, but one is text and the other a number."
    return f" Did you mean {folded[close[0]]!r}?" if close else ""


def distinct(names: Iterable[Hashable], what: str) -> Names:
    """Return the names as a tuple of plain Python values, none of them repeated."""
    if isinstance(names, str | set | frozenset) or not isinstance(names, Iterable):
        raise ValueError(f"{what} must be a list with one name a bank, not {names!r}.")
    plain = tuple(name.item() if isinstance(name, np.generic) else name for name in names)
    try:
        all_differ = len(set(plain)) == len(plain)
    except TypeError as error:
        raise ValueError(f"{what} must be strings or numbers ({error}).") from None
    if not all_differ:
        repeated = [name for name, count in Counter(plain).items() if count > 1]
        raise ValueError(f"{what} repeat {listing(repeated)}. Give each bank its own name.")
    return plain


def positions(labels: Iterable[Hashable], names: Names, what: str) -> Indices:
    """Find each label among the banks' names."""
    position = {name: i for i, name in enumerate(names)}
    try:
        return np.array([position[label] for label in labels], dtype=np.intp)
    except KeyError as error:
        label = error.args[0]
        hint = suggestion(label, names) or f" The banks are {listing(names, 20)}."
        raise ValueError(f"{what}: there is no bank {label!r}.{hint}") from None


def bank_order(labels: Iterable[Hashable], names: Names, what: str) -> Indices:
    """Return the indices that put values with these labels in bank order."""
    found = positions(distinct(labels, f"The labels of {what}"), names, what)
    if len(found) < len(names):
        missing = [names[i] for i in np.setdiff1d(np.arange(len(names)), found)]
        raise ValueError(f"{what}: nothing is given for {listing(missing)}. Label every bank.")
    return np.argsort(found)


def bank_index(names: Names) -> pd.Index:
    """Label the rows of a table by bank."""
    return pd.Index(list(names), name="bank", tupleize_cols=False)


def counted(count: int, noun: str) -> str:
    """Write "1 bank" or "2 banks"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
