"""The rules that the user has chosen, and what is left of them on a given network."""

import warnings
from typing import NamedTuple, Self

from ...depositors import doubt_about_no_pool, is_deposit, pool_of
from ...errors import InputWarning
from ...network import Network
from ...optimal import clear_optimal
from ...pro_rata import clear_pro_rata
from ...promises import Promise
from ...result import Result
from .loading import Loaded

PROTECTED: dict[str, Promise | None] = {
    "nobody, as in the paper": None,
    "depositors": "depositors",
    "depositors and owners": "holders",
    "every creditor": "creditors",
}
NO_LIFTED_RULE = (
    "No optimal rule is shown. Keeping depositors first while choosing whom to pay takes an "
    "integer program: see notebook 12."
)


class Rules(NamedTuple):
    """Whom the lifted rule protects, and whether depositors rank first."""

    protect: Promise | None = None
    depositors_first: bool = False

    def fitted_to(self, loaded: Loaded) -> tuple[Self, str]:
        """Drop what needs depositors if they cannot be told, and say so."""
        net = loaded.network
        if is_deposit(net).any() and loaded.outsiders == "depositors":
            return self, ""
        if loaded.outsiders != "depositors":
            lack = "The missing banks cannot be told from depositors here"
        else:
            lack = "These banks have no outside debt, and so no depositors"
        dropped = ["ranked first"] if self.depositors_first else []
        if self.protect == "depositors":
            dropped.append("protected")
        fitted = type(self)(None if self.protect == "depositors" else self.protect)
        remarks = [f"{lack}, so nobody is {' or '.join(dropped)}."] if dropped else []
        if self.protect == "holders" and pool_of(net) is None:
            remarks.append(doubt_about_no_pool(net))
        return fitted, " ".join(remarks).strip()

    def results(self, net: Network, *, lifted: bool) -> dict[str, Result]:
        """Clear under pro-rata, and under the lifted rule if that is asked for and defined."""
        results = {"pro-rata": clear_pro_rata(net, depositors_first=self.depositors_first)}
        if lifted and not self.depositors_first:
            # `fitted_to` has said what the warning would.
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                results["optimal"] = clear_optimal(net, protect=self.protect)
        return results

    @property
    def whom(self) -> str:
        """Those who are protected, as the panel's list calls them."""
        return next(label for label, promise in PROTECTED.items() if promise == self.protect)

    def title(self, rule: str) -> str:
        """Name "pro-rata" or "optimal", with the choice that bears on it."""
        if rule == "pro-rata":
            return "Pro-rata, with depositors first" if self.depositors_first else "Pro-rata"
        return f"Optimal, protecting {self.whom}" if self.protect else "Optimal"
