"""What the server needs in order to face a network. docs/hosting.md lists the settings."""

import os

from dash import Dash

from components.hosting.assets import serve_assets
from components.hosting.guard import guard
from components.hosting.responses import encode, set_headers
from components.lessons import lessons
from tuning import StudyError


def url_prefix() -> str | None:
    """Return LOOPWRIGHT_PREFIX as Dash wants it, or None to leave Dash's own setting."""
    path = os.environ.get("LOOPWRIGHT_PREFIX", "").strip("/ ")
    if not all(character.isalnum() or character in "/-_.~" for character in path):
        raise StudyError("Give a path such as /tools/loopwright.", "LOOPWRIGHT_PREFIX")
    return f"/{path}/" if path else None


def host(app: Dash) -> None:
    lessons()  # a damaged lesson stops the server now, and not a class later
    guard(app)
    encode(app.server)
    serve_assets(app)
    set_headers(app, os.environ.get("LOOPWRIGHT_FRAME_ANCESTORS", ""))
