"""A report's blocks as one self-contained page. The template, `report.html`, escapes all text."""

from base64 import b64encode

import jinja2

from percband_lib._core.show.document import Picture
from . import provenance
from .figures import drawn
from .outcome import Outcome

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__name__, "."),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)


def report(outcome: Outcome, words: list[str], title: str | None) -> bytes:
    """`words` are the command's arguments, as they were typed."""
    found = outcome.report
    blocks = [*found.summary, *found.details(), *provenance.blocks(outcome, words)]
    page = _TEMPLATES.get_template("report.html").render(
        title=title or found.title,
        date=provenance.now(),
        source=outcome.source,
        blocks=[(type(block).__name__, block) for block in blocks],
        is_for_submission=found.is_for_submission,
        as_image=_as_image,
    )
    return page.encode(errors="replace")


def _as_image(picture: Picture) -> str:
    return f"data:image/svg+xml;base64,{b64encode(drawn(picture, 'svg')).decode()}"
