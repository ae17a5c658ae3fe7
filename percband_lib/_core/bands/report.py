"""The report of one band, or of one for each group: the answer first, and the details last."""

from collections.abc import Sequence
from math import ceil, floor, isfinite, isinf, log10
from typing import Any

import numpy as np

from .. import (
    Array,
    Blocks,
    Diagnostic,
    Grid,
    Listing,
    Paragraph,
    Record,
    Texts,
    Warnings,
    checks,
    needs_x,
    printable,
    refusal,
)
from ..show.text import digits_to_differ
from .guarantee import CheckedBand

Table = list[Record]
_MOST_IN_THE_ANSWER = 4  # Groups. The table has them all.


def of_bands(
    bands: Sequence[CheckedBand],
    diagnostics: Sequence[Diagnostic],
    table: Table,
    level: float | None = None,
) -> Blocks:
    """With a `level`, the answer is where the bands meet it."""
    first, named = bands[0], bands[: _MOST_IN_THE_ANSWER if level is None else None]
    answers = [
        _named(band, _range(band, table) if level is None else _crossings(band, level))
        for band in named
    ]
    if len(named) < len(bands):
        answers.append(f"The table has all {len(bands)} groups.")
    blocks: Blocks = [
        Paragraph("Answer", " ".join(answers), is_answer=True),
        Paragraph("Guarantee", weakest_guarantee(bands)),
        Warnings(diagnostics),
        Grid(first._words.title, _cells(table, max(map(_digits, table)), first.side)),
    ]
    for band in bands:
        title = "Details" if band.fit.group is None else f"Details for {band.fit.group}"
        blocks.append(Listing(title, band.fit._rows | _details(band)))
    return blocks


def weakest_guarantee(bands: Sequence[CheckedBand]) -> str:
    return max(bands, key=lambda band: band._is_in_doubt)._guarantee


def _details(band: CheckedBand) -> Texts:
    """The method's own, but that a coverage is exact only while no check has failed."""
    details = band._limits.details
    if band._is_in_doubt and "coverage" in details:
        return details | {"coverage": details["coverage"].replace("exact,", "only")}
    return details


def table_of(bands: Sequence[CheckedBand], asked: Sequence[float] | None = None) -> Table:
    """A row for each group and x."""
    x = _places(bands[0], asked)
    rows = []
    for band in bands:
        group = {} if band.fit.group is None else {"group": band.fit.group}
        values = band.evaluate(x)
        for i, place in enumerate([None] if x is None else x.tolist()):
            rows.append(group | {"x": place} | {name: y[i] for name, y in values.items()})
    return rows


def _places(band: CheckedBand, asked: Sequence[float] | None) -> Array | None:
    """The user's values of x, or else the domain's ends and a few round values between them."""
    design = band.fit.design
    if design.degree == 0:
        if asked:
            raise needs_x("at")
        return None
    if design.covariates > 1:  # The point of the box that is nearest to the data's mean.
        return np.clip([design.mean], *np.transpose(band._box))
    low, high = band.domain
    if asked:
        for at in asked:
            if not low <= checks.number("at", at) <= high:
                raise refusal(
                    "at",
                    f"has {at:.12g}, which is outside the domain, {low:.12g} to {high:.12g}; "
                    "widen that.",
                )
        return np.array(asked)
    first, last = band._spread_over_domain(2)
    if first == last:
        return np.array([first])
    if design._x_scale == "log" and last > 10 * first:
        rounded = [float(f"{at:.0e}") for at in band._spread_over_domain(7)]
    else:
        power = floor(log10((last - first) / 7))
        steps = (size * 10.0**power for size in (1, 2, 5, 10))
        step = next(step for step in steps if (last - first) / step <= 7.000001)
        multiples = range(ceil(first / step), floor(last / step) + 1)
        rounded = [round(k * step, -power) for k in multiples]
    ends = [low, high] if band._has_chosen_domain else []
    return np.unique([at for at in (*ends, *rounded) if low <= at <= high and isfinite(at)])


def _digits(row: Record, least: int = 7, spare: int = 4) -> int:
    values = [row[name] for name in ("estimate", "lower", "upper") if isfinite(row[name])]
    return digits_to_differ(values, least, spare)


def _cells(limits: Table, digits: int, side: str) -> list[list[str]]:
    def cell(name: str, value: Any) -> str:
        if name == "group":
            return printable(value)
        if name == "x":
            return _x(value)
        return "unbounded" if isinf(value) else f"{value:.{digits}g}"

    absent = {"lower": "upper", "upper": "lower"}.get(side), "x" if limits[0]["x"] is None else None
    shown = [name for name in limits[0] if name not in absent]
    return [shown, *([cell(name, row[name]) for name in shown] for row in limits)]


def _x(place: Any) -> str:
    return ", ".join(f"{value:.12g}" for value in np.atleast_1d(place))


def _named(band: CheckedBand, sentence: str) -> str:
    if band.fit.group is None:
        return sentence[0].upper() + sentence[1:]
    return f"For {band.fit.group}, {sentence}"


def _range(band: CheckedBand, limits: Table) -> str:
    """The limits at the first and the last x of the table."""
    own = [row for row in limits if row.get("group") == band.fit.group]
    parts = []
    for row in own[:1] + own[1:][-1:]:
        digits = _digits(row, least=4, spare=2)
        lower, upper = (_figure(row[side], digits) for side in ("lower", "upper"))
        if upper == "inf":
            place = "anywhere" if lower == "-inf" else f"above {lower}"
        else:
            place = f"below {upper}" if lower == "-inf" else f"between {lower} and {upper}"
        parts.append(place if row["x"] is None else f"{place} at x = {_x(row['x'])}")
    return f"{band._words.subject} lies {', and '.join(parts)}."


def _figure(value: float, digits: int) -> str:
    """Lives of 16,900 cycles read better in full than as 1.69e+04."""
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e15 else f"{value:.{digits}g}"


def _crossings(band: CheckedBand, level: float) -> str:
    """Every crossing in order of x, whichever limit it belongs to."""
    found = band.crossings(level)
    digits = digits_to_differ([x for places in found.values() for x in places], 7, 4)

    def places(xs: Sequence[float]) -> str:
        return "at x = " + " and ".join(f"{x:.{digits}g}" for x in xs) if xs else "nowhere"

    by_x = sorted((x, side) for side in ("lower", "upper") for x in found[side])
    listed = [f"x = {x:.{digits}g} (the {side} limit)" for x, side in by_x]
    if len(found.lower) == len(found.upper) == 1:
        where = f"the band meets {level:.12g} from {listed[0]} to {listed[1]}."
    elif listed:
        where = f"the band meets {level:.12g} at {' and '.join(listed)}."
    else:
        where = f"no limit meets {level:.12g} in the domain: {_requirement(band, level)}."
    return f"{where} The estimate meets it {places(found.estimate)}."


def _requirement(band: CheckedBand, level: float) -> str:
    """Which side of the level each limit keeps to, and what that shows."""
    _, (lower,), (upper,) = band.evaluate(band._spread_over_domain(3)[1]).values()
    if lower > level or upper < level:
        side, met, failed = (
            ("above", "least", "most") if lower > level else ("below", "most", "least")
        )
        return (
            f"the band lies {side} it throughout, so a requirement of at {met} {level:.12g} is met "
            f"everywhere, and one of at {failed} that nowhere"
        )
    return ", and ".join(
        f"the {name} limit lies {side} it throughout, so a requirement of at {bound} {level:.12g} "
        "is not shown to be met anywhere"
        for name, side, bound in (("lower", "below", "least"), ("upper", "above", "most"))
        if name in band._statement.sides
    )
