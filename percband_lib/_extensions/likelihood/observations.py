"""The user's results as intervals: each is measured, censored, or found between two inspections."""

from math import inf, nan
from typing import Any, get_args

import numpy as np

from percband_lib._core import Array, bad_value, checks, frozen, refusal
from percband_lib._core.model import (
    Codes,
    Data,
    censoring,
    checked_data,
    labels_of,
    named,
    refusals,
    scale_of_y,
)

from .distributions import ON_LOGS, Distribution


@frozen
class Observations:
    data: Data
    distribution: str
    censored: Codes  # 1 where the true result is above y, and -1 where it is below.
    starts: Array  # Of the intervals that end at y, in the user's units. They are NaN elsewhere.

    @property
    def ends(self) -> Array:
        """Of each result's interval, on the scale of the fit."""
        y = self.data.response
        starts = scale_of_y(self.data.log).forward(self.starts)
        low = np.where(self.censored < 0, -inf, np.fmin(starts, y))
        return np.c_[low, np.where(self.censored > 0, inf, y)]

    @property
    def window(self) -> Array:
        """Within which each result would not have been censored.

        A file does not say when the test of a failed unit would have stopped. We take the latest
        time at which any did stop, if the failure came no later; and likewise on the left.
        """
        y = self.data.response
        censored = self.censored
        stop = y[censored > 0].max(initial=-inf)
        start = y[censored < 0].min(initial=inf)
        last = np.where(censored > 0, y, np.where(y <= stop, stop, inf))
        first = np.where(censored < 0, y, np.where(y >= start, start, -inf))
        return np.c_[np.where(first < last, first, -inf), last]


def observations(
    x: Any,
    y: Any,
    right_censored: Any,
    left_censored: Any,
    interval_start: Any,
    table: Any = None,
    distribution: str = "normal",
    log: bool = False,
    x_scale: str = "linear",
    degree: int = 1,
) -> Observations:
    x, y, right_censored, left_censored, interval_start = checks.from_table(
        table,
        x=x,
        y=y,
        right_censored=right_censored,
        left_censored=left_censored,
        interval_start=interval_start,
    )
    checks.choice("distribution", distribution, get_args(Distribution))
    log = checks.flag("log", log) or distribution in ON_LOGS
    distribution = distribution.replace("lognormal", "normal")
    refusals.check_size(np.size(y))
    if interval_start is None:
        data = checked_data(x, y, degree, log, x_scale)
        censored = censoring(right_censored, left_censored, data.y)
        _check_not_reversed(data.y, censored)
        return Observations(data, distribution, censored, np.full(len(censored), nan))
    starts, ends = _with_gaps("interval_start", interval_start), _with_gaps("y", y)
    checks.same_length(y=ends, interval_start=starts)
    is_wrong = (starts > ends) | np.isnan(np.fmin(starts, ends)) | (log & (starts < 0))
    for i in np.flatnonzero(is_wrong)[:1]:
        raise bad_value(
            "interval_start",
            starts[i],
            f" and y is {ends[i]:.12g} at position {i}, which is no interval; give its start, and "
            "then its end as y.",
        )
    given = named(np.where(np.isnan(ends), starts, ends), labels_of(y, 1)[0])
    censored = censoring(right_censored, left_censored, given)
    censored[(censored == 0) & (np.isnan(starts) | (log & (starts == 0)))] = -1
    censored[np.isnan(ends)] = 1
    starts = np.where((censored == 0) & (starts < ends), starts, nan)
    return Observations(
        checked_data(x, given, degree, log, x_scale), distribution, censored, starts
    )


def _check_not_reversed(y: Array, censored: Codes) -> None:
    """Run-outs gather at the end of a test, and failures are spread before it."""
    for name, sign, place in ("right_censored", 1, "above"), ("left_censored", -1, "below"):
        measured, marked = sign * y[censored == 0], sign * y[censored == sign]
        if (
            measured.size
            and marked.size
            and measured.min() >= marked.max()
            and np.ptp(measured) < 0.05 * np.ptp(marked)
        ):
            raise refusal(
                name,
                f"seems to be reversed: the {measured.size} results that it leaves as measured are "
                f"nearly equal, and lie {place} all that it marks. Mark those instead.",
            )


def _with_gaps(name: str, values: Any) -> Array:
    """An end that is missing or infinite is NaN."""
    try:
        found = np.array(values, dtype=float).reshape(len(values))
    except (TypeError, ValueError):
        raise refusal(name, "must be one column of numbers, with NaN for an open end.") from None
    return np.where(np.isfinite(found), found, nan)
