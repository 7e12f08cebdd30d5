"""Every file that has been uploaded. None is ever dropped, until the user forgets them all."""

from ...files._survey import Survey, survey
from .._uploads import named_file

Sheets = dict[str, dict[str, Survey]]


class Upload:
    """A file. `name` is its own, and `label` tells it from later files of that name."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name, self.label, self.content = name, name, content
        self._surveys: dict[str | None, Sheets | ValueError] = {}

    def sheets(self, encoding: str | None) -> Sheets:
        """Return a survey of each sheet, by its title. A file that cannot be opened has none."""
        found = self._surveyed(encoding)
        return {} if isinstance(found, ValueError) else found

    def fault(self, encoding: str | None) -> ValueError | None:
        """Return why the file cannot be opened, if it cannot."""
        found = self._surveyed(encoding)
        return found if isinstance(found, ValueError) else None

    def _surveyed(self, encoding: str | None) -> Sheets | ValueError:
        if encoding not in self._surveys:
            try:
                self._surveys[encoding] = survey(named_file(self.label, self.content), encoding)
            except ValueError as error:
                self._surveys[encoding] = error
        return self._surveys[encoding]


class Shelf:
    """The uploads, the latest last."""

    def __init__(self) -> None:
        self.uploads: list[Upload] = []

    def keep(self, upload: Upload) -> Upload:
        """Return the upload, or its twin if it is here already. Older namesakes get new labels."""
        namesakes = [old for old in self.uploads if old.name == upload.name]
        kept = next((old for old in namesakes if old.content == upload.content), upload)
        self.uploads = [*(old for old in self.uploads if old is not kept), kept]
        older = [old for old in reversed(namesakes) if old is not kept]
        kept.label = kept.name
        for number, old in enumerate(older, 1):
            old.label = f"{old.name} (older {number})"
        return kept
