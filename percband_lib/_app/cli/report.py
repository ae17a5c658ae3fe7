"""A report's blocks as one self-contained page. The template, `report.html`, escapes all text."""

from base64 import b64encode
from datetime import datetime

from percband_lib._core.advice import Speaker
from percband_lib._core.show.document import Picture, as_html

from . import provenance
from .figures import drawn
from .outcome import Outcome


def report(outcome: Outcome, words: list[str], title: str | None, speak: Speaker) -> bytes:
    """`words` are the command's arguments, as they were typed."""
    return as_html(
        [*outcome.summary, *outcome.details(), *provenance.blocks(outcome, words)],
        speak,
        "_app/cli/report.html",
        title=title or outcome.title,
        date=datetime.now().astimezone().strftime("%Y-%m-%d at %H:%M %z"),
        source=outcome.source,
        is_for_submission=outcome.request.command in ("shelf-life", "study"),
        as_image=_as_image,
    ).encode(errors="replace")


def _as_image(picture: Picture) -> str:
    return f"data:image/svg+xml;base64,{b64encode(drawn(picture, 'svg')).decode()}"
