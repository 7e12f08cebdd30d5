"""Read a set of files with the user's settings, and write the call that does the same."""

import json
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...errors import Finding, InputWarning, as_finding
from ...files import read_network, read_totals
from ...network import Network
from ...pro_rata import clear_pro_rata
from ...reconstruction import network_from_totals
from ...result import ACCURACY
from ...uniqueness import is_unique

# From totals, every pair of banks gets a debt.
MOST_BANKS_FROM_TOTALS = 1000
GUESSED = "Only totals are known. Every debt is a guess, and so is any contagion."


class Loaded(NamedTuple):
    """A network, where it came from, and what to check before trusting it."""

    network: Network
    source: str
    settings: dict[str, Any]
    doubts: list[Finding]
    cautions: list[str]
    # From totals, a node "outside" may stand for the missing banks. It always pays.
    has_stand_in: bool


def load(files: Mapping[str, Any], settings: dict[str, Any]) -> Loaded:
    """Read open files, by the table that each holds. Doubts are kept, and not raised."""
    source = " and ".join(file.name for file in files.values())
    has_stand_in, factor = False, 1.0
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as doubts:
        if "totals" in files:
            net, has_stand_in, factor = _from_totals(files["totals"], **settings)
        elif "debts" in files:
            net = read_network(files["debts"], files.get("banks"), **settings)
        else:
            raise ValueError(
                "A table of banks does not say who owes whom. Add the debts with the button "
                "'debts', even from the same workbook. For totals alone, use the button 'totals'."
            )
    doubted = [as_finding(getattr(doubt.message, "args", [doubt.message])[0]) for doubt in doubts]
    cautions = _cautions(net, is_guess="totals" in files)
    if abs(factor - 1) > ACCURACY and not any("gap" in doubt.settled_by for doubt in doubted):
        cautions.append(f"Every claim was multiplied by {factor:.10g}, to match the debts.")
    return Loaded(net, source, settings, doubted, cautions, has_stand_in)


def _from_totals(file: Any, gap: Any = None, **settings: Any) -> tuple[Network, bool, float]:
    """Return the network, whether "outside" was added, and what the claims were multiplied by."""
    t = read_totals(file, **settings)
    if len(t) > MOST_BANKS_FROM_TOTALS:
        raise ValueError(
            f"{file.name} has {len(t):,} banks, and every pair would get a debt. Keep the largest "
            f"{MOST_BANKS_FROM_TOTALS:,}, and set the difference against the outside."
        )
    net = network_from_totals(t.owed, t.claims, t.assets, outside_debt=t.outside_debt, gap=gap)
    factor = t.owed.sum() / t.claims.sum() if gap == "scale" and t.claims.any() else 1.0
    return net, len(net.names) > len(t), factor


def _cautions(net: Network, is_guess: bool) -> list[str]:
    cautions = [GUESSED] if is_guess else []
    if not net.assets.any():
        cautions.append("There is no cash, so clearing is only netting. Add assets to try a shock.")
    elif early := clear_pro_rata(net).defaulted.sum():
        cautions.append(
            f"With no shock, {early:,} already default. Are assets missing, or debts reversed?"
        )
    if negative := (net.assets < 0).sum():
        cautions.append(
            f"Assets are negative for {negative:,} of the banks. That means senior outside debt, "
            "for which optimal clearing is not defined, so only pro-rata is shown."
        )
    if not is_unique(net):
        cautions.append("More than one clearing vector obeys pro-rata. We show the greatest.")
    return cautions


def python_call(names: Mapping[str, str], settings: Mapping[str, Any]) -> str:
    """Write the Python that reads files of these names as `load` does."""
    arguments = {key: f"{key}={_typed(value)}" for key, value in settings.items()}
    if "totals" not in names:
        files = [_typed(names[table]) for table in ("debts", "banks") if table in names]
        return f"net = cl.read_network({', '.join([*files, *arguments.values()])})"
    guessing = ["t.owed", "t.claims", "t.assets", "outside_debt=t.outside_debt"]
    if "gap" in arguments:
        guessing.append(arguments.pop("gap"))
    reading = [_typed(names["totals"]), *arguments.values()]
    return (
        f"t = cl.read_totals({', '.join(reading)}); "
        f"net = cl.network_from_totals({', '.join(guessing)})"
    )


def _typed(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
