"""One shock to a user's network, cleared under both rules: as tables, and in words."""

from collections.abc import Hashable
from functools import cached_property

import numpy as np
import pandas as pd

from ...contagion import cascade_of
from ...depositors import deposits, pool_of
from ...network import OUTSIDE
from ...optimal import clear_optimal
from ...pro_rata import clear_pro_rata
from ...result import ACCURACY, Result
from .holders import money, what_depositors_lose, who_pays
from .loading import Loaded

# The ranking clears the network twice for each bank, so a large one gets fewer.
_MOST_RANKED, _FEWEST_RANKED, _DEBTS_TO_CLEAR = 30, 3, 1_000_000


def debtors_with_cash(loaded: Loaded) -> pd.Index:
    """Return those whom a shock can hit, by the gap that losing all their cash would open."""
    table = loaded.network.table().query("owed > 0 and assets > 0")
    if loaded.has_stand_in:
        table = table.drop(OUTSIDE, errors="ignore")
    opened = (table["owed"] - table["claims"]).clip(0, table["assets"])
    return table.assign(opened=opened).sort_values(["opened", "assets"], ascending=False).index


def ranking(loaded: Loaded) -> pd.DataFrame:
    """Let each of the first of those debtors lose all its cash, and put the worst case first."""
    room = _DEBTS_TO_CLEAR // max(loaded.network.liabilities.nnz, 1)
    banks = debtors_with_cash(loaded)[: np.clip(room, _FEWEST_RANKED, _MOST_RANKED)]
    table = pd.DataFrame([Scenario(loaded, bank, 100).damage() for bank in banks], banks)
    if table.empty:
        return table
    return table.sort_values("pro-rata loss", ascending=False, kind="stable")


def not_tried(loaded: Loaded, ranked: pd.DataFrame) -> str:
    """Say how many banks the ranking left out, if any."""
    if (everyone := len(debtors_with_cash(loaded))) == len(ranked):
        return ""
    return (
        f"The ranking tried {len(ranked):,} of {everyone:,} banks, those that their shock would "
        "leave furthest short. Another may do more damage."
    )


