"""`ShelfLife`: the findings, with their summary, plot and JSON."""

import warnings

from percband_lib._core import Axes, Blocks, Record, Result

from .findings import BatchResult, Findings
from .report import one, plot, sentences
from .rules.release import ReleaseLimits, release_limits


class ShelfLife(Findings, Result):
    """A shelf life and its grounds. Print it for a summary.

    Besides the attributes below it repeats the options, with `domain` as it was searched, and
    `storage` and `significant_change` as they were applied.

    Attributes
    ----------
    shelf_life : float or None
        The estimated shelf life, in the units of x: the shortest over the batches.
    status : {"reached", "extrapolated", "not-reached", "broken-at-start"}
        "extrapolated" means beyond the last time in the data. The last two have no shelf life:
        no limit meets the specification, or one is outside it at the start.
    model : {"pooled", "common-slope", "separate", "random"}
    p_slopes, p_intercepts : float or None
        The tests of equal slopes and intercepts over all the lines, or None where the data cannot
        support one. ``to_dict()["pooling_tests"]`` has each term of the sequence.
    batches : tuple of BatchResult
        In order of first appearance. Among separate lines, a batch with one time has none.
    limiting_batch
        The name of the batch that ends the shelf life; None if all share a line or none crosses.
    limiting_combination : dict
        The labels of the factors that set the limiting line apart.
    side : {"lower", "upper"} or None
        The specification limit that ends it.
    sides : tuple of str
        The specification limits that were in play.
    lack_of_fit : LackOfFit or None
        None unless times on a line are replicated, with results that differ.
    claim : int or None
        The proposed shelf life: the lesser of the estimate and `claim_cap`, in whole months.
        It is None without `time_unit`, and so are the caps and `months_covered`.
    claim_cap, months_covered : float or None
        Q1E's extrapolation limit for the storage and the significant change, and the period from
        which it follows: that which at least three batches cover, or all if there are fewer.
        Both are in months, whatever the unit of x.
    separate_shelf_life, separate_status
        What separate lines would give, if batches were pooled. Otherwise both are None.
    out_of_specification, out_of_trend : tuple of Flag
        Results outside the specification, and regression outliers. None of them is left out.
    departures : tuple of str
        The ways in which this analysis is not Q1E's.
    below_limit : str or None
        The rule for results below a limit, if there were any.
    variation : Variation or None
        That between and within batches, if they are random.
    diagnostics : tuple of Diagnostic
        Whatever calls for care in this analysis. ``warnings`` has their messages.
    """

    def release_limits(self, at: float, replicates: int = 1) -> ReleaseLimits:
        """What a new batch must measure at release, for its mean to stay inside until `at`.

        The limits are for the mean of `replicates` results. They need a common slope, and are after
        Allen, Dukes and Gerger (1991). Each of the result's ``warnings`` is also a UserWarning.
        Release is at time 0 or, if time is on the log scale, at the data's first time.
        """
        limits = release_limits(self, at, replicates)
        for warning in limits.warnings:
            warnings.warn(warning, stacklevel=2)
        return limits

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the data, lines, confidence limits and shelf life, and return the axes."""
        return plot.draw(self, ax)

    def _blocks(self) -> Blocks:
        return one.summary(self)

    def _record(self) -> Record:
        return super()._record() | {
            "batches": list(map(_batch_record, self.batches)),
            "analysis_of_covariance": self._model.covariance_table,
            "pooling_tests": self._model.tests,
            "design": self._design,
            "new_batch_limits": self._comparisons,
            "guarantee": sentences.guarantee(self),
        }


def _batch_record(batch: BatchResult) -> Record:
    names = "name", "combination", "shelf_life", "status", "side", "p_slope"
    record = {name: getattr(batch, name) for name in names}
    for term, value, error in zip(
        ("intercept", "slope"), batch.fit.coef, batch.standard_errors, strict=True
    ):
        record |= {term: value, f"{term}_standard_error": error}
    return record | {"n": len(batch.x), "sigma": batch.fit.sigma, "df": batch.fit.df}
