"""Plain text for a terminal."""

import math
import textwrap
from collections.abc import Mapping, Sequence

WIDTH = 79


def percent(share: float) -> str:
    return f"{100 * share:.8g}%"


def digits_to_differ(values: Sequence[float], least: int, spare: int = 2) -> int:
    """Significant digits that show the range of these finite values to `spare` digits or so."""
    if len(set(values)) < 2:
        return least
    shared = math.log10(max(map(abs, values))) - math.log10(max(values) - min(values))
    return min(max(least, math.ceil(shared) + spare), 15)


def printable(name: object) -> str:
    return "".join(c if c.isprintable() else "?" for c in str(name))


def short(name: object, width: int = 30) -> str:
    text = printable(name)
    return text if len(text) <= width else text[: width - 3] + "..."


def paragraph(label: str, text: str) -> str:
    """Long words stay whole, since they may be paths to copy."""
    return textwrap.fill(
        printable(f"{label}: {text}"),
        WIDTH,
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def listing(title: str, rows: Mapping[str, str], width: int = 17) -> str:
    return "\n".join([title, *(f"  {label:<{width}}{text}" for label, text in rows.items())])


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
