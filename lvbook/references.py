"""The entries of references.bib, as Markdown."""

import re
from pathlib import Path

from pybtex import database
from pybtex.style.formatting.plain import Style

# The address part of a link such as [Fort (2018)](bibliography.md#fort2018).
CITATION = re.compile(r"\]\((?:\.\./)?bibliography\.md#(\w+)\)")


def read_references(book: Path) -> dict[str, str]:
    """Each entry by its key, sorted by author."""
    entries = database.parse_file(book / "references.bib")
    formatted = Style(name_style="lastfirst").format_bibliography(entries)
    texts = {each.key: each.text.render_as("markdown").replace("\n", " ") for each in formatted}
    # Pybtex would put a name in braces, such as {Van Dyke}, after Z.
    return dict(sorted(texts.items(), key=lambda item: item[1].casefold()))
