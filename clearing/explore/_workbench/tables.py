"""Which file and sheet each table comes from, and what the user has said about reading it.

A `Tables` never changes. Each step makes a new one, so the last that could be read is still there
if the new one cannot be.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from ...files._survey import ROLES, ROLES_OF, Survey
from .shelf import Sheets, Upload

# The readers take these once, for both files.
SHARED = ("decimal", "encoding")
OWN_SETTINGS = {"debts": ["rows"], "banks": [], "totals": ["gap"]}


class Source(NamedTuple):
    """A file, and the title of a sheet. That is "" in a text file, and None until it is chosen."""

    upload: Upload
    sheet: str | None


class Choice(NamedTuple):
    """What was picked from a list, and the headings that the table had at the time."""

    value: str
    headings: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Tables:
    """`choices` are by table and question. One that does not apply is kept, and may apply again."""

    sources: Mapping[str, Source] = field(default_factory=dict)
    choices: Mapping[tuple[str, str], Choice] = field(default_factory=dict)
    shared: Mapping[str, str] = field(default_factory=dict)
    is_sample: bool = False

    @property
    def in_use(self) -> dict[str, Source]:
        """The totals if there are any, and otherwise the debts and the banks."""
        kinds = ["totals"] if "totals" in self.sources else ["debts", "banks"]
        return {kind: self.sources[kind] for kind in kinds if kind in self.sources}

    def sheets_of(self, upload: Upload) -> Sheets:
        """Return a file's sheets, in the encoding that is chosen."""
        return upload.sheets(self.shared.get("encoding"))

    def survey(self, kind: str) -> Survey | None:
        """Return what is known of a table's headings."""
        upload, sheet = self.sources[kind]
        surveys = None if sheet is None else self.sheets_of(upload).get(sheet)
        return surveys[kind] if surveys else None

    @property
    def answers(self) -> dict[str, str]:
        """Every choice that applies to the tables in use."""
        own = {
            key: choice.value
            for (kind, key), choice in self.choices.items()
            if kind in self.in_use and self._applies(kind, key, choice)
        }
        return own | dict(self.shared)

    def _headings(self, kind: str) -> frozenset[str]:
        survey = self.survey(kind)
        return frozenset(survey.headings if survey else ())

    def _applies(self, kind: str, key: str, choice: Choice) -> bool:
        """A role holds while its heading is there, and a setting while most of the headings are."""
        headings = self._headings(kind)
        if key in ROLES:
            return choice.value in headings
        return 2 * len(choice.headings & headings) >= len(choice.headings)

    def with_choice(self, key: str, value: str | None) -> Self:
        """Record an answer, or with None withdraw it."""
        if key in SHARED:
            shared = {k: v for k, v in self.shared.items() if k != key}
            return replace(self, shared=shared | ({key: value} if value else {}))
        (kind,) = [k for k in self.in_use if key in (*ROLES_OF[k], *OWN_SETTINGS[k])]
        choices = {place: choice for place, choice in self.choices.items() if place != (kind, key)}
        if value:
            choices[kind, key] = Choice(value, self._headings(kind))
        return replace(self, choices=choices)

    def with_source(self, kind: str, source: Source | None) -> Self:
        """Take one table from elsewhere, or with None remove it. A user's file ends the sample."""
        start = type(self)() if self.is_sample and source else self
        sources = {k: old for k, old in start.sources.items() if k != kind}
        if source:
            sources[kind] = source
            if kind != "totals" and "debts" in sources:
                sources.pop("totals", None)
        return replace(start, sources=sources)

    def with_upload(self, kind: str, upload: Upload) -> Self:
        """Take a table from this file. Any that came from an older version of it follows."""
        before = {} if self.is_sample else self.sources
        new = self.with_source(kind, self.source_in(upload, kind))
        sources, sheets = dict(new.sources), new.sheets_of(upload)
        for other, (old, sheet) in new.sources.items():
            # Two text files may well share a name, so there only one that held both tables counts.
            held_both = kind in before and before[kind].upload is old
            if old.name == upload.name and sheet in sheets and (sheet or held_both):
                sources[other] = Source(upload, sheet)
        if kind == "debts" and len(sheets) > 1 and "banks" not in sources:
            sources["banks"] = new.source_in(upload, "banks")
        return replace(new, sources=sources)

    def source_in(self, upload: Upload, kind: str) -> Source:
        """Find a table's sheet: the only one, or one of its present title, or one named for it."""
        titles = list(self.sheets_of(upload)) or [""]
        if len(titles) == 1:
            return Source(upload, titles[0])
        if kind in self.sources and self.sources[kind].sheet in titles:
            return Source(upload, self.sources[kind].sheet)
        return Source(upload, next((t for t in titles if t.strip().casefold() == kind), None))

    def describe(self, source: Source) -> str:
        """Name a file, and its sheet if it has several."""
        if source.sheet is None or not self._has_several_sheets(source):
            return source.upload.label
        return f"{source.upload.label}, sheet {source.sheet!r}"

    @property
    def origin(self) -> str:
        """The files and sheets that are read, in words."""
        known = [source for source in self.in_use.values() if source.sheet is not None]
        return " and ".join(dict.fromkeys(map(self.describe, known)))

    def _has_several_sheets(self, source: Source) -> bool:
        return len(self.sheets_of(source.upload)) > 1

    @property
    def files(self) -> dict[str, Upload]:
        """The files to give the reader. A workbook that holds both tables is given once."""
        files = {kind: source.upload for kind, source in self.in_use.items()}
        is_one_file = "debts" in files and files.get("banks") is files["debts"]
        if is_one_file and self._has_several_sheets(self.sources["debts"]):
            del files["banks"]
        return files

    def settings(self) -> dict[str, Any]:
        """Return the sheets and the answers as the arguments of a reader."""
        settings: dict[str, Any] = {}
        for kind, source in self.in_use.items():
            if source.sheet is None or not self._has_several_sheets(source):
                continue
            if kind == "totals":
                settings["sheet"] = source.sheet
            else:
                settings.setdefault("sheets", {})[kind] = source.sheet
        if "sheets" in settings and "banks" not in self.sources:
            settings["sheets"]["banks"] = False
        for key, value in self.answers.items():
            if key in ROLES:
                settings.setdefault("columns", {})[key] = value
            else:
                settings[key] = value
        return settings
