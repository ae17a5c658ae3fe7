"""The tables that a reviewer asks for, as rows of text under a header."""

from collections.abc import Iterable, Sequence

from percband_lib._core import Strings, printable
from percband_lib._core.fit import Fit
from percband_lib._core.show.document import Rows
from percband_lib._core.show.text import digits_to_differ

from ...reading import Listed, grouped
from ..findings import Findings
from ..models.model import p_of_no_trend
from ..options import YEAR, Options, criterion
from ..rules.combinations import Schedule
from .sentences import STATUS, life

MOST_TIMES = 12  # More columns than this would not fit a page.
MARKS = {"outside specification": "*", "regression outlier": "†", "left out": "‡"}
CRITERIA = ["lower limit", "upper limit"]


def figures(formats: str, *values: float | None) -> list[str]:
    """Each value in its own format. One that is absent leaves an empty cell."""
    pairs = zip(values, formats.split(), strict=True)
    return ["" if value is None else format(value, spec) for value, spec in pairs]


def criteria(options: Options) -> list[str]:
    """To the decimals of the specification."""
    limits = options.lower_limit, options.upper_limit
    return ["none" if limit is None else f"{limit:.{options._decimals}f}" for limit in limits]


def batches(result: Findings) -> Rows:
    scale = " (log)" if result.log else ""
    header = ["batch", *result._sample.factors, "n", f"intercept{scale}", "slope", "sigma", "df"]
    rows = [[*header, "estimate", "status"]]
    for batch in result.batches:
        name = "all" if batch.name is None else batch.name
        fit = batch.fit
        labels = map(printable, (name, *batch.combination.values()))
        numbers = figures(".5g .5g .0f", fit.coef[1], fit.sigma, fit.df)
        own = life(result, batch.shelf_life, batch.status), STATUS[batch.status]
        rows.append([*labels, str(len(batch.x)), _level(fit, 5), *numbers, *own])
    has_own_lives = len(result._model.bounds) == len(result._model.lines)
    return rows if has_own_lives else [row[:-2] for row in rows]


def coefficients(result: Findings) -> Rows:
    rows = [
        [
            "line",
            "intercept",
            "standard error",
            "slope",
            "standard error",
            "p of no trend",
            "sigma",
            "df",
        ]
    ]
    for line in result._model.lines if result._model.has_scatter else ():
        fit = line.fit
        errors = line.fit.standard_errors
        numbers = errors[0], fit.coef[1], errors[1], p_of_no_trend(fit), fit.sigma, fit.df
        rows.append(
            [str(line.owner), _level(fit, 6), *figures(".4g .6g .4g .3g .4g .0f", *numbers)]
        )
    return rows


def pooling_tests(result: Findings) -> Rows:
    rows = [["term", "df", result._model.statistic_name, "p", "level", "outcome"]]
    for test in result._model.tests:
        df, statistic, p, level = figures(
            "d .4g .3g .12g", test.df, test.statistic, test.p_value, test.level
        )
        rows.append([printable(test.term), df, statistic, p or "not tested", level, test.outcome])
    return rows


def covariance(result: Findings) -> Rows:
    rows = [["source", "df", "sum of squares", "mean square", "F", "p"]]
    for term in result._model.covariance_table:
        squares = term.sum_of_squares
        numbers = term.df, squares, squares / term.df, term.statistic, term.p_value
        rows.append([term.source, *figures("d .5g .5g .4g .3g", *numbers)])
    return rows


def limits_at(result: Findings, proposed: int | None) -> Rows:
    """The confidence limits at the proposed shelf life, which may be a whole study's."""
    rows = [["line", "fitted"]]
    for side in "lower", "upper":
        rows[0] += [f"{side} confidence limit", f"{side} criterion"]
    if not proposed or not result.time_unit:
        return rows
    time = min(proposed * YEAR[result.time_unit] / 12, result.domain[1])
    of_line = {id(batch.fit): batch for batch in result.batches}
    for line in result._model.lines if time >= result.domain[0] else ():
        batch = of_line[id(line.fit)]
        values = {side: batch.limit(time, side=side)[0] for side in result.sides}
        (fitted,) = batch.predict(time)
        spec = f".{digits_to_differ([fitted, *values.values()], least=5)}g"
        rows.append([str(line.owner), format(fitted, spec)])
        for side in "lower", "upper":
            pair = (values[side], criterion(result, side)) if side in values else (None, None)
            rows[-1] += figures(f"{spec} .12g", *pair)
    return rows


def design(schedules: Sequence[Schedule], unit: str | None) -> Rows:
    rows = [[*map(printable, schedules[0].combination), "batches", f"{unit or 'times'} tested"]]
    for one in schedules:
        tested = ", ".join(f"{time:.4g}" for time in one.times) or "none"
        rows.append(
            [
                *map(printable, one.combination.values()),
                ", ".join(map(printable, one.batches)),
                tested,
            ]
        )
    return rows


def remarks(result: Findings) -> dict[int, str]:
    """What stands beside the results at those positions."""
    kinds = {
        "outside specification": result.out_of_specification,
        "regression outlier": result.out_of_trend,
    }
    found = grouped((i, kind) for kind in kinds for flag in kinds[kind] for i in flag.positions)
    return {position: "; ".join(kinds) for position, kinds in found.items()}


def by_time(headings: Sequence[str], results: Iterable[tuple[Strings, float, str]]) -> Rows:
    """A row for each set of labels. A result has its labels, its time and its text."""
    series = grouped((labels, (time, text)) for labels, time, text in results)
    cells = {labels: grouped(own) for labels, own in series.items()}
    times = sorted({time for own in cells.values() for time in own})
    if len(times) <= MOST_TIMES:
        rows = [[*headings, *(f"{time:.4g}" for time in times)]]
        for labels, own in cells.items():
            rows.append([*labels, *(", ".join(own.get(time, ())) for time in times)])
        return rows
    rows = [[*headings, "time", "results"]]
    for labels, own in cells.items():
        rows += [[*labels, f"{time:.6g}", ", ".join(own[time])] for time in sorted(own)]
    return rows


def marked(result: Listed) -> str:
    return result.shown + "".join(mark for words, mark in MARKS.items() if words in result.remark)


def _level(fit: Fit, least: int) -> str:
    """With enough digits to show a change of one σ."""
    value = fit.coef[0]
    return f"{value:.{digits_to_differ([value, value + fit.sigma], least, spare=1)}g}"
