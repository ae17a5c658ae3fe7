"""The report of one analysis: the answer, what could change it, the method, and an appendix."""

from collections.abc import Sequence
from typing import Any

from percband_lib._core import Block, Blocks, Diagnostic, Grid, Paragraph, Warnings, short
from percband_lib._core.show import figures, panels
from percband_lib._core.show.document import Heading, Picture, Signatures, grids

from ...reading import Table, data_grid
from ..codes import StabilityCode
from ..findings import Findings
from . import appendix, plot, sentences, tables

# These only repeat what the answer says, so they cannot change it.
_REPEATS = StabilityCode.BEYOND_EXTRAPOLATION_LIMIT.code, StabilityCode.NO_CROSSING.code


def split(diagnostics: Sequence[Diagnostic]) -> tuple[Warnings, Warnings]:
    """Those that could change the answer, and the rest."""
    return (
        Warnings([one for one in diagnostics if one.code not in _REPEATS]),
        Warnings([one for one in diagnostics if one.code in _REPEATS]),
    )


def summary(result: Findings, release: Sequence[Block] = ()) -> Blocks:
    model = result._model
    weighty, minor = split(result.diagnostics)
    estimate = Paragraph("Estimated shelf life", sentences.estimate(result), is_answer=True)
    answers = [sentences.proposal(result), estimate]
    blocks: Blocks = [
        *(answers if result.time_unit else reversed(answers)),
        *sentences.without_pooling(result),
        *sentences.new_batch(result),
        *release,
        sentences.guideline(result.departures, result.time_unit),
        weighty,
        Grid("Batches", tables.batches(result)),
        Signatures([tables.CRITERIA, tables.criteria(result)]),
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


def picture(result: Findings, x_name: str, y_name: str, group: Sequence[str] = ()) -> Picture:
    return panels.picture(plot.panels_of(result, group), x_name, y_name)


def details(result: Findings, table: Table, headings: Sequence[str]) -> Blocks:
    """The `headings` are those of the batch, of x and of y."""
    _, x_name, y_name = headings
    sample = result._sample

    def draw_residuals(axes: Any) -> None:
        scores = appendix.scaled_residuals(result)
        figures.draw_residuals(axes, sample.x, short(x_name, 35), scores, sample.batches.codes)

    return [
        Heading("Results"),
        *panels.pages(plot.panels_of(result), x_name, y_name),
        *appendix.blocks({"": result}, result.claim),
        *[panels.of_residuals(draw_residuals)] * result._model.has_scatter,
        data_grid(table, headings, tables.remarks(result)),
    ]
