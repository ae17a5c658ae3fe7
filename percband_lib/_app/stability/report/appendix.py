"""The tables that end a report, for one analysis or for all those of a study."""

from collections.abc import Callable, Mapping

import numpy as np

from percband_lib._core import Array, Blocks, Paragraph
from percband_lib._core.assumptions.evidence import normality
from percband_lib._core.show.document import Heading, Rows, grids

from ..findings import Findings
from ..rules.durations import months
from . import tables

_ON_NORMALITY = Paragraph(
    "Normality",
    "On residuals its test is approximate, and a small study can seldom detect a heavy tail.",
)


def blocks(results: Mapping[str, Findings], proposed: int | None) -> Blocks:
    """The `results` are by their labels. An analysis that stands alone needs none."""

    def of_all(table_of: Callable[[Findings], Rows]) -> Rows:
        rows: Rows = []
        for label, result in results.items():
            header, *body = table_of(result)
            rows += [["" if i else label, *row] for i, row in enumerate(body)]
        return [["analysis", *header], *rows]

    tests = of_all(tables.pooling_tests)
    tests[0][3] = " or ".join(dict.fromkeys(r._model.statistic_name for r in results.values()))
    limits = f"Confidence limits at the proposed shelf life, {months(proposed or 0)}"
    titled = {
        limits: of_all(lambda result: tables.limits_at(result, proposed)),
        "Coefficients": of_all(tables.coefficients),
        "Pooling tests": tests,
        "Analysis of covariance": of_all(tables.covariance),
        "Variation of random batches, as standard deviations cut at 0": of_all(_variation),
        "Residual checks": of_all(_residual_checks),
    }
    return [Heading("Appendix", starts_page=True), *grids(titled), _ON_NORMALITY]


def scaled_residuals(result: Findings) -> Array:
    sample = result._sample
    scores = np.zeros(len(result._sample.x))
    for line in result._model.lines:
        for points in (sample.members[i] for i in line.series):
            scores[points] = result._model.residuals[points] / line.fit.sigma
    return scores


def _residual_checks(result: Findings) -> Rows:
    """Normality is tested only where every result is measured."""
    rows = [["largest residual ÷ sigma", "p of lack of fit", "p of normality"]]
    if result._model.has_scatter:
        scores = scaled_residuals(result)
        of_fit = result.lack_of_fit.p_value if result.lack_of_fit else None
        of_shape = None if result._sample.times_below_limit.size else normality(scores)
        rows.append(tables.figures(".2f .2g .2g", abs(scores).max(), of_fit, of_shape))
    return rows


def _variation(result: Findings) -> Rows:
    rows = [["within", "between, first time", "between, last time", "between slopes"]]
    if found := result.variation:
        values = found.within, found.between_at_first, found.between_at_last, found.between_slopes
        rows.append([f"{value:.3g}" for value in values])
    return rows
