"""What the commands for bands share: their options, a table of limits, and the report."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

from percband_lib._core import checks
from percband_lib._core.bands import BaseBand, report
from percband_lib._core.advice import ArgumentError, Option, refusal
from percband_lib._core.diagnostic import Diagnostic, diagnostics_record, worded_for_command
from percband_lib._extensions.likelihood import SPREADS
from percband_lib._core.model import SCALES
from ..reading import TREATMENTS, Table, data_grid
from percband_lib._core.show import figures
from percband_lib._core.show.document import Block, Heading, Paragraph, Picture, Report
from percband_lib._core.show.text import short
from .arguments import DEFAULT, condition, section
from .outcome import Outcome, headings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CENSORING = ("right_censored", "left_censored")


def add_shared(command: ArgumentParser, distributions: Sequence[str]) -> None:
    add = section(command, "the band").add_argument
    add(
        "--domain",
        type=float,
        nargs=2,
        metavar=("A", "B"),
        help="the range of x; required with --x",
    )
    add("--confidence-level", type=float, default=0.95, metavar="C", help=DEFAULT)
    add(
        "--at", type=float, nargs="+", action="extend", metavar="X", help="where to list the limits"
    )
    add("--limit", type=float, metavar="H", help="report where each curve meets this level")
    add = section(command, "the fit").add_argument
    add("--degree", type=int, default=1, metavar="D", help=f"of the polynomial in x; {DEFAULT}")
    add("--log", action="store_true", help="fit log y; limits stay in the units of y")
    add("--x-scale", default="linear", choices=list(SCALES), help=f"arrhenius takes °C; {DEFAULT}")
    add(
        "--group", metavar="COL", help="fit a line or a mean for each of its values, with one sigma"
    )
    add("--common-slope", action="store_true", help="make the groups' lines parallel")
    add = section(command, "beyond the normal model").add_argument
    add("--distribution", default="normal", choices=distributions, help=f"of the errors; {DEFAULT}")
    add(
        "--spread", default="constant", choices=SPREADS, help=f"how sigma changes with x; {DEFAULT}"
    )
    for side, true in (
        ("right", "above y, such as run-outs"),
        ("left", "below y, such as non-detects"),
    ):
        words = f"the rows whose true result is {true}"
        add(f"--{side}-censored", action="append", type=condition, metavar="COL=VALUE", help=words)
    add("--below-limit", choices=TREATMENTS, help="for results such as <0.05; default: censored")


def check_domain(inputs: dict[str, Any]) -> None:
    """Limits at one x need no domain in the library, but the command lists and draws them on it."""
    has_x = inputs["x"] or inputs["times_in_header"]
    if has_x and inputs["domain"] is None:
        raise refusal("domain", "is required with an x; give the range of x to cover.")
    if not has_x and inputs["limit"] is not None:
        raise ArgumentError("There is no ", Option("x"), ", so leave out ", Option("limit"), ".")


def outcome_of(
    title: str,
    bands: Sequence[BaseBand],
    inputs: dict[str, Any],
    table: Table,
    y_unit: str | None,
    notes: Sequence[Diagnostic],
    unused: Collection[str] = (),
) -> Outcome:
    fit, level = bands[0].fit, inputs["limit"]
    if level is not None and checks.number("limit", level) <= 0 and fit.log:
        raise refusal("limit", f"is {level:.12g}, which a fit of log y never meets; raise it.")
    limits = report.limits_of(bands, inputs.get("at"))
    diagnostics = worded_for_command([*_of_all(bands), *table.diagnostics, *notes])
    answer, guarantee, warnings, *rest = report.of_bands(bands, diagnostics, limits, level)
    names = headings(inputs, table.x_unit, y_unit or table.y_unit)
    picture = _picture(bands, level, *names[1:])

    def details() -> list[Block]:
        return [*_residual_checks(bands[0]), Heading("Appendix"), data_grid(table, names, {})]

    idle = {"degree": 1, "x_scale": "linear", "distribution": "normal", "spread": "constant"}
    return Outcome(
        inputs=inputs,
        record=_record(bands, level) | {"limits": limits} | diagnostics_record(diagnostics),
        report=Report(
            title=title,
            summary=[answer, guarantee, warnings, picture, *rest],
            details=details,
            picture=picture,
        ),
        count=len(table.y),
        held=str(table),
        left_out=table._left_out,
        checksums=[table._checksum],
        unused={*unused, *(name for name, usual in idle.items() if inputs.get(name) == usual)},
    )


def _of_all(bands: Sequence[BaseBand]) -> list[Diagnostic]:
    """Each diagnostic once. One that only some groups have names its group."""
    shared = [one for one in bands[0].diagnostics if all(one in b.diagnostics for b in bands)]
    own = ((band, one) for band in bands for one in band.diagnostics if one not in shared)
    return [*shared, *(one._about(str(band._model.group)) for band, one in own)]


def _record(bands: Sequence[BaseBand], level: float | None) -> dict[str, Any]:
    records = []
    for band in bands:
        found = None if level is None else {k: list(v) for k, v in band.crossings(level).items()}
        worded = diagnostics_record(worded_for_command(band.diagnostics))
        records.append(band.to_dict() | {"crossings": found} | worded)
    if bands[0]._model.group is None:
        return records[0]
    # What differs between the groups is only in their own records.
    shared = {k: v if all(r[k] == v for r in records) else None for k, v in records[0].items()}
    pairs = zip(bands, records, strict=True)
    return shared | {
        "guarantee": max(bands, key=lambda band: band._is_in_doubt)._guarantee,
        "groups": [{"group": band._model.group} | record for band, record in pairs],
    }


def _picture(bands: Sequence[BaseBand], level: float | None, x_name: str, y_name: str) -> Picture:
    def draw(figure: Figure) -> None:
        ax = figure.subplots()
        if level is not None:
            ax.axhline(level, color=figures.GREY, linestyle="-.", label=f"limit {level:.12g}")
        for band in bands:
            band.plot(ax)
        ax.set_xlabel(short(x_name, 60), **figures.plain_text())
        ax.set_ylabel(short(y_name, 50), **figures.plain_text())

    return Picture(draw, "The results, with the limits.")


def _residual_checks(band: BaseBand) -> list[Block]:
    if band._model.residuals is None:
        return []

    def draw(figure: Figure) -> None:
        band.fit.plot_residuals(figure.subplots(1, 2, sharey=True))

    advice = (
        "On the left, look for a bend, a spread that changes, or a pile of equal results; on the "
        "right, for points that leave the line. Each check raises a false alarm in about 1% of "
        "data sets."
    )
    alt = "The residuals against x and against normal scores."
    return [Heading("Residual checks"), Picture(draw, alt, height=2.8), Paragraph("Checks", advice)]
