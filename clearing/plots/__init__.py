"""Pictures in one visual language. Each drawing function takes an optional `ax` and returns it."""

from ._charts import balance_sheets, bars, polyhedron
from ._layout import layout
from ._network import network
from ._style import COLOURS, panels

__all__ = ["COLOURS", "balance_sheets", "bars", "layout", "network", "panels", "polyhedron"]
