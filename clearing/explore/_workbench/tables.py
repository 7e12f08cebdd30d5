"""The tables that the panel holds. Each keeps its own file, its survey and the user's answers."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...files._layouts.headings import Headings
from ...files._layouts.roles import BANK_ROLES, DEBT_ROLES, ROLES, TOTALS_ROLES
from ...files._sources import reading
from .._uploads import named_file

# The readers take these once, for both files.
SHARED = ("decimal", "encoding")
_OWN_SETTINGS = {"debts": ["rows"], "banks": [], "totals": ["gap"]}
ROLES_OF = {"debts": DEBT_ROLES, "banks": BANK_ROLES, "totals": TOTALS_ROLES}
# The usual headings by which each kind of table gives itself away. Totals include a bank table.
_SIGNS = [
    ("debts", {"debtor", "creditor", "amount"}),
    ("totals", {"owed", "claims"}),
    ("banks", {"bank", "assets"}),
    ("banks", {"bank", "total_assets"}),
]


class Survey(NamedTuple):
    """A table's headings, and those of them that are read without being stated, by role."""

    headings: list[str]
    recognised: dict[str, str]


def survey(source: Any, encoding: str | None) -> dict[str, dict[str, Survey]]:
    """Survey each visible sheet, by its title, as each kind of table. A text file's title is ""."""
    headings = Headings(None, *ROLES_OF.values())
    found: dict[str, dict[str, Survey]] = {}
    # Reading the file will raise the same doubts.
    with warnings.catch_warnings(action="ignore"), reading(headings, encoding) as open_book:
        for sheet in open_book(source, "uploaded").visible.values():
            for kind, roles in ROLES_OF.items():
                (_, cells), places = headings.find(sheet, roles)
                recognised = {role: cells[at[0]] for role, at in places.items() if len(at) == 1}
                labels = [cell for cell in dict.fromkeys(cells) if cell]
                found.setdefault(sheet.title, {})[kind] = Survey(labels, recognised)
    return found


class Upload:
    """A file, and a survey of each of its sheets. One that cannot be opened has none."""

    def __init__(self, name: str, content: bytes, encoding: str | None) -> None:
        self.name, self.content = name, content
        self.sheets: dict[str, dict[str, Survey]] = {}
        with suppress(ValueError):  # Reading it will say what is wrong.
            self.sheets = survey(named_file(name, content), encoding)

    def sheet_called(self, kind: str) -> str | None:
        """Return the title of the sheet that is named for this kind of table, if there is one."""
        return next((title for title in self.sheets if title.strip().casefold() == kind), None)


@dataclass
class Table:
    """The debts, the banks or the totals, and all that the user has said about them alone."""

    kind: str
    upload: Upload
    answers: dict[str, str] = field(default_factory=dict)

    @property
    def sheet_key(self) -> str:
        """The name of the list from which its sheet is chosen."""
        return f"{self.kind} sheet"

    @property
    def sheet(self) -> str | None:
        """The title of the sheet that will be read, if that is settled."""
        if len(self.upload.sheets) == 1:
            return next(iter(self.upload.sheets))
        return self.answers.get(self.sheet_key) or self.upload.sheet_called(self.kind)

    @property
    def survey(self) -> Survey | None:
        """What is known of that sheet's headings."""
        return None if self.sheet is None else self.upload.sheets[self.sheet][self.kind]

    @property
    def headings(self) -> list[str]:
        """That sheet's headings."""
        return self.survey.headings if self.survey else []

    def owns(self, key: str) -> bool:
        """Say whether a question is about this table."""
        return key in (*ROLES_OF[self.kind], *_OWN_SETTINGS[self.kind], self.sheet_key)

    def seems_to_hold(self) -> str | None:
        """Return another kind of table, if the headings are that kind's and not this one's."""
        if self.sheet is None:
            return None
        surveys = self.upload.sheets[self.sheet]
        kinds = [kind for kind, signs in _SIGNS if signs <= set(surveys[kind].recognised)]
        return kinds[0] if kinds and self.kind not in kinds else None

    def inherit(self, earlier: "Table") -> None:
        """Take over the answers that still apply: the sheet, and the rest if the headings agree."""
        title = earlier.answers.get(self.sheet_key)
        if title in self.upload.sheets and len(self.upload.sheets) > 1:
            self.answers.setdefault(self.sheet_key, title)
        if self.headings and set(self.headings) == set(earlier.headings):
            self.answers |= {k: v for k, v in earlier.answers.items() if k != self.sheet_key}


