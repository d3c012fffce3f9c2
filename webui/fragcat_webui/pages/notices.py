"""A notice for the top of the next page."""

from typing import Literal

from flask import flash

from fragcat_webui.language.translating import translated


def notify(text: str, tone: Literal["message", "caution"] = "message") -> None:
    """The session keeps plain text only, so it is translated now."""
    flash(translated(text), tone)
