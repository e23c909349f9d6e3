"""Where a kernel's output is going: into the built book, or to a live notebook."""

import os
import sys
from pathlib import Path
from typing import Any

STATIC_VARIABLE = "LVLIB_STATIC_BUILD"
FRAMES_VARIABLE = "LVLIB_FRAMES_FOLDER"
# A kernel does not know where its page will stand, so the build fills this in.
FRAMES_PLACEHOLDER = "@lv-frames@"


def is_static_build() -> bool:
    """Whether readers will see this output with no kernel behind it."""
    return bool(os.environ.get(STATIC_VARIABLE))


def frames_folder() -> Path | None:
    """Where the frames of explorers go, or None if the book has no use for them."""
    folder = os.environ.get(FRAMES_VARIABLE)
    return Path(folder) if folder else None


def widget_view(widget: Any) -> dict[str, Any]:
    """The output that shows a live widget. Colab's ipywidgets 7 has no method that gives it."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {"application/vnd.jupyter.widget-view+json": view}


def hold_printed_text() -> None:
    """In a build, send printed text whole: MyST-NB ends a line wherever a timer has cut it."""
    if is_static_build() and hasattr(sys.stdout, "flush_interval"):
        sys.stdout.flush_interval = 3600
