"""What one analysis finds, as data."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from percband_lib._core import (
    Array,
    Diagnostics,
    Floats,
    ReadOnlyArrays,
    Strings,
    checks,
    frozen_by_name,
)
from percband_lib._core.bands import Limit
from percband_lib._core.model import SCALES, check_inside, scale_of_y

from .models import FittedLine, LackOfFit, Model, Variation
from .models.model import p_of_no_trend
from .options import Options
from .rules.claim import in_months
from .rules.combinations import Schedule
from .rules.flags import Flag
from .rules.history import Comparison
from .sample import Combination, Sample


@dataclass(frozen=True, eq=False, kw_only=True)
class BatchResult(ReadOnlyArrays):
    """One batch's line and shelf life. Under the pooled model all batches share them.

    Random batches have their own lines, and share the limit and the shelf life of future batches.

    Attributes
    ----------
    name
        The batch's label, or None if no batches were given.
    combination : dict
        Its label for each factor. With factors, a batch has a result for each of its combinations.
    shelf_life : float or None
    status : str
        As in `ShelfLife`, but "extrapolated" means beyond the data of this line.
    side : {"lower", "upper"} or None
        The specification limit that is met first, or that fails at the start.
    fit : Fit or LikelihoodFit
        The line on the scales that `log` and `x_scale` set, with the variance that was used. So
        with `log`, ``fit.predict`` gives log y. Use `predict` for the user's units.
    x, y : ndarray
        The batch's results, in the user's units.
    residuals : ndarray
        About the line, on the scale of the fit.
    """

    name: Hashable
    combination: Combination = field(repr=False)
    shelf_life: float | None
    status: str
    side: str | None
    fit: Any = field(repr=False)
    x: Array = field(repr=False)
    y: Array = field(repr=False)
    residuals: Array = field(repr=False)
    _limits: dict[str, Limit] = field(repr=False)
    _options: Options = field(repr=False)

    @property
    def standard_errors(self) -> Floats:
        """Those of the line's intercept and slope."""
        return tuple(self.fit.standard_errors.tolist())

    @property
    def p_slope(self) -> float | None:
        """The two-sided t test of no trend, or None if the results never change."""
        return p_of_no_trend(self.fit) if self.fit.sigma else None

    def predict(self, x: ArrayLike) -> Array:
        """The fitted line at the times `x`, in the user's units."""
        return scale_of_y(self._options.log).back(self.fit.predict(self._scaled(x)[:, 0]))

    def limit(self, x: ArrayLike, *, side: str) -> Array:
        """The "lower" or "upper" confidence limit at the times `x`, in the user's units."""
        limit = self._limits[checks.choice("side", side, self._limits)]
        if self._options.method == "simultaneous":  # Its limits hold only in the domain.
            check_inside(checks.columns("x", np.ravel(x)), (self._options.domain,))
        return scale_of_y(self._options.log).back(limit.at(self._scaled(x)))

    def _scaled(self, x: ArrayLike) -> Array:
        times = checks.vector("x", np.atleast_1d(x))
        return SCALES[self._options.x_scale].checked("x", times)[:, None]


@frozen_by_name
class Findings(Options):
    """What was found, and the options that it was found with. `ShelfLife` has the details."""

    shelf_life: float | None
    status: str
    model: str
    p_slopes: float | None
    p_intercepts: float | None
    batches: tuple[BatchResult, ...]
    limiting_batch: Hashable
    limiting_combination: Combination
    side: str | None
    sides: Strings
    lack_of_fit: LackOfFit | None
    claim: int | None = None
    claim_cap: float | None = None
    months_covered: float | None = None
    separate_shelf_life: float | None = None
    separate_status: str | None = None
    out_of_specification: tuple[Flag, ...]
    out_of_trend: tuple[Flag, ...]
    variation: Variation | None
    departures: Strings = ()
    diagnostics: Diagnostics = ()
    _sample: Sample
    _model: Model
    _leading: FittedLine  # The limiting line or, if none is, the steepest.
    _design: tuple[Schedule, ...]
    _comparisons: tuple[Comparison, ...]

    @property
    def _data_end(self) -> float:
        return self._sample.x.max()

    @property
    def _known_life(self) -> float:
        """The time up to which the limits are known to stay within specification."""
        if self.shelf_life is not None:
            return self.shelf_life
        return min(self.domain[0], 0.0) if self.side else self.domain[1]

    @property
    def _limited_by(self) -> str | None:
        """What sets the proposed shelf life: the "crossing", the "cap", or the "domain"."""
        if self.claim_cap is None or self.time_unit is None:
            return None
        if self.status == "broken-at-start":
            return "crossing"
        if in_months(self._known_life, self.time_unit) >= self.claim_cap:
            return "cap"
        return "domain" if self.shelf_life is None else "crossing"
