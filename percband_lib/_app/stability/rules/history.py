"""A batch against the others: its slope, and its results against their prediction limits.

A residual cannot show a steep batch, since the pooling tests give that batch a line of its own.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from percband_lib._core import Array, Notes, Option, bad_value, frozen, refusal
from percband_lib._core.bands import Band
from percband_lib._core.fit import line_through
from percband_lib._core.model import Codes, Design, cells_of, members_of, p_of_t
from percband_lib._extensions.prediction import prediction_band
from percband_lib._extensions.terms import Term

from ...reading import some
from ..codes import StabilityCode
from ..models.model import described
from ..options import Options
from ..sample import Combination, Sample, Series
from .flags import refitted

FALSE_ALARM = 0.025  # The most that the probability of any may be, if the true slopes are equal.


def batch_trends(sample: Sample) -> Notes:
    """Each slope against the common slope of the others in its combination of the factors.

    The variance is that about separate lines, so each statistic is Student's t, and Bonferroni's
    bound covers them all. A batch that is flagged is no longer one of the others.
    """
    clear = np.flatnonzero(sample.is_clear_of_limit)
    if len(sample.batches.labels) < 3 or not clear.size:
        return
    codes = cells_of(sample.batches.codes, sample.combinations)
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
            worst = int(abs(t).argmax())
            p_value = p_of_t(t[worst], fit.df) * len(points)
            if p_value >= FALSE_ALARM:
                break
            series = sample.series_of(points[peers[worst]])
            yield StabilityCode.BATCH_TREND(
                f"The slope of {described(series)} is {slopes[peers[worst]]:.3g}, against "
                f"{others[worst]:.3g} for the other batches (p = {p_value:.1g}, adjusted for the "
                "number of batches).",
                "Investigate it; ",
                Option("new_batch"),
                " draws it against the others.",
            )
            peers = np.delete(peers, worst)


@frozen
class Comparison:
    """A new batch's results in one combination, their limits, and which of them are outside."""

    combination: Combination
    x: Array
    y: Array
    lower: Array
    upper: Array
    outside: Codes
    _series: Series
    _band: Band


def compare_new_batch(sample: Sample, options: Options) -> Iterator[Comparison]:
    """The others have parallel lines. The new batch's starts at its own first results, and has
    their slope. Bonferroni's bound makes the limits hold for all its results at once.
    """
    if options.new_batch is None:
        return
    names = [str(label) for label in sample.batches.labels]
    if str(options.new_batch) not in names:
        known = "none is named" if names == ["None"] else f"they are {some(names, 20)}"
        raise bad_value("new_batch", options.new_batch, f", which is no batch; {known}.")
    is_new = sample.batches.codes == names.index(str(options.new_batch))
    for points in members_of(sample.combinations):
        own, others = points[is_new[points]], points[~is_new[points]]
        if not own.size:
            continue
        batches = [Term("batch", sample.batches.codes), Term("slope", 0 * is_new, is_slope=True)]
        model = refitted(sample, batches, others) if others.size else None
        if not (model and model.has_scatter and (line := model.line(0))):
            raise refusal(
                "new_batch",
                "needs a slope from the other batches, and scatter about it, but they give none.",
            )
        x, y, series = sample.x[own], sample.y[own], sample.series_of(own[0])
        first = own[x == x.min()]
        design = Design(
            len(first),
            line.df,
            sample.scaled_x[first[0]],
            line.design.sxx,
            _x_scale=options.x_scale,
        )
        fit = line_through(design, sample.scaled_y[first].mean(), line.coef[1], line.sigma)
        level = 1 - (1 - options.confidence_level) / max(len(own) - 1, 1)
        band = prediction_band(replace(fit, log=options.log), confidence_level=level)
        _, lower, upper = band.evaluate(x).values()
        outside = np.flatnonzero((y < lower) | (y > upper))
        yield Comparison(series.combination, x, y, lower, upper, outside, series, band)
