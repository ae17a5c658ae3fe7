"""A batch against the others: its slope, and its results against their prediction limits.

A residual cannot show a steep batch, since the pooling tests give that batch a line of its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtr

from percband_lib._core.bands import PredictionBand, prediction_band
from percband_lib._core.advice import ArgumentError, Option, refusal
from percband_lib._core.checks import Array
from percband_lib._core.diagnostic import Diagnostic
from percband_lib._core.model import Codes, Term, fit_linear, members_of
from ..codes import StabilityCode
from ..models.model import described
from ..options import Options
from ..sample import Sample, Series
from .flags import refitted

FALSE_ALARM = 0.025  # The most that the probability of any may be, if the true slopes are equal.


def batch_trends(sample: Sample) -> Iterator[Diagnostic]:
    """Each slope against the common slope of the others in its combination of the factors.

    The variance is that about separate lines, so each statistic is Student's t, and Bonferroni's
    bound covers them all. A batch that is flagged is no longer one of the others.
    """
    clear = np.flatnonzero(sample.is_clear_of_limit)
    if len(sample.batches.labels) < 3 or not clear.size:
        return
    codes = np.empty(len(sample.x), dtype=np.intp)
    for code, points in enumerate(sample.members):
        codes[points] = code
    fit = refitted(sample, [Term("series", codes), Term("slope", codes, is_slope=True)], clear)
    if not fit.has_scatter:
        return
    firsts = np.unique(codes[clear], return_index=True)[1].tolist()
    lines = {int(clear[row]): line for row in firsts if (line := fit.line(row))}
    points = np.array(list(lines), dtype=np.intp)
    slopes = np.array([line.coef[1] for line in lines.values()])
    sxx = np.array([line.design.sxx for line in lines.values()])
    for peers in members_of(sample.combinations[points]):
        while len(peers) >= 3:
            others_sxx = sxx[peers].sum() - sxx[peers]
            others = (sxx[peers] @ slopes[peers] - sxx[peers] * slopes[peers]) / others_sxx
            t = (slopes[peers] - others) / (fit.sigma * np.sqrt(1 / sxx[peers] + 1 / others_sxx))
            worst = int(np.abs(t).argmax())
            p_value = 2 * stdtr(fit.df, -abs(t[worst])) * len(points)
            if p_value >= FALSE_ALARM:
                break
            series = sample.series_of(points[peers[worst]])
            yield StabilityCode.BATCH_TREND(
                f"The slope of {described(series)} is {slopes[peers[worst]]:.3g}, against "
                f"{others[worst]:.3g} for the other batches (p = {p_value:.1g}, adjusted for the "
                "number of batches).",
                *("Investigate it; ", Option("new_batch"), " draws it against the others."),
            )
            peers = np.delete(peers, worst)


@dataclass(frozen=True, eq=False)
class Comparison:
    """A new batch's results in one combination, and limits from one line through the others'."""

    series: Series
    x: Array
    y: Array
    band: PredictionBand

    @property
    def outside(self) -> Codes:
        limits = self.band.evaluate(self.x)
        return np.flatnonzero((self.y < limits.lower) | (self.y > limits.upper))

    def to_dict(self) -> dict[str, Any]:
        limits = self.band.evaluate(self.x)
        return {
            "combination": {name: str(label) for name, label in self.series.combination.items()},
            "x": self.x.tolist(),
            "y": self.y.tolist(),
            "lower": limits.lower.tolist(),
            "upper": limits.upper.tolist(),
            "outside": self.outside.tolist(),
        }


def compare_new_batch(sample: Sample, options: Options) -> Iterator[Comparison]:
    if options.new_batch is None:
        return
    names = [str(label) for label in sample.batches.labels]
    if str(options.new_batch) not in names:
        known = "none is named" if names == ["None"] else f"they are {', '.join(names[:20])}"
        raise refusal("new_batch", f"is {options.new_batch!r}, which is no batch; {known}.")
    is_new = sample.batches.codes == names.index(str(options.new_batch))
    for points in members_of(sample.combinations):
        own, others = points[is_new[points]], points[~is_new[points]]
        if not own.size:
            continue
        scales: dict[str, Any] = {"log": options.log, "x_scale": options.x_scale}
        try:
            fit = fit_linear(sample.x[others], sample.y[others], **scales)
        except ValueError as error:
            problem = f" needs a line through the other batches, but they give none. {error}"
            raise ArgumentError(Option("new_batch"), problem) from None
        band = prediction_band(fit, confidence_level=options.confidence_level)
        yield Comparison(sample.series_of(own[0]), sample.x[own], sample.y[own], band)
