"""Read networks from files as people save them, and write payments for a spreadsheet."""

from ._read import read_network
from ._write import write_payments

__all__ = ["read_network", "write_payments"]
