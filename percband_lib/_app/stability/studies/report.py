"""The report of a study: an opening to sign, the method once, each attribute, and an appendix."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby

from percband_lib._core import Block, Blocks, Grid, Paragraph, printable
from percband_lib._core.show import panels
from percband_lib._core.show.document import (
    Heading,
    Picture,
    Rows,
    Signatures,
    grids,
    without_empty_columns,
)

from ...reading import listed, some
from ..findings import Findings
from ..models.fixed import how_it_was_chosen
from ..report import appendix, one, plot, sentences, tables
from ..result import ShelfLife
from .analysis import Analysis
from .findings import StudyFindings
from .gathered import merged


def summary(study: StudyFindings, release: Sequence[Block] = ()) -> Blocks:
    weighty, minor = one.split(study.diagnostics)
    departures = [
        text + (f", for {whose}" if whose else "")
        for text, whose in merged(study.analyses, lambda result: result.departures)
    ]
    blocks: Blocks = [*_answer(study)]
    if study._other_conditions:
        blocks.append(Paragraph("Significant change", study._other_conditions))
    for analysis, result in study._results.items():
        blocks += sentences.new_batch(result, analysis.label)
    blocks += [sentences.guideline(departures, study.time_unit), weighty]
    if study.not_analysed:
        blocks.append(
            Paragraph("Not analysed", f"{', '.join(study.not_analysed)}: no specification.")
        )
    blocks += [
        Grid("Every analysis", _overview(study)),
        *release,
        Signatures(_specification(study)),
    ]
    return [*blocks, Heading("Method", starts_page=True), *_method(study), minor]


def _answer(study: StudyFindings) -> Iterator[Paragraph]:
    if not study.limiting or not study.limiting.result:
        failed = some([analysis.label for analysis in study.analyses if analysis.problem])
        yield Paragraph(
            "Proposed shelf life", f"none, since there is no analysis of {failed}.", is_answer=True
        )
        return
    limiting, shortest = study.limiting, study._shortest
    # An extrapolation limit that all analyses share is no one attribute's doing.
    is_shared = len({result.claim_cap for result in study._results.values()}) == 1
    if study.limited_by == "cap" and is_shared:
        addition = f"The shortest estimate is for {limiting.label}."
    else:
        addition = f"The limiting analysis is {limiting.label}."
    if limiting.group:
        columns = " and ".join(limiting.group)
        addition += f" Every group, by {columns}, was taken as long-term storage."
    yield sentences.proposal(study._results[limiting], addition)
    result = study._results[shortest]
    if result.side is None:
        result = min(study._results.values(), key=lambda result: result._data_end)
        text = f"{sentences.headline(result)}. No confidence limit meets an acceptance criterion."
    else:
        text = sentences.estimate(result)
        text += "" if shortest is limiting else f" That is for {shortest.label}."
    yield Paragraph("Estimated shelf life", text, is_answer=True)
    yield from _without_pooling(study)


def _without_pooling(study: StudyFindings) -> Iterator[Paragraph]:
    """The least estimate from separate lines, if pooling has made the study's any longer."""
    apart = {
        analysis: result.separate_shelf_life or 0.0
        for analysis, result in study._results.items()
        if result.separate_status not in (None, "not-reached")
    }
    worst = min(apart, key=apart.__getitem__, default=None)
    if worst is not None and study.shelf_life is not None and apart[worst] < study.shelf_life:
        result = study._results[worst]
        life = sentences.life(result, result.separate_shelf_life, result.separate_status)
        yield Paragraph("Without pooling", f"Separate lines give {life}, for {worst.label}.")


def _specification(study: StudyFindings) -> Rows:
    rows = [["attribute", *tables.CRITERIA, "unit"]]
    for row in study._specification:
        label = Analysis(row.attribute, row.only).label
        rows.append([label, *tables.criteria(row.options), row.unit or ""])
    return without_empty_columns(rows)


