"""Explorer frames, the stills that replace them in print, alt text and captions."""

import itertools
import os
import re
from pathlib import Path

from docutils import nodes
from PIL import Image
from sphinx.application import Sphinx
from sphinx.util import logging

from lvbook.display import FRAMES_PLACEHOLDER, FRAMES_VARIABLE, STATIC_VARIABLE

FOLDER = "_explorers"
logger = logging.getLogger(__name__)


def connect(app: Sphinx) -> None:
    """Connect the hooks."""
    app.connect("builder-inited", _tell_kernels)
    app.connect("doctree-read", _describe_images, priority=900)
    app.connect("doctree-resolved", _locate_frames)


def _tell_kernels(app: Sphinx) -> None:
    os.environ[STATIC_VARIABLE] = "1"
    html = app.builder.format == "html"
    os.environ[FRAMES_VARIABLE] = str(Path(app.outdir, FOLDER)) if html else ""


def _describe_images(app: Sphinx, doctree: nodes.document) -> None:
    """Give each picture its alt text, and the same words as a numbered caption."""
    # A page with no number in its title takes the letter of its exercises.
    headings = "\n".join(title.astext() for title in doctree.findall(nodes.title))
    page = re.search(r"^(?:Lab |Exercise )?(\w\w?\.)", headings, re.MULTILINE)
    count = itertools.count(1)
    for image in list(doctree.findall(nodes.image)):
        with Image.open(Path(app.srcdir, image["uri"])) as picture:
            alt, title = picture.info.get("Description"), picture.info.get("Title")
        image["alt"] = alt = image.get("alt") or alt or ""
        if not alt:
            logger.warning("A figure has no alt text: make it with new_figure.", location=image)
        if app.builder.format == "latex":
            image["width"], image["align"] = "80%", "center"
        label = "Explorer" if title else f"Figure {page[1] if page else ''}{next(count)}"
        caption = nodes.paragraph("", "", nodes.strong(text=f"{label}. "), classes=["lv-legend"])
        caption += nodes.Text(f"{title} {alt}" if title else alt)
        image.parent.insert(image.parent.index(image) + 1, caption)


def _locate_frames(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    address = "../" * docname.count("/") + FOLDER
    for raw in doctree.findall(nodes.raw):
        raw[:] = [nodes.Text(raw.astext().replace(FRAMES_PLACEHOLDER, address))]
