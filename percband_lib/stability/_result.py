"""What `shelf_life` returns."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array, Interval
from .._fit import Fit
from .._request import finite_or_none
from . import _plot, _words
from ._limits import Curve
from ._models import LackOfFit

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class BatchResult:
    """One batch's line and shelf life. Under the pooled model all batches share them.

    Attributes
    ----------
    name
        The batch's label, or None if no batches were given.
    shelf_life : float or None
    status : str
        As in `ShelfLife`, but "extrapolated" means beyond the data of this line.
    side : {"lower", "upper"} or None
        The specification limit that is met first, or is broken at the start.
    fit : Fit
        The line, of log y if `log` was set, with the variance that was used.
    x, y : ndarray
        The batch's results, in the user's units.
    residuals : ndarray
        About the line, on the scale of the fit.
    """

    name: Hashable
    shelf_life: float | None
    status: str
    side: str | None
    fit: Fit = field(repr=False)
    x: Array = field(repr=False)
    y: Array = field(repr=False)
    residuals: Array = field(repr=False)
    _curves: dict[str, Curve] = field(repr=False)
    _log: bool = field(repr=False)

    def limit(self, x: ArrayLike, *, side: str) -> Array:
        """The "lower" or "upper" confidence limit at the times `x`, in the user's units."""
        curve = self._curves[_checks.choice("side", side, self._curves)]
        values = curve(_checks.vector("x", np.atleast_1d(x)))
        with np.errstate(over="ignore"):
            return np.exp(values) if self._log else values


@dataclass(frozen=True, eq=False)
class ShelfLife:
    """A shelf life and its grounds. Print it for a summary.

    Besides the attributes below it repeats the options, with `domain` as it was searched.

    Attributes
    ----------
    shelf_life : float or None
        The first crossing, in the units of x: the shortest over the batches.
    status : {"reached", "extrapolated", "not-reached", "broken-at-start"}
        "extrapolated" means beyond the last time in the data. The last two have no shelf life.
    model : {"pooled", "common-slope", "separate"}
    p_slopes, p_intercepts : float or None
        The two pooling tests, or None where the data cannot support one.
    batches : tuple of BatchResult
        In order of first appearance.
    limiting_batch
        The name of the batch that ends the shelf life; None if all share a line or none crosses.
    side : {"lower", "upper"} or None
        The specification limit that ends it.
    sides : tuple of str
        The specification limits that were in play.
    lack_of_fit : LackOfFit or None
        None unless times on a line are replicated, with results that differ.
    extrapolation_cap : float or None
        The most that ICH Q1E allows from data of this length, if `time_unit` was given.
    warnings : tuple of str
        Whatever calls for care in this analysis.
    """

    shelf_life: float | None
    status: str
    model: str
    p_slopes: float | None
    p_intercepts: float | None
    batches: tuple[BatchResult, ...] = field(repr=False)
    limiting_batch: Hashable
    side: str | None
    sides: tuple[str, ...]
    lack_of_fit: LackOfFit | None
    extrapolation_cap: float | None
    warnings: tuple[str, ...]
    method: str
    lower_limit: float | None
    upper_limit: float | None
    direction: str | None
    proportion: float
    confidence_level: float
    domain: Interval
    pooling: str
    pooling_level: float
    variance: str
    log: bool
    time_unit: str | None

    def summary(self) -> str:
        """The result, its method, its guarantee and its limits, in plain words."""
        return _words.summary(self)

    def __str__(self) -> str:
        return self.summary()

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the data, lines, confidence limits and shelf life, and return the axes."""
        return _plot.draw(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """The result in plain JSON types. An infinite end of the domain is None."""
        return vars(self) | {
            "batches": [_batch_record(batch) for batch in self.batches],
            "limiting_batch": _plain(self.limiting_batch),
            "sides": list(self.sides),
            "lack_of_fit": asdict(self.lack_of_fit) if self.lack_of_fit else None,
            "warnings": list(self.warnings),
            "domain": [finite_or_none(end) for end in self.domain],
            "guarantee": _words.guarantee(self),
        }


def _plain(name: Hashable) -> str | int | None:
    return name if isinstance(name, str | int | None) else str(name)


def _batch_record(batch: BatchResult) -> dict[str, Any]:
    return {
        "name": _plain(batch.name),
        "shelf_life": batch.shelf_life,
        "status": batch.status,
        "side": batch.side,
        "n": len(batch.x),
        "intercept": float(batch.fit.coef[0]),
        "slope": float(batch.fit.coef[1]),
        "sigma": batch.fit.sigma,
        "df": batch.fit.df,
    }