def _overview(study: StudyFindings) -> Rows:
    estimate = f"estimate, {study.time_unit}" if study.time_unit else "estimate"
    by = map(printable, study.analyses[0].group)
    rows = [["attribute", *by, "model", estimate, "unpooled", "proposed, months"]]
    for analysis in study.analyses:
        row = [printable(label) for label in (analysis.attribute, *analysis.group.values())]
        if result := analysis.result:
            own = _life(result, result.shelf_life, result.status)
            apart = _life(result, result.separate_shelf_life, result.separate_status)
            model = result.model if result._model.has_scatter else "no change"
            row += [model, own, apart, "" if result.claim is None else str(result.claim)]
        rows.append(row if result else [*row, "not analysed", "", "", ""])
    return without_empty_columns(rows)


def _life(result: Findings, time: float | None, status: str | None) -> str:
    text = sentences.life(result, time, status) if status else ""
    return text.removesuffix(f" {result.time_unit}")


def _method(study: StudyFindings) -> Iterator[Block]:
    results, by = list(study._results.values()), list(study.analyses[0].group)

    def once(label: str, texts_of: Callable[[ShelfLife], Iterable[str]]) -> Iterator[Paragraph]:
        for text, whose in merged(study.analyses, texts_of):
            yield Paragraph(label, f"For {whose}: {text}" if whose else text)

    def pooling(result: ShelfLife) -> list[str]:
        tested = bool(result._model.tests)
        return [how_it_was_chosen(result, bool(result._sample.factors))] if tested else []

    apart = f" in each {' and '.join(by)}; nothing is pooled across them" if by else ""
    yield Paragraph(
        "Analyses",
        f"Each attribute is analysed alone{apart}. Where batches are pooled, 'unpooled' is the "
        "estimate from separate lines, since pooling can hide a batch that changes faster.",
    )
    yield from once("Method", sentences.method)
    yield from once("Guarantee", lambda result: [sentences.guarantee(result, in_general=True)])
    yield from once("Pooling", pooling)
    yield sentences.screening(results)
    if study.time_unit:
        yield sentences.extrapolation(results[0])
    yield from once("Scope", lambda result: [result._model.scope])
    if study._design:
        yield from grids({"Combinations tested": tables.design(study._design, study.time_unit)})


def picture(study: StudyFindings, x_name: str, y_unit: str | None) -> Picture:
    analysis = study.limiting or study._shortest
    y_name = _y_name(study, analysis, y_unit)
    return one.picture(study._results[analysis], x_name, y_name, [*analysis.group.values()])


def details(study: StudyFindings, x_name: str, y_unit: str | None) -> Blocks:
    marks = "; ".join(f"{mark} {words}" for words, mark in tables.MARKS.items())
    blocks: Blocks = [Paragraph("Tables of results", f"{marks}.")]
    for attribute, analyses in groupby(study._results, lambda analysis: analysis.attribute):
        drawn, cells = [], []
        for analysis in analyses:
            result = study._results[analysis]
            group = [*analysis.group.values()]
            assert analysis.table is not None
            drawn += plot.panels_of(result, group, may_split=False)
            for found in listed(analysis.table, tables.remarks(result)):
                cells.append(((*group, *found.labels), found.x, tables.marked(found)))
        name = _y_name(study, analysis, y_unit)
        rows = tables.by_time([*analysis.group, *result._sample.factors, "batch"], cells)
        # Strengths may differ in size, so each panel has its own scale.
        blocks += [Heading(attribute), *panels.pages(drawn, x_name, name, False)]
        blocks += grids({f"{name}, by batch and {x_name}": rows})
    for condition, seen in study._seen.items():
        rows = tables.by_time(["analysis", "batch"], (cell for own in seen for cell in own.results))
        blocks.append(Heading(f"The {condition} condition"))
        blocks += grids({"Results, by batch and time (months)": rows})
    labelled = {analysis.label: result for analysis, result in study._results.items()}
    return blocks + appendix.blocks(labelled, study.claim)


def _y_name(study: StudyFindings, analysis: Analysis, y_unit: str | None) -> str:
    """A unit that was given for the whole study is used only if that has one attribute."""
    is_alone = all(other.attribute == analysis.attribute for other in study.analyses)
    unit = analysis.unit or is_alone and y_unit
    return f"{analysis.attribute} ({unit})" if unit else analysis.attribute