class Scenario:
    """`bank` loses a percentage of its outside assets. With None, every bank does."""

    def __init__(self, loaded: Loaded, bank: Hashable | None, percent: float) -> None:
        self.loaded, self.bank, self.percent = loaded, bank, percent
        net = loaded.network
        cash = net.table()["assets"].clip(lower=0)
        if bank is not None:
            cash = cash[[bank]]
        elif loaded.has_stand_in:
            cash = cash.drop(OUTSIDE)
        lost = cash * (percent / 100)
        self.cash_lost = float(lost.sum())
        self.hit = net.with_assets(net.table()["assets"][lost.index] - lost)

    @cached_property
    def results(self) -> dict[str, Result]:
        """The outcome under each rule that is defined for this network."""
        results = {"pro-rata": clear_pro_rata(self.hit)}
        if self.loaded.network.assets.min() >= 0:
            results["optimal"] = clear_optimal(self.hit)
        return results

    def damage(self) -> dict[str, float]:
        """Return the cash lost, and each rule's loss and number of defaults."""
        losses = {f"{rule} loss": result.loss for rule, result in self.results.items()}
        defaults = {f"{rule} defaults": int(r.defaulted.sum()) for rule, r in self.results.items()}
        return {"cash lost": self.cash_lost, **losses, **defaults}

    def headline(self) -> str:
        """Say what was lost, and what each rule leaves unpaid."""
        if self.bank is None:
            shock = f"Every bank loses {self.percent:g}%, which is {money(self.cash_lost)} in all."
        else:
            shock = f"{self.bank} loses {money(self.cash_lost)}."
        outcomes = [
            f"{rule.capitalize()}: {money(r.loss)} unpaid, {r.defaulted.sum():,} in default."
            for rule, r in self.results.items()
        ]
        return " ".join([shock, *outcomes] if self.loaded.network.assets.any() else outcomes)

    def explanation(self) -> str:
        """Say what depositors lose, why the rules agree if they do, and what the rule changes."""
        old, new = self.results["pro-rata"], self.results.get("optimal")
        if not old.defaulted.any():
            return "Nothing spreads, since every bank can bear its loss and still pay in full."
        gaps = (-self.hit.table()["net_worth"]).clip(0, self.hit.owed)
        sentences = []
        # Negative assets are senior outside debt, which this count would leave out.
        if pool_of(self.hit) is not None and self.hit.assets.min() >= 0:
            sentences.append(what_depositors_lose(old))
        if (old.table()["unpaid"] - gaps <= ACCURACY * self.hit.owed).all():
            sentences.append(
                "Nothing spreads: no creditor has to pass on what it is not paid. The failed banks "
                "would lack this much even if paid in full, so no rule could leave less unpaid."
            )
        elif new is not None and _agree(old, new):
            sentences.append(
                "The rules agree on the total unpaid, since there is no shortfall to steer. No "
                "failed bank both pays a creditor with room to spare and shorts a failed one."
            )
        if new is not None:
            sentences.append(who_pays(old, new, _agree(old, new)))
        return " ".join(sentences)

    def failures(self) -> pd.DataFrame:
        """Return a row for each bank that either rule puts in default, in the order of failure."""
        story = cascade_of(self.results["pro-rata"])
        unpaid = pd.DataFrame(
            {r: x.table()["unpaid"] * x.defaulted for r, x in self.results.items()}
        )
        only_optimal = unpaid.index[unpaid.any(axis=1) & ~unpaid.index.isin(story.index)]
        return (
            story[["round", "through"]].join(unpaid, how="outer").loc[[*story.index, *only_optimal]]
        )

    def workbook(self, ranked: pd.DataFrame) -> dict[str, pd.DataFrame]:
        """Return the sheets that record this scenario."""
        debts = self.hit.liabilities.tocoo()
        banks = self.hit.table().join(cascade_of(self.results["pro-rata"])[["round", "through"]])
        payments = pd.DataFrame(
            {
                "debtor": banks.index[debts.row],
                "creditor": banks.index[debts.col],
                "owed": debts.data,
            }
        )
        for rule, result in self.results.items():
            outcome = result.table()[["paid", "unpaid", "equity", "defaulted"]]
            banks = banks.join(outcome.add_suffix(f", {rule}"))
            payments[f"paid, {rule}"] = result.payments.data
        if pool_of(self.hit) is not None:
            banks["owed to depositors"] = deposits(self.hit)
            for rule, result in self.results.items():
                paid = result.holders()["depositors"].reindex(banks.index, fill_value=0)
                banks[f"paid to depositors, {rule}"] = paid
        banks["assets before the shock"] = self.loaded.network.assets
        checks = [*self.loaded.doubts, *self.loaded.cautions, not_tried(self.loaded, ranked)]
        assumptions = [
            ("data", self.loaded.source),
            ("bank hit", f"every bank, by {self.percent:g}%" if self.bank is None else self.bank),
            *self.damage().items(),
            ("model", "Eisenberg and Noe: one date, no default costs, equal outside debt"),
            ("% of cash lost", self.percent),
            ("assets", "On the sheet 'banks', assets and net_worth are after the shock"),
            *((key, str(value)) for key, value in self.loaded.settings.items()),
            *(("check", str(note)) for note in checks if note),
        ]
        summary = pd.DataFrame(assumptions, columns=["item", "value"])
        return {"assumptions": summary, "ranking": ranked, "banks": banks, "payments": payments}


def _agree(old: Result, new: Result) -> bool:
    """Compare the losses. Beside a giant a gain can pass for rounding, so look for one too."""
    pays = old.payments > 0
    could_steer = old.defaulted & (pays @ (old.equity > 0)) & (pays @ old.defaulted)
    return old.loss - new.loss <= ACCURACY * old.loss and not could_steer.any()
