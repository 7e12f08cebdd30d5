"""Link each citation, such as "Eisenberg and Noe (2001)", to its line in the references."""

import re
from functools import cache

from ..ours import ROOT

_ENTRY = re.compile(r"^- ([^*\n].*?) \((\d{4})\)\. ", re.M)
_INITIALS = re.compile(r", (?:\w\.[- ]?)*\w\.")


def _cited_as(authors: str, year: str) -> str:
    return f"{_INITIALS.sub('', authors)} ({year})"


def _anchor(citation: str) -> str:
    return "-".join(re.findall(r"\w+", citation.lower()))


@cache
def _citation_pattern() -> re.Pattern:
    references = (ROOT / "docs/notation.md").read_text("utf-8").partition("## References")[2]
    known = "|".join(re.escape(_cited_as(*entry)) for entry in _ENTRY.findall(references))
    # A notebook may already link a citation to the list as a whole.
    return re.compile(rf"\[({known})\]\(\.\./docs/notation\.md#references\)|({known})")


def with_anchors(notation: str) -> str:
    """Give each reference a place that can be linked to."""

    def anchored(entry: re.Match) -> str:
        return f'- <span id="{_anchor(_cited_as(entry[1], entry[2]))}"></span>{entry[0][2:]}'

    before, heading, references = notation.partition("## References")
    return before + heading + _ENTRY.sub(anchored, references)


def with_links(text: str) -> str:
    """Link the citations in a notebook's prose."""

    def linked(found: re.Match) -> str:
        citation = found[1] or found[2]
        return f'<a href="../docs/notation.html#{_anchor(citation)}">{citation}</a>'

    return _citation_pattern().sub(linked, text)
