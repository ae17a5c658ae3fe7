"""The report of a study: an opening to sign, the method once, each attribute, and an appendix."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from percband_lib._core.show.document import (
    Block,
    Grid,
    Heading,
    Paragraph,
    Picture,
    Rows,
    Signatures,
    without_empty_columns,
)
from percband_lib._core.show.text import printable

from ...reading import some
from ..findings import Findings
from ..models.fixed import how_it_was_chosen
from ..report import one, plot, sentences, tables
from ..result import ShelfLife
from .analysis import Analysis
from .findings import StudyFindings
from .gathered import merged


def summary(study: StudyFindings, release: Sequence[Block] = ()) -> list[Block]:
    weighty, minor = one.split(study.diagnostics)
    departures = [
        text + (f", for {whose}" if whose else "")
        for text, whose in merged(study.analyses, lambda result: result.departures)
    ]
    blocks: list[Block] = [*_answer(study)]
    if study._other_conditions:
        blocks.append(Paragraph("Significant change", study._other_conditions))
    for analysis, result in study._results.items():
        blocks += sentences.new_batch(result, analysis.label)
    blocks += [sentences.guideline(departures, study.time_unit), weighty]
    if study.not_analysed:
        blocks.append(
            Paragraph("Not analysed", f"{', '.join(study.not_analysed)}: no specification.")
        )
    blocks += [Grid("Every analysis", _overview(study)), *release, Signatures()]
    return [*blocks, Heading("Method", starts_page=True), *_method(study), minor]


def _answer(study: StudyFindings) -> Iterator[Paragraph]:
    if not study.limiting or not study.limiting.result:
        failed = some([analysis.label for analysis in study.analyses if analysis.problem])
        text = f"none, since there is no analysis of {failed}."
        yield Paragraph("Proposed shelf life", text, is_answer=True)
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
        yield from one.grids({"Combinations tested": tables.design(study._design, study.time_unit)})


def picture(study: StudyFindings, x_name: str, y_unit: str | None) -> Picture:
    analysis = study.limiting or study._shortest
    title = analysis.label if analysis.group else ""
    return one.picture(study._results[analysis], x_name, _y_name(analysis, y_unit), title)


def details(study: StudyFindings, x_name: str, y_unit: str | None) -> list[Block]:
    attributes: dict[str, dict[Analysis, ShelfLife]] = {}
    for analysis, result in study._results.items():
        attributes.setdefault(analysis.attribute, {})[analysis] = result
    marks = "; ".join(f"{mark} {words}" for words, mark in tables.MARKS.items())
    blocks: list[Block] = [one.KEY_TO_PANELS, Paragraph("Tables of results", f"{marks}.")]
    for attribute, results in attributes.items():
        first, panels, parts = next(iter(results)), [], []
        for analysis, result in results.items():
            assert analysis.table is not None
            panels += plot.panels_of(result, _labels(analysis))
            parts.append((_labels(analysis), result, analysis.table))
        headings, name = (
            [*first.group, *results[first]._sample.factors, "batch"],
            _y_name(first, y_unit),
        )
        blocks += [Heading(attribute), *plot.pictures(panels, x_name, name)]
        blocks += one.grids(
            {f"{name}, by batch and {x_name}": tables.by_batch_and_time(headings, parts)}
        )
    return [*blocks, Heading("Appendix", starts_page=True), *_appendix(study)]


def _appendix(study: StudyFindings) -> Iterator[Grid]:
    def of_all(table_of: Callable[[ShelfLife], Rows]) -> Rows:
        parts = [([printable(a.label)], table_of(result)) for a, result in study._results.items()]
        return tables.stacked(["analysis"], parts)

    statistics = dict.fromkeys(result._model.statistic_name for result in study._results.values())
    tests = of_all(tables.pooling_tests)
    tests[0][3] = " or ".join(statistics)
    yield from one.grids(
        {
            one.limits_title(study.claim): of_all(lambda r: tables.limits_at(r, study.claim)),
            "Coefficients": of_all(tables.coefficients),
            "Analysis of covariance: the pooling tests": tests,
            "Residual checks": of_all(_residual_checks),
            "Variation of random batches, as standard deviations cut at 0": of_all(_variation),
        }
    )


def _residual_checks(result: ShelfLife) -> Rows:
    rows = [["largest residual ÷ sigma", "p of lack of fit", "p of normality"]]
    if result._model.has_scatter:
        p_values = result.lack_of_fit and result.lack_of_fit.p_value, one.p_of_normality(result)
        largest = abs(one.scaled_residuals(result)).max()
        rows.append([f"{largest:.2f}", *("" if p is None else f"{p:.2g}" for p in p_values)])
    return rows


def _variation(result: ShelfLife) -> Rows:
    rows = [["within", "between, first time", "between, last time", "between slopes"]]
    if found := result.variation:
        values = found.within, found.between_at_first, found.between_at_last, found.between_slopes
        rows.append([f"{value:.3g}" for value in values])
    return rows


def _labels(analysis: Analysis) -> list[str]:
    return [printable(label) for label in analysis.group.values()]


def _y_name(analysis: Analysis, y_unit: str | None) -> str:
    unit = analysis.unit or y_unit
    return f"{analysis.attribute} ({unit})" if unit else analysis.attribute
