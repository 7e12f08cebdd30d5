"""The sheets that record a scenario. Columns and rows may be added at the end, and never moved."""

import pandas as pd

from ...contagion import cascade_of
from ...depositors import deposits, pool_of
from .ranking import not_tried
from .scenario import Scenario


def sheets_of(scenario: Scenario, ranked: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the sheets that record this scenario."""
    debts = scenario.hit.liabilities.tocoo()
    banks = scenario.hit.table().join(
        cascade_of(scenario.results["pro-rata"])[["round", "through"]]
    )
    payments = pd.DataFrame(
        {
            "debtor": banks.index[debts.row],
            "creditor": banks.index[debts.col],
            "owed": debts.data,
        }
    )
    for rule, result in scenario.results.items():
        outcome = result.table()[["paid", "unpaid", "equity", "defaulted"]]
        banks = banks.join(outcome.add_suffix(f", {rule}"))
        payments[f"paid, {rule}"] = result.payments.data
    if pool_of(scenario.hit) is not None:
        banks["owed to depositors"] = deposits(scenario.hit)
        for rule, result in scenario.results.items():
            paid = result.holders()["depositors"].reindex(banks.index, fill_value=0)
            banks[f"paid to depositors, {rule}"] = paid
    banks["assets before the shock"] = scenario.loaded.network.assets
    checks = [
        *scenario.loaded.doubts,
        *scenario.loaded.cautions,
        not_tried(scenario.loaded, ranked),
        scenario.remark,
        scenario.range_of_loss(),
    ]
    rank = "depositors first" if scenario.rules.depositors_first else "equal outside debt"
    lifted = scenario.rules.whom if "optimal" in scenario.results else "no such rule was run"
    assumptions = [
        ("data", scenario.loaded.source),
        (
            "bank hit",
            f"every bank, by {scenario.percent:g}%" if scenario.bank is None else scenario.bank,
        ),
        *scenario.damage().items(),
        ("model", f"Eisenberg and Noe: one date, no default costs, {rank}"),
        ("% of cash lost", scenario.percent),
        ("assets", "On the sheet 'banks', assets and net_worth are after the shock"),
        *((key, str(value)) for key, value in scenario.loaded.settings.items()),
        ("optimal protects", lifted),
        ("outside stands for", scenario.loaded.outsiders),
        *(("check", str(note)) for note in checks if note),
    ]
    summary = pd.DataFrame(assumptions, columns=["item", "value"])
    return {"assumptions": summary, "ranking": ranked, "banks": banks, "payments": payments}
