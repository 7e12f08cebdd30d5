"""Pictures with controls, which still show their starting state where there is no kernel."""

from ._explorer import Explorer, switches
from ._shock import shock_controls, shock_explorer
from ._uploads import UploadBox

__all__ = ["Explorer", "UploadBox", "shock_controls", "shock_explorer", "switches"]
