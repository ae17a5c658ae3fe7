"""A link that saves a file which a cell has made."""

import base64
import html
from os import PathLike
from pathlib import Path

from percband_lib._core import frozen


@frozen
class Download:
    """A link with the file inside it, so that it works from a folder and in a notebook."""

    name: str
    content: bytes

    def __repr__(self) -> str:
        return f"The file {self.name} can be saved from this page of the book's site."

    def _repr_html_(self) -> str:
        name = html.escape(self.name)
        data = base64.b64encode(self.content).decode()
        address = f"data:application/octet-stream;base64,{data}"
        return f'<a class="pb-download" download="{name}" href="{address}">Download {name}</a>'


def download(path: str | PathLike[str], content: str | bytes | None = None) -> Download:
    """Offer a file to the reader, as the last line of a cell.

    The file at `path` is read, unless its `content` is given.

    Examples
    --------
    >>> from percband_lib import book
    >>> book.download("study.csv", "month,content")
    The file study.csv can be saved from this page of the book's site.
    """
    if content is None:
        content = Path(path).read_bytes()
    return Download(Path(path).name, content.encode() if isinstance(content, str) else content)
