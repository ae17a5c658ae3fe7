"""`shelf_life`."""

import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal

from numpy.typing import ArrayLike

from percband_lib._core import Interval, checks

from ..options import among
from ..reading import FileOptions, Source, TimeUnit, Treatment, read_all
from .analysis import analyse
from .from_file import analyse_reading
from .options import Change, Method, Options, Storage, checked_options
from .result import ShelfLife
from .rules.cautions import few_batches
from .sample import checked_sample


def shelf_life(
    x: ArrayLike,
    y: ArrayLike,
    *,
    lower_limit: float | None = None,
    upper_limit: float | None = None,
    direction: Literal["falling", "rising"] | None = None,
    method: Method = "mean",
    proportion: float = 0.95,
    confidence_level: float = 0.95,
    domain: Interval | None = None,
    batch: Iterable[Hashable] | None = None,
    pooling: Literal["test", "pooled", "common-slope", "separate", "random"] = "test",
    pooling_level: float = 0.25,
    variance: Literal["pooled", "own"] = "pooled",
    log: bool = False,
    time_unit: TimeUnit | None = None,
    x_scale: Literal["linear", "sqrt", "log"] = "linear",
    average_replicates: bool = False,
    storage: Storage | None = None,
    significant_change: Change | None = None,
    factors: Any = None,
    below_limit: Treatment | None = None,
    new_batch: Hashable = None,
    data: Any = None,
    rng: Any = 0,
) -> ShelfLife:
    """The first time at which a confidence limit meets a specification limit.

    Parameters
    ----------
    x, y : array_like
        The times and the results.
    lower_limit, upper_limit : float, optional
        The specification, in the units of y. Give one or both.
    direction : {"falling", "rising"}, optional
        If it is known beforehand, only the limit ahead is used, one-sided.
    method : {"mean", "pointwise", "simultaneous"}
        The confidence limit for the mean, as in ICH Q1E; the tolerance limit for a percentile;
        or the exact one-sided UV band for a percentile.
    proportion : float
        The share of results that must be within specification; "mean" does not use it. With two
        limits in play, each tail gets half of the rest.
    confidence_level : float
        With two limits in play, the mean's limits are two-sided at this level, and each
        percentile's limit is one-sided at it.
    domain : (float, float), optional
        The times to search: from 0 onward by default. "simultaneous" needs it.
    batch : array_like, optional
        A label for each result.
    pooling : {"test", "pooled", "common-slope", "separate", "random"}
        The model, or "test" to choose it by testing slopes and then intercepts. With "random",
        the limit is for the `proportion` of all future batches' single results ("pointwise") or
        of their means ("mean"), and its level is close and not exact.
    pooling_level : float
        The significance level of those tests.
    variance : {"pooled", "own"}
        Whether separate lines share a variance, as in Q1E. It has no effect on the other models.
    log : bool
        Fit log y, for first-order decay. Limits and results stay in the units of y.
    time_unit : {"days", "weeks", "months", "years"}, optional
        The unit of x. With it the result gives the shelf life that Q1E lets one propose.
    x_scale : {"linear", "sqrt", "log"}
        Fit lines in this function of time. The answer stays in the units of x.
    average_replicates : bool
        Fit the mean of each batch's results at each time, as when they come from one run.
    storage : {"room", "fridge", "freezer"}, optional
    significant_change : {"none", "accelerated", "intermediate"}, optional
        The mildest condition at which one was seen. With `storage` it sets the extrapolation limit.
        Unless they are stated, "room" and "none" are applied.
    factors : DataFrame or mapping, optional
        Columns of labels, such as strength and pack. They are pooled with the batches by the
        sequence of tests in Q1E's appendix B.3, at 0.05 where a term does not involve batches.
        A batch's label means the same batch in every combination.
    below_limit : {"zero", "half", "limit", "drop", "censored"}, optional
        With it, `y` may hold texts such as "<0.05". They are substituted, left out, or taken as
        left-censored in a likelihood fit.
    new_batch : optional
        The label of a batch whose change since its first time is to be compared with the others'.
    data : DataFrame, optional
        With it, `x`, `y`, `batch` and `factors` may be the names of its columns.
    rng : int or numpy.random.Generator
        A seed, used only for censored results.

    Returns
    -------
    ShelfLife

    Warns
    -----
    UserWarning
        With fewer than three batches, or pandas columns whose indexes differ.

    Notes
    -----
    For a model fixed beforehand, the chance that the shelf life is later than the true one is at
    most 1 - confidence_level, whatever the number of batches and limits. Choosing the model by a
    test is not covered. Unless the batches are random, it speaks of those that were tested.

    Examples
    --------
    >>> import percband_lib as pb
    >>> month = [0, 6, 12, 18] * 3
    >>> assay = [100.1, 98.9, 97.2, 96.1, 99.8, 98.4, 97.5, 95.8, 100.3, 98.5, 97.1, 96.2]
    >>> batch = ["A"] * 4 + ["B"] * 4 + ["C"] * 4
    >>> result = pb.stability.shelf_life(month, assay, batch=batch, lower_limit=95)
    >>> round(result.shelf_life, 1), result.status, result.model
    (21.3, 'extrapolated', 'pooled')
    """
    options = checked_options(**among(Options, locals()), _rng=rng)
    x, y, batch, factors = checks.from_table(data, x=x, y=y, batch=batch, factors=factors)
    if isinstance(factors, Mapping):
        checks.same_index(**{"y": y} | {str(name): own for name, own in factors.items()})
    if below_limit is None:
        result = analyse(checked_sample(x, y, batch, factors, options), options)
    else:
        result = _with_results_below_a_limit(x, y, batch, factors, options)
    for diagnostic in few_batches(result):
        warnings.warn(diagnostic.message, stacklevel=2)
    return result


def _with_results_below_a_limit(
    x: Any, y: Any, batch: Any, factors: Any, options: Options
) -> ShelfLife:
    """The reader reads y. The labels stay as they were given, and do not turn into text."""
    times = checks.vector("x", x)
    labelled = checked_sample(times, times, batch, factors, Options())
    reading = read_all(Source({"x": times, "y": y}, FileOptions(x="x", y="y")))
    for row in reading.left_out.skipped_rows:
        raise ValueError(f"y[{row}] is missing; remove it or give a result.")
    series = [labelled.series_of(point) for point in range(len(times))]
    batches: Any = None if batch is None else tuple(one.batch for one in series)
    labels: Any = {
        name: tuple(one.combination[name] for one in series) for name in labelled.factors
    }
    return analyse_reading(replace(reading, batch=batches, factors=labels, notes=()), options)[0]
