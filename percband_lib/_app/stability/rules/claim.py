"""The shelf life that ICH Q1E (2003) lets one propose, and where an analysis departs from it."""

from collections.abc import Iterator, Sequence
from math import floor
from typing import Any, NamedTuple

import numpy as np

from percband_lib._core import percent
from percband_lib._core.model import members_of

from ..options import YEAR, Options
from ..sample import Sample

LEAST_MONTHS = 12  # Of long-term data at submission.
# A study's rows show a change at the accelerated condition, and there are no intermediate ones.
NO_INTERMEDIATE = "accelerated-no-intermediate"
# The file may show a change, or cannot show that there was none, and the user has not said.
NOT_RULED_OUT = "not-ruled-out"


class Rule(NamedTuple):
    """The extrapolation limit is the lesser of factor × X and X + months, for X months of data."""

    factor: float
    months: float

    def __str__(self) -> str:
        return f"min({self.factor:g}X, X + {self.months:g})" if self.months else "X"


# Appendix A, for data that were analysed statistically. Every other branch allows only X.
_RULES: dict[object, Rule] = {
    ("room", "none"): Rule(2, 12),
    ("room", "accelerated"): Rule(1.5, 6),
    ("fridge", "none"): Rule(1.5, 6),
}


def rule_of(options: Options) -> Rule:
    return _RULES.get((options.storage, options.significant_change), Rule(1, 0))


def in_months(time: Any, unit: str) -> Any:
    return time * 12 / YEAR[unit]


def covered_by_three(last_times: Sequence[float]) -> float:
    """The period that at least three batches cover, or all of them if there are fewer."""
    return sorted(last_times, reverse=True)[:3][-1]


def months_covered(sample: Sample, unit: str) -> float:
    """X. Every combination of the factors that was followed over time must reach it too."""
    followed = [sample.x[points] for points in members_of(sample.combinations)]
    ends = [float(times.max()) for times in followed if np.ptp(times)]
    covered = min([covered_by_three(sample.last_times(sample.batches.codes)), *ends])
    return max(in_months(covered, unit), 0.0)


def extrapolation_limit(covered: float, options: Options) -> float:
    rule = rule_of(options)
    return min(rule.factor * covered, covered + rule.months)


def whole_months(months: float) -> int:
    return max(floor(months + 1e-9), 0)  # A change of unit must not turn 24 into 23.


def departures(options: Options, batches: int, covered: float | None) -> Iterator[str]:
    """Those that do not depend on the model."""
    if options.method != "mean":
        yield f"the limit is for a percentile ({options.method}), not for the mean"
    if options.confidence_level != 0.95:
        yield f"the confidence level is {percent(options.confidence_level)}, not 95%"
    if batches < 3:
        yield "there are fewer than three batches"
    # The pull at 12 months may fall a few days early.
    if covered is not None and covered < LEAST_MONTHS - 0.25:
        yield f"the data cover {covered:.3g} months, and not the {LEAST_MONTHS} months expected"
    if options.x_scale == "sqrt":
        yield "the lines are in the square root of time"
    if options.domain[0] > 0:
        yield f"times before {options.domain[0]:.12g} were not examined"
