"""Read a network from sentences such as "Ash owes Elm 40" and "Ash has 5"."""

import re
from collections import defaultdict
from difflib import SequenceMatcher

import numpy as np

from ..network import Network

_DEBT = re.compile(r"(.+?) owes (.+) (\S+)", re.IGNORECASE)
_CASH = re.compile(r"(.+?) has (\S+)", re.IGNORECASE)
_AMOUNT = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?", re.IGNORECASE)
# "Elm 1 200" may be 1,200 owed to Elm.
_SPACED_AMOUNT = re.compile(r".+? owes (.+?) (\d{1,3}(?: \d{3})+(?:\.\d*)?)", re.IGNORECASE)
# Words of a sentence, which may stand beside a name and pass for a part of it.
_FILLER = re.compile(
    r"^(to|but|then|also) | (also|still|now|only|just|about|another)$", re.IGNORECASE
)
_FORMS = 'a debt as "Ash owes Elm 40", and cash as "Ash has 5"'


def typed_network(text: str) -> tuple[Network, list[str]]:
    """Return the network, and a sentence on each line that may not say what was meant."""
    sheet = _Sheet()
    for number, typed in enumerate(text.splitlines(), 1):
        line = " ".join(typed.split())
        if line and not line.startswith("#"):
            try:
                sheet.enter(line.removesuffix("."), number)
            except ValueError as error:
                raise ValueError(f'Line {number}, "{line}": {error}') from None
    if not sheet.lines_of:
        raise ValueError(f"Type {_FORMS}, a line each.")
    names = list(sheet.lines_of)
    debts = np.zeros((len(names), len(names)))
    for (debtor, creditor), amount in sheet.debts.items():
        debts[names.index(debtor), names.index(creditor)] = amount
    net = Network(debts, [sheet.cash.get(name, 0) for name in names], names)
    return net, sheet.doubts + sheet.doubts_on_names()


class _Sheet:
    """What the lines so far have said."""

    def __init__(self) -> None:
        self.lines_of: dict[str, list[int]] = defaultdict(list)
        self.debts: dict[tuple[str, str], float] = {}
        self.cash: dict[str, float] = {}
        self.doubts: list[str] = []
        # By line, the name and the amount that were meant if the space marks thousands.
        self.spaced: dict[int, tuple[str, str]] = {}

    def enter(self, line: str, number: int) -> None:
        if not (match := _DEBT.fullmatch(line) or _CASH.fullmatch(line)):
            raise ValueError(f"write {_FORMS}.")
        *banks, word = match.groups()
        if not _AMOUNT.fullmatch(word):
            raise ValueError(f'"{word}" is not an amount. End the line with one, such as 1200.5.')
        for bank in banks:
            self._mention(bank, number)
        if spaced := _SPACED_AMOUNT.fullmatch(line):
            self.spaced[number] = spaced[1], spaced[2].replace(" ", "")
        if len(banks) == 2:
            self._debt(banks[0], banks[1], float(word), number)
        elif banks[0] in self.cash:
            raise ValueError(f"the cash of {banks[0]} is given twice. Keep one line.")
        else:
            self.cash[banks[0]] = float(word)

    def _mention(self, bank: str, number: int) -> None:
        if re.search(r"\b(owes|has)\b", bank, re.IGNORECASE):
            raise ValueError("give each debt and each bank's cash a line of its own.")
        if re.search(r"\band\b|[,;]", bank, re.IGNORECASE):
            raise ValueError(
                f'"{bank}" reads as several banks. Give each a line, or write one name with "&".'
            )
        for other in self.lines_of:
            if other != bank and other.casefold() == bank.casefold():
                raise ValueError(f'is "{bank}" the same as "{other}"? Spell it one way.')
        self.lines_of[bank].append(number)

    def _debt(self, debtor: str, creditor: str, amount: float, number: int) -> None:
        if debtor == creditor:
            raise ValueError("a bank cannot owe itself.")
        if amount < 0:
            raise ValueError("a debt cannot be negative. Swap the two banks instead.")
        if (debtor, creditor) in self.debts:
            self.doubts.append(f"Line {number} adds to an earlier debt of {debtor} to {creditor}.")
        self.debts[debtor, creditor] = self.debts.get((debtor, creditor), 0) + amount

    def doubts_on_names(self) -> list[str]:
        """Ask about each name that may be a misreading, or a slip of the keyboard."""
        found = []
        for name, lines in self.lines_of.items():
            if meant := self._split_amount(name) or self._stray_words(name) or self._slip(name):
                found.append(f'Line {lines[0]} makes a bank "{name}": did you mean "{meant}"?')
            elif len(lines) == 1 and name in self.cash:
                found.append(f'Line {lines[0]} gives cash to "{name}", which is in no debt.')
        return found

    def _split_amount(self, name: str) -> str | None:
        """Return "Elm 1200" for "Elm 1 200", unless banks here are numbered like "Elm 1"."""
        line = self.lines_of[name][0]
        if line not in self.spaced:
            return None
        bank, amount = self.spaced[line]
        numbered = re.compile(rf"{re.escape(bank)}( \d+)+")
        sure_names = {debtor for debtor, _ in self.debts} | set(self.cash)
        if not numbered.fullmatch(name) or any(map(numbered.fullmatch, sure_names)):
            return None
        return f"{bank} {amount}"

    def _stray_words(self, name: str) -> str | None:
        """Return "Elm" for "to Elm", and for "Elm EUR" if there is a bank Elm."""
        if _FILLER.search(name):
            return _FILLER.sub("", name)
        if len(self.lines_of[name]) > 1:
            return None
        within = [other for other in self.lines_of if other != name and f" {other} " in f" {name} "]
        return max(within, key=len, default=None)

    def _slip(self, name: str) -> str | None:
        """Return the name, used before or used often, from which this differs in one letter."""
        if len(self.lines_of[name]) > 1:
            return None
        names = list(self.lines_of)
        k = names.index(name)
        settled = names[:k] + [other for other in names[k + 1 :] if len(self.lines_of[other]) > 1]
        return next((other for other in settled if _one_letter_apart(name, other)), None)


def _one_letter_apart(name: str, other: str) -> bool:
    # "Bank 1" and "Bank 2", or "Bank A" and "Bank B", are meant to differ.
    stems = {re.sub(r"\d+$|(?<=\W)\w$", "", each) for each in (name, other)}
    shared = sum(block.size for block in SequenceMatcher(a=name, b=other).get_matching_blocks())
    return len(stems) == 2 and shared >= max(len(name), len(other), 3) - 1
