"""The tables that a reviewer asks for, as rows of text under a header."""

from collections.abc import Iterable, Sequence

from percband_lib._core.fit import Fit
from percband_lib._core.show.document import Rows
from percband_lib._core.show.text import digits_to_differ, printable

from ...reading import Listed
from ..findings import Findings
from ..models.model import p_of_no_trend
from ..options import YEAR, Options, criterion
from ..rules.combinations import Schedule
from .sentences import STATUS, life

MOST_TIMES = 12  # More columns than this would not fit a page.
MARKS = {"outside specification": "*", "regression outlier": "†", "left out": "‡"}
CRITERIA = ["lower limit", "upper limit"]


def criteria(options: Options) -> list[str]:
    """To the decimals of the specification."""
    limits = options.lower_limit, options.upper_limit
    return ["none" if limit is None else f"{limit:.{options._decimals}f}" for limit in limits]


def batches(result: Findings) -> Rows:
    scale = " (log)" if result.log else ""
    header = ["batch", *result._sample.factors, "n", f"intercept{scale}", "slope", "sigma", "df"]
    rows = [[*header, "estimate", "status"]]
    for batch in result.batches:
        name, fit = "all" if batch.name is None else batch.name, batch.fit
        labels = map(printable, (name, *batch.combination.values()))
        numbers = _level(fit.coef[0], fit, 5), f"{fit.coef[1]:.5g}", f"{fit.sigma:.5g}"
        own = life(result, batch.shelf_life, batch.status), STATUS[batch.status]
        rows.append([*labels, str(len(batch.x)), *numbers, f"{fit.df:.0f}", *own])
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
        fit, errors = line.fit, line.fit.standard_errors
        numbers = _level(fit.coef[0], fit, 6), f"{errors[0]:.4g}", f"{fit.coef[1]:.6g}"
        rest = f"{errors[1]:.4g}", f"{p_of_no_trend(fit):.3g}", f"{fit.sigma:.4g}", f"{fit.df:.0f}"
        rows.append([str(line.owner), *numbers, *rest])
    return rows


def pooling_tests(result: Findings) -> Rows:
    rows = [["term", "df", result._model.statistic_name, "p", "level", "outcome"]]
    for test in result._model.tests:
        numbers = ["", "", "not tested"]
        if test.p_value is not None:
            numbers = [str(test.df), f"{test.statistic:.4g}", f"{test.p_value:.3g}"]
        rows.append([printable(test.term), *numbers, f"{test.level:.12g}", test.outcome])
    return rows


def covariance(result: Findings) -> Rows:
    rows = [["source", "df", "sum of squares", "mean square", "F", "p"]]
    for term in result._model.covariance_table:
        squares = f"{term.sum_of_squares:.5g}", f"{term.sum_of_squares / term.df:.5g}"
        test = (
            ("", "") if term.p_value is None else (f"{term.statistic:.4g}", f"{term.p_value:.3g}")
        )
        rows.append([term.source, str(term.df), *squares, *test])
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
        values = {side: float(batch.limit(time, side=side)[0]) for side in result.sides}
        fitted = float(batch.predict(time)[0])
        digits = digits_to_differ([fitted, *values.values()], least=5)
        rows.append([str(line.owner), f"{fitted:.{digits}g}"])
        for side in "lower", "upper":
            if side in values:
                rows[-1] += [f"{values[side]:.{digits}g}", f"{criterion(result, side):.12g}"]
            else:
                rows[-1] += ["", ""]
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
    found: dict[int, list[str]] = {}
    kinds = {
        "outside specification": result.out_of_specification,
        "regression outlier": result.out_of_trend,
    }
    for kind, flags in kinds.items():
        for position in (position for flag in flags for position in flag.positions):
            found.setdefault(position, []).append(kind)
    return {position: "; ".join(kinds) for position, kinds in found.items()}


def by_time(headings: Sequence[str], results: Iterable[tuple[tuple[str, ...], float, str]]) -> Rows:
    """A row for each set of labels. A result has its labels, its time and its text."""
    cells: dict[tuple[str, ...], dict[float, list[str]]] = {}
    for labels, time, text in results:
        cells.setdefault(labels, {}).setdefault(time, []).append(text)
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


def _level(value: float, fit: Fit, least: int) -> str:
    """With enough digits to show a change of one σ."""
    return f"{value:.{digits_to_differ([value, value + fit.sigma], least, spare=1)}g}"
