"""The report of one analysis: the answer, what could change it, the method, and an appendix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from percband_lib._core.assumptions.evidence import normality
from percband_lib._core.diagnostic import Diagnostic
from percband_lib._core.show import figures
from percband_lib._core.show.document import (
    Block,
    Grid,
    Heading,
    Paragraph,
    Picture,
    Rows,
    Signatures,
    Warnings,
    without_empty_columns,
)
from percband_lib._core.show.text import short

from ...reading import Table, data_grid
from ..codes import StabilityCode
from ..findings import Findings
from ..rules.durations import months
from . import plot, sentences, tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# These only repeat what the answer says, so they cannot change it.
_REPEATS = StabilityCode.BEYOND_EXTRAPOLATION_LIMIT.code, StabilityCode.NO_CROSSING.code
KEY_TO_PANELS = Paragraph(
    "Figures",
    "Solid lines are fitted, dashed ones are confidence limits, dash-dotted ones are acceptance "
    "criteria, and a dotted one is the estimated shelf life. A square marks a result outside the "
    "specification, a circle a regression outlier, and a triangle a result below the limit of "
    "quantitation. Shading shows the prediction limits for a new batch, and ◂ the limiting batch.",
)


def split(diagnostics: Sequence[Diagnostic]) -> tuple[Warnings, Warnings]:
    """Those that could change the answer, and the rest."""
    return (
        Warnings([one for one in diagnostics if one.code not in _REPEATS]),
        Warnings([one for one in diagnostics if one.code in _REPEATS]),
    )


def summary(result: Findings, release: Sequence[Block] = ()) -> list[Block]:
    model, (weighty, minor) = result._model, split(result.diagnostics)
    estimate = Paragraph("Estimated shelf life", sentences.estimate(result), is_answer=True)
    answers = [sentences.proposal(result), estimate]
    blocks: list[Block] = [
        *(answers if result.time_unit else reversed(answers)),
        *sentences.without_pooling(result),
        *sentences.new_batch(result),
        *release,
        sentences.guideline(result.departures, result.time_unit),
        weighty,
        Grid("Batches", tables.batches(result)),
        Signatures(),
        Heading("Method"),
        Paragraph(f"Method ({result.method})", " ".join(sentences.method(result))),
        Paragraph("Guarantee", sentences.guarantee(result)),
        Paragraph(f"Model ({result.model})", model.description),
    ]
    if result._design:
        blocks += grids({"Pooling tests": tables.pooling_tests(result)})
        blocks += grids({"Combinations tested": tables.design(result._design, result.time_unit)})
    blocks += [Paragraph(label, text) for label, text in model.findings(result._leading).items()]
    blocks.append(sentences.screening([result]))
    if result.months_covered is not None:
        blocks.append(sentences.extrapolation(result, result.months_covered))
    return [*blocks, Paragraph("Scope", model.scope), minor]


def picture(result: Findings, x_name: str, y_name: str, title: str = "") -> Picture:
    def draw(figure: Figure) -> None:
        ax = plot.draw(result, figure.subplots())
        ax.set_xlabel(short(x_name, 60), **figures.plain_text())
        ax.set_ylabel(short(y_name, 50), **figures.plain_text())
        if title:
            figure.suptitle(short(title, 80), **figures.plain_text())

    return Picture(draw, "The results, with the confidence limits.")


def details(result: Findings, table: Table, headings: Sequence[str]) -> list[Block]:
    """The `headings` are those of the batch, of x and of y."""
    _, x_name, y_name = headings
    blocks: list[Block] = [Heading("Results"), picture(result, x_name, y_name)]
    if result._design:
        blocks[1:] = [*plot.pictures(plot.panels_of(result), x_name, y_name), KEY_TO_PANELS]
    blocks += grids({limits_title(result.claim): tables.limits_at(result, result.claim)})
    blocks.append(Heading("Appendix"))
    blocks += grids({"Coefficients": tables.coefficients(result)})
    if not result._design:
        blocks += grids({"Pooling tests": tables.pooling_tests(result)})
    blocks += grids({"Analysis of covariance": tables.covariance(result)})
    if result._model.has_scatter:
        blocks += _residual_checks(result, x_name)
    return [*blocks, data_grid(table, headings, tables.remarks(result))]


def limits_title(proposed: int | None) -> str:
    return f"Confidence limits at the proposed shelf life, {months(proposed or 0)}"


def grids(titled: dict[str, Rows]) -> Iterator[Grid]:
    """Those that have a row under their header."""
    for title, rows in titled.items():
        if len(rows) > 1:
            yield Grid(title, without_empty_columns(rows))


def scaled_residuals(result: Findings) -> np.ndarray:
    sample, scores = result._sample, np.zeros(len(result._sample.x))
    for line in result._model.lines:
        for points in (sample.members[i] for i in line.series):
            scores[points] = result._model.residuals[points] / line.fit.sigma
    return scores


def p_of_normality(result: Findings) -> float | None:
    """Only where every result is measured."""
    if not result._model.has_scatter or result._sample.times_below_limit.size:
        return None
    return normality(scaled_residuals(result))


def _residual_checks(result: Findings, x_name: str) -> list[Block]:
    sample, scores = result._sample, scaled_residuals(result)

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2, sharey=True)
        figures.draw_residuals(
            (left, right), sample.x, short(x_name, 35), scores, sample.batches.codes
        )

    text = f"The largest residual is {np.abs(scores).max():.2f} times sigma."
    if (p_value := p_of_normality(result)) is not None:
        text += (
            f" The test of normality gives p = {p_value:.2g}. On residuals it is approximate, and "
            "a small study can seldom detect a heavy tail."
        )
    alt = "The residuals against time and against normal scores."
    return [Picture(draw, alt, height=2.8), Paragraph("Residual checks", text)]
