"""Tables as Markdown, which a notebook, the site and the PDF can all show."""

from collections.abc import Iterable, Sequence
from numbers import Integral, Real

from percband_lib._core import frozen


@frozen
class Table:
    """A Markdown table, which a notebook shows typeset."""

    markdown: str

    def __repr__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown


def table(
    headers: Sequence[str],
    rows: Iterable[Iterable[object]],
    *,
    formats: str | Sequence[str] = ".3f",
) -> Table:
    """Make a table to show as the last line of a cell.

    Parameters
    ----------
    headers : sequence of str
        The column titles.
    rows : iterable of iterables
        One entry for each column. Text is Markdown and may hold ``$formulas$``.
        Whole numbers are shown as they are, and None as a dash.
    formats : str or sequence of str, optional
        The format of real numbers, such as ``".2f"`` or ``".1%"``: one for the
        whole table, or one for each column.

    Examples
    --------
    >>> from percband_lib import book
    >>> book.table(["Form", "$n$", "$c$"], [("UV", 9, 3.0298)], formats=".2f")
    | Form | $n$ | $c$ |
    | :-- | --: | --: |
    | UV | 9 | 3.03 |
    """
    body = [list(row) for row in rows]
    specs = [formats] * len(headers) if isinstance(formats, str) else list(formats)
    for entries in (list[object](specs), *body):
        if len(entries) != len(headers):
            raise ValueError(
                f"{entries} has {len(entries)} entries; give one for each of the "
                f"{len(headers)} headers"
            )
    numeric = [any(isinstance(row[i], Real) for row in body) for i in range(len(headers))]
    lines = [
        [_entry(header, "") for header in headers],
        ["--:" if is_numeric else ":--" for is_numeric in numeric],
        *([_entry(value, spec) for value, spec in zip(row, specs, strict=True)] for row in body),
    ]
    return Table("\n".join(f"| {' | '.join(line)} |" for line in lines))


def _entry(value: object, spec: str) -> str:
    if value is None:
        return "–"
    if not isinstance(value, Real):
        return " ".join(str(value).replace("|", r"\|").split())
    text = str(value) if isinstance(value, Integral) else format(value, spec)
    if text[0] in "+-" and not text[1:].strip("0.%"):
        text = text[1:]  # the sign of a rounded zero is noise, and differs between machines
    return text.replace("-", "−").replace("inf", "∞")
