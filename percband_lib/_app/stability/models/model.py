"""What every model hands over: lines with their limits, its tests, and its own account."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from percband_lib._core import (
    ArgumentError,
    Array,
    Diagnostics,
    Option,
    Strings,
    Texts,
    frozen,
    frozen_by_name,
    percent,
)
from percband_lib._core.bands import Limit
from percband_lib._core.fit import Fit
from percband_lib._core.model import p_of_t
from percband_lib._extensions.terms import Term

from ..options import SIGN, Options, is_for_a_share, scaled_criterion, scaled_domain
from ..sample import Series
from .pooling import PoolingTest

_METHODS = {
    "mean": "The confidence limit for the mean. It bounds the average result; about half of the "
    "single results fall beyond the true mean.",
    "pointwise": "The one-sided tolerance limit, from the noncentral t. It bounds the single "
    "results at any one time.",
    "simultaneous": "The exact one-sided UV band for a percentile. It bounds the single results "
    "at every time in the domain at once.",
}


@frozen
class Bounds:
    """Confidence limits on the scales of the fit, whose they are, and where their data end."""

    owner: Series
    limits: dict[str, Limit]
    last_time: float

    def margin(self, side: str, options: Options) -> float:
        """How far a limit is inside its criterion at the start, on the scale of the fit."""
        (limit,) = self.limits[side].at(np.array([scaled_domain(options)[:1]]))
        return SIGN[side] * (scaled_criterion(options, side) - limit)


@frozen
class FittedLine:
    owner: Series
    series: tuple[int, ...]  # Those for which it speaks, as positions in the sample's.
    fit: Fit
    bounds: Bounds  # Several lines may share them.


@dataclass(frozen=True)
class LackOfFit:
    """The F test of the fitted lines against the scatter among results at the same time.

    It has the ``statistic``, its ``df_lack_of_fit`` and ``df_pure_error``, and the ``p_value``.
    """

    statistic: float
    df_lack_of_fit: int
    df_pure_error: int
    p_value: float


@dataclass(frozen=True)
class CovarianceRow:
    """A row of the analysis of covariance. An error term has no test, and serves those above it."""

    source: str
    df: int
    sum_of_squares: float
    statistic: float | None = None
    p_value: float | None = None


@dataclass(frozen=True)
class Variation:
    """The variation of random batches, as standard deviations on the scales of the fit.

    Each of those between batches is estimated on its own, and is cut at 0. So together they need
    not be those of any one population of lines.

    Attributes
    ----------
    within : float
        Of results about their batch's line.
    between_at_first, between_at_last : float
        Of the batches' true means, at the data's ``first_time`` and ``last_time``.
    between_slopes : float
        Of the batches' true slopes, about a ``mean_slope`` with a ``mean_slope_error``.
    """

    within: float
    first_time: float
    between_at_first: float
    last_time: float
    between_at_last: float
    between_slopes: float
    mean_slope: float
    mean_slope_error: float


@frozen_by_name
class Model:
    """The words here are those for fixed batches and least squares. Other models override them."""

    name: str
    description: str
    options: Options
    lines: tuple[FittedLine, ...]
    residuals: Array
    terms: tuple[Term, ...] = ()  # Against which outliers are judged. With none, they are not.
    has_own_variances: bool = False
    p_slopes: float | None = None
    p_intercepts: float | None = None
    tests: tuple[PoolingTest, ...] = ()
    covariance_table: tuple[CovarianceRow, ...] = ()
    lack_of_fit: LackOfFit | None = None
    run_effect: LackOfFit | None = None  # The same test, within the batches' own lines.
    separate: Model | None = None  # The model without pooling, where this one pools.
    variation: Variation | None = None
    departures: Strings = ()
    diagnostics: Diagnostics = ()

    has_scatter = True
    expects_equal_slopes = True  # Then a batch with another slope is worth a warning.
    statistic_name = "F"
    caveat = ""
    roughly = ""  # What is said before its confidence level.
    scope = (
        "The limits are for measured results in the batches tested, taken as independent and "
        "normal about the lines. They say nothing of future batches."
    )

    @property
    def bounds(self) -> list[Bounds]:
        return list(dict.fromkeys(line.bounds for line in self.lines))

    @property
    def method(self) -> str:
        return _METHODS[self.options.method]

    @property
    def confidence(self) -> str:
        return self.roughly + percent(self.options.confidence_level)

    def promise(self, inside: str, until: str) -> str:
        """What holds with that confidence."""
        if is_for_a_share(self.options):
            share = percent(self.options.proportion)
            return f"at least {share} of {self._population} are {inside} at each time {until}"
        return f"each batch's {'geometric ' * self.options.log}mean stays {inside} {until}"

    @property
    def _population(self) -> str:
        return f"each batch's {'averaged ' * self.options.average_replicates}results"

    @property
    def limit_name(self) -> str:
        """For a legend."""
        options = self.options
        level = percent(self.options.confidence_level)
        if options.method == "mean":
            return f"{level} limit for the mean"
        return f"{level} {options.method} limit\nfor {percent(options.proportion)} of results"

    def findings(self, leading: FittedLine) -> Texts:
        """Labelled paragraphs on the fit. `leading` is the line that matters most."""
        options = self.options
        fit = leading.fit
        is_shared = len({f"{line.fit.coef[1]:.10g}" for line in self.lines}) == 1
        whose = "The slope" if is_shared else f"The slope of {described(leading.owner)}"
        is_plain = options.time_unit and options.x_scale == "linear" and not options.log
        per = f" a {str(options.time_unit).removesuffix('s')}" if is_plain else ""
        p_value = p_of_no_trend(fit)
        trend = (
            f"{whose} is {fit.coef[1]:.4g}{per}, with standard error "
            f"{fit.standard_errors[1]:.3g}; the test of no trend gives p = {p_value:.3g}."
        )
        if p_value >= 0.05:
            trend += " So the data show no trend, and a crossing owes much to the limit's widening."
        return {"Trend": trend, "Lack of fit": self._lack_of_fit_in_words}

    @property
    def _lack_of_fit_in_words(self) -> str:
        if test := self.lack_of_fit:
            return (
                f"F({test.df_lack_of_fit}, {test.df_pure_error}) = {test.statistic:.3g}, "
                f"p = {test.p_value:.3g}."
            )
        return "Not tested: it takes three times on a line, and replicates that differ."

    def line_for_release(self) -> Fit:
        """One with the slope that all batches share."""
        if self.name == "separate":
            raise self._no_common_slope(
                "set it to 'random', and use that shelf life, which allows for new slopes"
            )
        return self.lines[0].fit

    def _no_common_slope(self, otherwise: str) -> ArgumentError:
        return ArgumentError(
            f"Release limits need one slope for all batches, but the model is {self.name!r}, "
            "in which each has its own. If a common slope can be defended, set ",
            Option("pooling"),
            f" to 'common-slope'. Otherwise {otherwise}.",
        )


def described(series: Series) -> str:
    """Such as "batch K1", "batch K1 (10 mg, blister)" or "10 mg, blister"."""
    batch, combination = Series(series.batch, {}), Series(None, series.combination)
    if series.batch is None:
        return str(combination)
    return f"batch {batch} ({combination})" if series.combination else f"batch {batch}"


def p_of_no_trend(fit: Fit) -> float:
    return float(p_of_t(fit.coef[1] / fit.standard_errors[1], fit.df))
