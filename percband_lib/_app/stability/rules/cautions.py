"""The diagnostics of one analysis, with the weightiest first."""

from collections.abc import Sequence

import numpy as np

from percband_lib._core import Notes, Option, printable
from percband_lib._core.model import members_of

from ...reading import row_list, some
from ..codes import StabilityCode as Code
from ..findings import Findings
from ..options import SIDE_AHEAD, SIGN, Options, criterion, is_for_a_share
from .claim import whole_months
from .combinations import silent_combinations
from .durations import duration, moment, months
from .flags import Flag
from .history import batch_trends


def cautions(result: Findings) -> Notes:
    if result.out_of_specification:
        listed = _listed(result, result.out_of_specification)
        yield Code.OUT_OF_SPECIFICATION(f"Outside the specification: {listed}.")
    if result.out_of_trend:
        yield Code.REGRESSION_OUTLIER(
            f"Regression outlier: {_listed(result, result.out_of_trend)}. It stays in the fit.",
            "Investigate it.",
        )
    if result._model.expects_equal_slopes:
        yield from batch_trends(result._sample)
    yield from silent_combinations(result._design)
    yield from few_batches(result)
    yield from result._model.diagnostics
    yield from _of_the_fit(result)
    yield from _of_the_times(result)
    yield from _similar_labels(result)
    yield from _of_the_request(result)


def few_batches(result: Findings) -> Notes:
    if (count := len(result._sample.batches.labels)) < 3:
        held = "one batch" if count == 1 else "two batches"
        yield Code.FEW_BATCHES(
            f"The data hold only {held}; ICH Q1E expects at least three batches."
        )


def _listed(result: Findings, flags: Sequence[Flag]) -> str:
    sample = result._sample

    def one(flag: Flag) -> str:
        point = sample.point_of[flag.positions[0]]
        facts = [row_list(flag.rows, 3)] if flag.rows else []
        facts += [] if flag.batch is None else [f"batch {printable(flag.batch)}"]
        facts += map(printable, sample.series_of(point).combination.values())
        facts += [moment(result, flag.x)]
        if sample.is_below_limit[point] and not result.average_replicates:
            facts += ["standing for a result below the limit of quantitation"]
        if flag.studentised is not None:
            size = f"{flag.studentised:.1f}" if abs(flag.studentised) < 1e3 else "beyond 1,000"
            facts += [f"studentised residual {size}"]
        return f"{flag.y:.12g} ({', '.join(facts)})"

    return some(list(map(one, flags)), 6)


def _of_the_fit(result: Findings) -> Notes:
    if result.lack_of_fit and result.lack_of_fit.p_value < 0.05:
        yield Code.LACK_OF_FIT(
            "The lack-of-fit test rejects the straight line at 5%.", "Look at the residuals."
        )
    if (test := result._model.run_effect) and test.p_value < 0.05:
        yield Code.RUN_EFFECT(
            "Results of one batch and time agree better with each other than with the line. If "
            "they are replicates from one pull, they share a run effect, and the limits are too "
            "narrow.",
            "Average them with ",
            Option("average_replicates", True),
            ".",
        )


def _of_the_times(result: Findings) -> Notes:
    sample, life, end = result._sample, result.shelf_life, result._data_end
    if result.status == "not-reached" and result.domain[1] > end:
        yield Code.NO_CROSSING(
            f"No confidence limit meets an acceptance criterion, but the data reach only "
            f"{duration(result, end)}; any longer life is an extrapolation."
        )
    if life is not None and result._limited_by == "cap":
        yield Code.BEYOND_EXTRAPOLATION_LIMIT(
            "The estimated shelf life is beyond ICH Q1E's extrapolation limit of "
            f"{months(result.claim_cap or 0)}."
        )
    # Months of the calendar fall up to three days short of average ones: a tenth of a month.
    covered = result.months_covered or 0
    if result._limited_by == "cap" and covered - whole_months(covered) > 0.9:
        nominal = months(whole_months(covered) + 1)
        yield Code.SHORT_OF_A_MONTH(
            f"The data end just short of {nominal}, which shortens the proposed shelf life.",
            f"If that is the pull at {nominal}, give the nominal times in months.",
        )
    ends = sample.last_times(sample.batches.codes)
    youngest = ends.index(min(ends))
    # The pulls of one schedule fall a few days apart. A batch with one time has its own caution.
    is_behind = min(ends) < max(ends) - 0.02 * np.ptp(sample.x)
    if is_behind and np.ptp(sample.x[members_of(sample.batches.codes)[youngest]]):
        yield Code.SHORT_BATCH(
            f"Batch {printable(sample.batches.labels[youngest])} has data only to "
            f"{duration(result, min(ends))}; a later time is an extrapolation for it."
        )
    first = sample.x.min()
    if result.domain[0] > min(first, 0):
        yield Code.LATE_START(
            f"Times before {duration(result, result.domain[0])} were not examined."
        )
    if first > end / 2 or (life is not None and life < first):
        yield Code.LATE_START(
            f"The data begin only at {duration(result, first)}, so an earlier time is an "
            "extrapolation too.",
            "Check that the times count from the start of storage.",
        )


def _similar_labels(result: Findings) -> Notes:
    seen: dict[str, object] = {}
    for name in result._sample.batches.labels:
        if (other := seen.setdefault(str(name).strip().casefold(), name)) is not name:
            yield Code.SIMILAR_LABELS(
                f"The labels {other!r} and {name!r} were taken as different batches."
            )


def _of_the_request(result: Findings) -> Notes:
    if not is_for_a_share(result) and result.proportion != Options.proportion:
        yield Code.DOUBTFUL_OPTION(
            "The mean method does not use the proportion.", "The other two methods do."
        )
    if is_for_a_share(result) and result.proportion < 0.5:
        yield Code.DOUBTFUL_OPTION(
            "The proportion is below a half.",
            "It is the proportion of results within specification, and no quantile.",
        )
    if not result.time_unit and (result.storage, result.significant_change) != ("room", "none"):
        yield Code.DOUBTFUL_OPTION(
            "The storage and the significant change bear only on the proposed shelf life, which "
            "needs the time unit."
        )
    if result.side == "lower" and result.lower_limit == 0 and result.upper_limit is not None:
        yield Code.ZERO_LIMIT(
            "The lower acceptance criterion of 0 ends the shelf life.",
            "If no result can be negative, as for an impurity, it is no real limit; leave it out.",
        )
    if result.direction:
        sign = SIGN[SIDE_AHEAD[result.direction]]
        if any(sign * batch.fit.coef[1] < 0 for batch in result.batches):
            way = "decreasing" if sign < 0 else "increasing"
            yield Code.DIRECTION(f"The attribute is taken as {way}, but a fitted line is not.")
        side = "upper" if sign < 0 else "lower"
        behind = criterion(result, side)
        if behind is not None and (count := (sign * (behind - result._sample.given_y) > 0).sum()):
            yield Code.DIRECTION(
                f"The {side} limit is not used, but {count} of the results lie beyond it."
            )
