"""Write payments as a CSV file that is safe to open in a spreadsheet."""

import csv
import os
import shutil
import tempfile
from collections.abc import Hashable
from pathlib import Path

from ..network import debts_of
from ..result import Result


def write_payments(result: Result, path: str | os.PathLike[str]) -> None:
    """Write `debtor, creditor, owed, paid` for each debt. A failure leaves an old file as it was.

    A name that a spreadsheet would run as a formula gets an apostrophe in front.
    """
    if not isinstance(result, Result):
        raise ValueError(f"Give the Result of clearing a network, not a {type(result).__name__}.")
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"Give the path to write to, not a {type(path).__name__}.")
    target = Path(path).resolve()
    if target.suffix.casefold() in (".xlsx", ".xls"):
        raise ValueError(f"{path}: payments are written as CSV, so give a name that ends in .csv.")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"{path} cannot be written: its folder does not exist.")
    names = [_as_text(name) for name in result.network.names]
    debts = zip(
        *(a.tolist() for a in (*debts_of(result.network), result.payments.data)), strict=True
    )
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".payments-") as folder:
        draft = Path(folder, "draft.csv")
        # The byte-order mark tells Excel that this is UTF-8. Quotes keep a name in one cell, even
        # where a spreadsheet splits at semicolons.
        with draft.open("w", encoding="utf-8-sig", newline="") as file:
            file.write("debtor,creditor,owed,paid\r\n")
            rows = ((names[i], names[j], owed, paid) for i, j, owed, paid in debts)
            csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def _as_text(name: Hashable) -> str:
    text = str(name)
    risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return "'" * risky + text
