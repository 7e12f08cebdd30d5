"""Clearing payments in financial networks, after Calafiore, Fracastoro and Proskurnikov.

Section numbers refer to their "Optimal Clearing Payments in a Financial Contagion Model",
arXiv:2103.10872. Pictures are in `clearing.plots`, which is imported separately.
"""

from . import examples
from .experiments import random_network, stress_test, sweep
from .files import read_network, write_payments
from .network import Network
from .optimal import clear_optimal
from .pro_rata import clear_pro_rata, makes_payments
from .reconstruction import reconstruct
from .result import ClearingError, Result, violations
from .uniqueness import ClearingSet, clearing_set, is_unique, uniqueness_layers

__all__ = [
    "ClearingError",
    "ClearingSet",
    "Network",
    "Result",
    "clear_optimal",
    "clear_pro_rata",
    "clearing_set",
    "examples",
    "is_unique",
    "makes_payments",
    "random_network",
    "read_network",
    "reconstruct",
    "stress_test",
    "sweep",
    "uniqueness_layers",
    "violations",
    "write_payments",
]
