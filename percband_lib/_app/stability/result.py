"""`ShelfLife`: the findings, with their summary, plot and JSON."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any


from percband_lib._core.diagnostic import diagnostics_record
from percband_lib._core.show.document import as_text
from .findings import BatchResult, Findings
from .report import one, plot, sentences
from .rules.flags import Flag
from .rules.release import ReleaseLimits, release_limits

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, kw_only=True)
class ShelfLife(Findings):
    """A shelf life and its grounds. Print it for a summary.

    Besides the attributes below it repeats the options, with `domain` as it was searched.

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
    extrapolation_cap : float or None
        ICH Q1E's best case, for the longest batch at room temperature, in the units of x. It
        ignores `storage` and `significant_change`, so use `claim_cap` for the limit that applies.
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

    def summary(self) -> str:
        """The result, its method, its guarantee and its limits, in plain words."""
        return as_text(one.summary(self))

    def __str__(self) -> str:
        return self.summary()

    def release_limits(self, at: float, replicates: int = 1) -> ReleaseLimits:
        """What a new batch must measure at release, for its mean to stay inside until `at`.

        The limits are for the mean of `replicates` results. They need a common slope, and are after
        Allen, Dukes and Gerger (1991). Each of the result's ``warnings`` is also a UserWarning.
        Release is at time 0 or, if time is on the log scale, at the data's first time.
        """
        limits = release_limits(self, at, replicates, names=("at", "replicates"))
        for warning in limits.warnings:
            warnings.warn(warning, stacklevel=2)
        return limits

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the data, lines, confidence limits and shelf life, and return the axes."""
        return plot.draw(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """The result in plain JSON types. An infinite end of the domain is None."""
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return public | {
            "out_of_specification": [_flag_record(flag) for flag in self.out_of_specification],
            "out_of_trend": [_flag_record(flag) for flag in self.out_of_trend],
            "variation": asdict(self.variation) if self.variation else None,
            "departures": list(self.departures),
            "analysis_of_covariance": [asdict(term) for term in self._model.covariance_table],
            "batches": [_batch_record(batch) for batch in self.batches],
            "limiting_batch": _plain(self.limiting_batch),
            "sides": list(self.sides),
            "lack_of_fit": asdict(self.lack_of_fit) if self.lack_of_fit else None,
            "limiting_combination": _plain_labels(self.limiting_combination),
            "new_batch": _plain(self.new_batch),
            "pooling_tests": [asdict(test) for test in self._model.tests],
            "design": [schedule.to_dict() for schedule in self._design],
            "new_batch_limits": [comparison.to_dict() for comparison in self._comparisons],
            **diagnostics_record(self.diagnostics),
            "domain": [finite_or_none(end) for end in self.domain],
            "guarantee": sentences.guarantee(self),
        }


def _plain(name: Hashable) -> str | int | None:
    return name if isinstance(name, str | int | None) else str(name)


def _plain_labels(labels: Mapping[str, Hashable]) -> dict[str, str | int | None]:
    return {name: _plain(label) for name, label in labels.items()}


def _batch_record(batch: BatchResult) -> dict[str, Any]:
    return {
        "name": _plain(batch.name),
        "combination": _plain_labels(batch.combination),
        "shelf_life": batch.shelf_life,
        "status": batch.status,
        "side": batch.side,
        "n": len(batch.x),
        "intercept": float(batch.fit.coef[0]),
        "slope": float(batch.fit.coef[1]),
        "sigma": batch.fit.sigma,
        "df": batch.fit.df,
        "intercept_standard_error": batch.standard_errors[0],
        "slope_standard_error": batch.standard_errors[1],
        "p_slope": batch.p_slope,
    }


def _flag_record(flag: Flag) -> dict[str, Any]:
    return vars(flag) | {
        "batch": _plain(flag.batch),
        "positions": list(flag.positions),
        "rows": list(flag.rows),
        "studentised": flag.studentised and finite_or_none(flag.studentised),
    }
