"""The terms of bankruptcy that go beyond the paper's: what default costs, and who ranks first."""

from numbers import Real
from typing import NamedTuple

from ._support.arrays import Floats

NO_COSTS = (1.0, 1.0)


class Terms(NamedTuple):
    """`recovery` is Rogers and Veraart's alpha and beta. The defaults are the paper's terms."""

    recovery: tuple[float, float] = NO_COSTS
    depositors_first: bool = False

    def cost_of_default(self, assets: Floats, received: Floats) -> Floats:
        """Return what each bank's default would destroy."""
        alpha, beta = self.recovery
        return (1 - alpha) * assets + (1 - beta) * received

    def recovered(self, assets: Floats, received: Floats) -> Floats:
        """Return what each bank's default would leave for its creditors."""
        alpha, beta = self.recovery
        return alpha * assets + beta * received


PAPERS_TERMS = Terms()


def checked_recovery(asset_recovery: float, claim_recovery: float) -> tuple[float, float]:
    """Return the two shares, or say which of them is not one."""
    for name, value in (("asset_recovery", asset_recovery), ("claim_recovery", claim_recovery)):
        if not (isinstance(value, Real) and 0 <= value <= 1):
            raise ValueError(f"{name} is a share: it must lie between 0 and 1, not {value!r}.")
    return float(asset_recovery), float(claim_recovery)