class Tables:
    """What is to be read. Each change returns sentences on any file or choice that it displaced."""

    def __init__(self, sample: Mapping[str, tuple[str, bytes]]) -> None:
        self._sample = {kind: Upload(*file, None) for kind, file in sample.items()}
        self.forget()

    def forget(self) -> None:
        """Go back to the sample."""
        self.is_sample = True
        self.shared: dict[str, str] = {}
        self.by_kind = {kind: Table(kind, upload) for kind, upload in self._sample.items()}

    @property
    def answers(self) -> dict[str, str]:
        """Every choice that is in force."""
        own = {key: value for t in self.by_kind.values() for key, value in t.answers.items()}
        return own | self.shared

    @property
    def files(self) -> dict[str, Upload]:
        """The files to give the reader. A workbook that holds both tables is given once."""
        files = {kind: self.by_kind[kind].upload for kind in ROLES_OF if kind in self.by_kind}
        if (
            "debts" in files
            and files.get("banks") is files["debts"]
            and len(files["debts"].sheets) > 1
        ):
            del files["banks"]
        return files

    def settings(self) -> dict[str, Any]:
        """Return the answers as the arguments of a reader."""
        settings: dict[str, Any] = {}
        sheets = {table.sheet_key: kind for kind, table in self.by_kind.items()}
        for key, value in self.answers.items():
            if key in ROLES:
                settings.setdefault("columns", {})[key] = value
            elif sheets.get(key) == "totals":
                settings["sheet"] = value
            elif key in sheets:
                settings.setdefault("sheets", {})[sheets[key]] = value
            else:
                settings[key] = value
        return settings

    def add(self, kind: str, name: str, content: bytes) -> list[str]:
        """Take a file, in place of those that it makes needless."""
        answers = self.answers
        if self.is_sample:
            self.is_sample, self.by_kind, self.shared = False, {}, {}
        upload = Upload(name, content, self.shared.get("encoding"))
        before = self.by_kind
        self.by_kind = self._staying(kind, upload)
        # A file is known by its name, so no table of an earlier version may stay.
        arriving = [kind, *(slot for slot, old in self.by_kind.items() if old.upload.name == name)]
        if kind == "debts" and len(upload.sheets) > 1 and "banks" not in self.by_kind:
            arriving.append("banks")
        for new in arriving:
            self.by_kind[new] = Table(new, upload)
            if new in before:
                self.by_kind[new].inherit(before[new])
        news = []
        for slot, old in before.items():
            if slot == kind or old.sheet is None or self.by_kind.get(slot) is old:
                continue
            if slot in arriving and self.by_kind[slot].sheet is not None:
                news.append(f"The {slot} now come from this {name} too. Two files need two names.")
            else:
                news.append(f"The {slot} in {old.upload.name} are no longer read.")
        return news + self._set_aside(answers)

    def _staying(self, kind: str, upload: Upload) -> dict[str, Table]:
        """Totals stand alone. Banks leave with their workbook, or for one that brings others."""
        if kind == "totals":
            return {}
        staying = {}
        for slot, table in self.by_kind.items():
            is_moving = table.upload.content == upload.content and table.seems_to_hold() == kind
            if slot not in (kind, "totals") and not is_moving:
                staying[slot] = table
        brings_banks = len(upload.sheets) > 1 and upload.sheet_called("banks")
        if kind == "debts" and (brings_banks or "banks" not in self.files):
            staying.pop("banks", None)
        return staying

    def choose(self, key: str, value: str | None) -> list[str]:
        """Record an answer, or with None withdraw it."""
        others = {k: v for k, v in self.answers.items() if k != key}
        table = next((table for table in self.by_kind.values() if table.owns(key)), None)
        headings = table.headings if table else []
        answers = table.answers if table else self.shared
        answers.pop(key, None)
        if value is not None:
            answers[key] = value
        if table and set(table.headings) != set(headings):
            table.answers = {} if value is None else {key: value}
        if key == "encoding":
            self._respell()
        return self._set_aside(others)

    def _respell(self) -> None:
        """Survey the text files in a new encoding. An answer goes if its heading does."""
        for table in self.by_kind.values():
            if not any(table.upload.sheets):  # A workbook states its own encoding.
                name, content = table.upload.name, table.upload.content
                table.upload = Upload(name, content, self.shared.get("encoding"))
                for role in set(table.answers) & set(ROLES):
                    if table.answers[role] not in table.headings:
                        del table.answers[role]

    def _set_aside(self, earlier: Mapping[str, str]) -> list[str]:
        lost = [key for key in earlier if key not in self.answers]
        return [f"What you chose for {', '.join(lost)} has been set aside."] if lost else []
