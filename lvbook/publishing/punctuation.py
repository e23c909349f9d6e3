"""Keeps a formula on one line with the punctuation round it."""

import re

from docutils import nodes
from sphinx.application import Sphinx

OPENING = re.compile(r"[(“]+$")
CLOSING = re.compile(r"^[.,;:?!)’”]+")


def connect(app: Sphinx) -> None:
    """Connect the hook."""
    app.connect("doctree-resolved", _bind)


def _bind(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html":
        return
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        at = parent.index(formula)
        before, after = _take(parent, at - 1, OPENING), _take(parent, at + 1, CLOSING)
        if before or after:
            pieces = (nodes.Text(before), formula, nodes.Text(after))
            parent[at] = nodes.inline("", "", *pieces, classes=["lv-unbroken"])


def _take(parent: nodes.Element, at: int, marks: re.Pattern[str]) -> str:
    """Remove the marks from the text at this place, if it has any, and return them."""
    text = parent[at] if 0 <= at < len(parent) else None
    if not isinstance(text, nodes.Text) or not (found := marks.search(text)):
        return ""
    parent[at] = nodes.Text(marks.sub("", text))
    return found[0]
