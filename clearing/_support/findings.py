"""A message that knows which argument would settle it, so that a panel can ask in its own way."""

from collections.abc import Sequence
from typing import Self


class Finding(str):
    """The text of a doubt or an error: a fact, and then what to type in Python.

    `settled_by` names the roles and settings that would settle it, so that a panel can ask.
    """

    fact: str
    in_python: str
    settled_by: tuple[str, ...]

    def __new__(cls, fact: str, in_python: str = "", settled_by: Sequence[str] = ()) -> Self:
        finding = super().__new__(cls, f"{fact} {in_python}" if in_python else fact)
        finding.fact, finding.in_python, finding.settled_by = fact, in_python, tuple(settled_by)
        return finding


def as_finding(message: object) -> Finding:
    """Return a finding as it is. Any other message is all fact."""
    return message if isinstance(message, Finding) else Finding(str(message))
