"""Pictures with controls, which still show their starting state where there is no kernel."""

from ._explorer import Explorer, switches
from ._shock import shock_controls, shock_explorer

__all__ = ["Explorer", "shock_controls", "shock_explorer", "switches"]
