"""Plain text for a terminal."""

import textwrap
from collections.abc import Iterable, Sequence
from math import ceil, log10

from ..kinds import Texts

WIDTH = 79
_FIRST_WIDE = "\u2e80"  # The letters of Chinese, Japanese and Korean start here.


def percent(share: float) -> str:
    return f"{100 * share:.8g}%"


def digits_to_differ(values: Sequence[float], least: int, spare: int = 2) -> int:
    """Significant digits that show the range of these finite values to `spare` digits or so."""
    if len(set(values)) < 2:
        return least
    shared = log10(max(map(abs, values))) - log10(max(values) - min(values))
    return min(max(least, ceil(shared) + spare), 15)


def printable(name: object) -> str:
    return "".join(c if c.isprintable() else "?" for c in str(name))


def short(name: object, width: int = 30) -> str:
    return shortened([name], width)[0]


def shortened(names: Iterable[object], width: int) -> list[str]:
    """Long names lose their middle or, if that is where they differ, an end. None become alike."""
    texts = list(map(printable, names))
    if max("".join(texts), default="") >= _FIRST_WIDE:
        width = width * 2 // 3
    for head in 2 * width // 5, 0, width - 1:
        cut = [
            t if len(t) <= width else f"{t[:head]}…{t[len(t) + head + 1 - width :]}" for t in texts
        ]
        if len(set(cut)) == len(set(texts)):
            return cut
    return [f"{number}: {text}" for number, text in enumerate(cut, 1)]


def paragraph(label: str, text: str) -> str:
    """Long words stay whole, since they may be paths to copy."""
    return textwrap.fill(
        printable(f"{label}: {text}"),
        WIDTH,
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def listing(title: str, rows: Texts) -> str:
    return "\n".join([title, *(f"  {label:<17}{text}" for label, text in rows.items())])


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
