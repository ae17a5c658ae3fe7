"""Random batches: each has a line of its own, drawn from one normal population of lines."""

from itertools import compress
from typing import NoReturn

import numpy as np

from percband_lib._core import Notes, Texts, frozen_by_name, percent, refusal
from percband_lib._core.assumptions import BandCode
from percband_lib._core.model import SCALES, Design, p_of_t
from percband_lib._extensions.batches import BatchFit, of_lines

from ..codes import StabilityCode
from ..options import Options
from ..sample import Sample, Series
from .fixed import LeastSquares
from .limits import confidence_limits
from .model import Bounds, FittedLine, Model, Variation


@frozen_by_name
class RandomBatches(Model):
    variation: Variation

    expects_equal_slopes = False
    roughly = "close to "
    caveat = "The confidence level is close to the one stated, and not exact."
    scope = (
        "The limit is for batches made as these were, if these are a random sample of them. The "
        "batches' lines, and the results about each line, are taken as normal."
    )

    @property
    def method(self) -> str:
        share = percent(self.options.proportion)
        return f"A generalised pivot. The limit is for {share} of {self._population}."

    @property
    def _population(self) -> str:
        if self.options.method == "mean":
            return f"the {'geometric ' * self.options.log}means of all future batches"
        kind = "averaged" if self.options.average_replicates else "single"
        return f"the {kind} results from all future batches"

    @property
    def limit_name(self) -> str:
        level, share = percent(self.options.confidence_level), percent(self.options.proportion)
        subject = "means" if self.options.method == "mean" else "results"
        return f"{level} limit for {share}\nof future batches' {subject}"

    def findings(self, leading: FittedLine) -> Texts:
        found = self.variation
        p_value = p_of_t(found.mean_slope / found.mean_slope_error, len(self.lines) - 1)
        return {
            "Variation": f"As standard deviations{' of log y' if self.options.log else ''}: "
            f"{found.within:.3g} within a batch; between batches, {found.between_at_first:.3g} at "
            f"time {found.first_time:.12g} and {found.between_at_last:.3g} at time "
            f"{found.last_time:.12g}; between their slopes, {found.between_slopes:.3g}. Those "
            "between batches are rough. Each is estimated on its own, and is cut at 0 where the "
            "batches agree better than the scatter within them would suggest, so the three need "
            "not fit one model. The limit does not use them.",
            "Trend": f"The batches' mean slope is {found.mean_slope:.4g}, with standard error "
            f"{found.mean_slope_error:.3g}; the test of no trend gives about p = {p_value:.3g}.",
            "Lack of fit": self._lack_of_fit_in_words,
        }

    def line_for_release(self) -> NoReturn:
        raise self._no_common_slope(
            "do without them: this shelf life already allows for new slopes"
        )


def random_batches(sample: Sample, options: Options) -> Model:
    if sample.factors:
        raise refusal(
            "pooling", "is 'random', which takes no factors; analyse each combination apart."
        )
    models = LeastSquares(sample, options)
    linear = models.fit(models.terms)
    usable = np.flatnonzero(sample.has_slope).tolist()
    single = ", ".join(map(str, compress(sample.series, ~sample.has_slope)))
    if len(usable) < 3:
        raise refusal(
            "pooling",
            f"is 'random', which needs at least three batches with two different times each, but "
            f"there are {len(usable)}{f' (with one time point: {single})' if single else ''}. "
            "Add batches, or use fixed batches, which speak only of those tested.",
        )
    if "separate" in models.obstacles:
        raise refusal(
            "pooling",
            "is 'random', which needs the variation within batches, but no scatter is left about "
            "the batches' own lines. Add results, or use fixed batches.",
        )
    fits = {i: linear.line(sample.members[i][0]) for i in usable}
    future = of_lines(fits, Design.from_x(sample.scaled_x), _is_for_means=options.method == "mean")
    bounds = Bounds(Series(None, {}), confidence_limits(future, options), sample.x.max())
    lack_of_fit = models.lack_of_fit(models.terms)
    return RandomBatches(
        name="random",
        description=f"A line for each of {len(usable)} batches, a random sample of all.",
        options=options,
        lines=tuple(FittedLine(sample.series[i], (i,), fit, bounds) for i, fit in fits.items()),
        residuals=linear.residuals,
        terms=models.with_common(models.terms),
        **models.analysis_of_covariance(),
        lack_of_fit=lack_of_fit,
        run_effect=lack_of_fit,
        variation=_variation(future, sample, options),
        departures=("the batches are random, and the limit is for a share of them",),
        diagnostics=tuple(_diagnostics(single, len(usable), bounds, options)),
    )


def _variation(future: BatchFit, sample: Sample, options: Options) -> Variation:
    lines = future._lines
    first, last = ends = np.quantile(sample.x, [0, 1]).tolist()
    between, _, _ = lines.moments(*lines.at(SCALES[options.x_scale].forward(ends)))
    at_first, at_last = between.tolist()
    of_slopes = np.ravel(lines.moments(lines.slope / lines.sigma, lines.sxx**-0.5)).tolist()
    return Variation(lines.sigma, first, at_first, last, at_last, *of_slopes)


def _diagnostics(single: str, count: int, bounds: Bounds, options: Options) -> Notes:
    if single:
        yield BandCode.ONE_TIME_POINT(
            f"Left out, since one time point gives no line of its own: batch {single}."
        )
    fails_at_start = any(bounds.margin(side, options) <= 0 for side in bounds.limits)
    if count < 5 or fails_at_start:
        outcome = "support no shelf life" if fails_at_start else "may support little"
        yield StabilityCode.FEW_BATCHES(
            f"These {count} batches {outcome}: the variation between batches rests on only "
            f"{count - 1} degrees of freedom, and the limit must allow for a far larger one.",
            "More batches help more than more results from these.",
        )
