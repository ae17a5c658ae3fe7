"""The results of one attribute, checked, and on the scales of the fit."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from percband_lib._core import (
    ArgumentError,
    Array,
    Mask,
    Option,
    ReadOnlyArrays,
    checks,
    frozen,
    printable,
    refusal,
)
from percband_lib._core.model import (
    SCALES,
    Codes,
    cells_of,
    centred,
    codes_of,
    members_of,
    one_group,
    scale_of_y,
)

from ..reading import Table
from .options import Options

MOST_FACTORS = 4  # Each one doubles the number of terms to test.


Combination = dict[str, Hashable]  # A label for each factor.


class Labelled(NamedTuple):
    """Each point's code, and the label of each code."""

    codes: Codes
    labels: list[Hashable]


class Series(NamedTuple):
    """One batch in one combination of the factors. A part that does not apply is None or empty."""

    batch: Hashable
    combination: Combination

    def __str__(self) -> str:
        labels = [*([] if self.batch is None else [self.batch]), *self.combination.values()]
        return ", ".join(map(printable, labels)) or "all"


@frozen
class Sample(ReadOnlyArrays):
    """The points to fit, and the results as they were given. They differ only by averaging."""

    x: Array
    y: Array
    batches: Labelled
    factors: dict[str, Labelled]
    scaled_x: Array
    scaled_y: Array
    given_y: Array
    point_of: Codes  # For each given result, the point that holds it.
    rows: Sequence[int] | None  # Of the given results, if they came from a table.
    is_below_limit: Mask  # Whether a point is substituted or censored.
    times_below_limit: Array  # Of all such results, with those that were left out.

    @cached_property
    def members(self) -> list[Codes]:
        """The points of each series, in order of first appearance."""
        cells = cells_of(self.batches.codes, self.combinations)
        return sorted(members_of(cells), key=lambda points: self.batches.codes[points[0]])

    @cached_property
    def series(self) -> list[Series]:
        return [self.series_of(points[0]) for points in self.members]

    @cached_property
    def has_slope(self) -> Mask:
        """Whether each series has two different times."""
        return np.array([np.ptp(self.x[points]) > 0 for points in self.members])

    def series_of(self, point: int) -> Series:
        combination = {name: labels[codes[point]] for name, (codes, labels) in self.factors.items()}
        return Series(self.batches.labels[self.batches.codes[point]], combination)

    @cached_property
    def combinations(self) -> Codes:
        """Each point's combination of the factors."""
        everyone = one_group(len(self.x))
        return cells_of(everyone, *(factor.codes for factor in self.factors.values()))

    def last_times(self, codes: Codes) -> list[float]:
        return [float(self.x[points].max()) for points in members_of(codes)]

    @property
    def is_clear_of_limit(self) -> Mask:
        """The points outside the period in which any result was below the limit of quantitation.

        Within that period only the high results are measured, so their residuals are not normal.
        """
        times = self.times_below_limit
        if not times.size:
            return np.full(len(self.x), True)
        slack = 0.02 * np.ptp(self.x)  # The pulls of one schedule fall a few days apart.
        return (self.x < times.min() - slack) | (self.x > times.max() + slack)


def checked_sample(
    x: Any, y: Any, batch: Any, factors: Any, options: Options, table: Table | None = None
) -> Sample:
    """A `table` is where the results were read from."""
    times, given = checks.vector("x", x), checks.vector("y", y)
    checks.same_length(x=times, y=given)
    rows, is_below, times_below = None, np.full(len(given), False), times[:0]
    if table:
        below = table._reading.is_among(table._reading.limits)
        rows = table.rows.tolist()
        is_below = below[table._kept]
        times_below = table._reading.x[below]
    _check_scales(times, given, options, rows)
    batches = Labelled(one_group(len(times)), [None])
    if batch is not None:
        batches = Labelled(*codes_of("batch", batch, given))
    labelled = _checked_factors(factors, given)
    results = given
    point_of = np.arange(len(given))
    if options.average_replicates and len(given):
        point_of = cells_of(batches.codes, *(codes for codes, _ in labelled.values()), times)
        first = np.unique(point_of, return_index=True)[1]
        results = centred(given, point_of)[0]
        times = times[first]
        is_below = np.bincount(point_of, is_below) > 0
        batches = batches._replace(codes=batches.codes[first])
        labelled = {name: f._replace(codes=f.codes[first]) for name, f in labelled.items()}
    return Sample(
        x=times,
        y=results,
        batches=batches,
        factors=labelled,
        scaled_x=SCALES[options.x_scale].forward(times),
        scaled_y=scale_of_y(options.log).forward(results),
        given_y=given,
        point_of=point_of,
        rows=rows,
        is_below_limit=is_below,
        times_below_limit=times_below,
    )


def _check_scales(x: Array, y: Array, options: Options, rows: Sequence[int] | None) -> None:
    for name, option, values, scale in (
        ("x", "x_scale", x, SCALES[options.x_scale]),
        ("y", "log", y, scale_of_y(options.log)),
    ):
        if (i := scale.first_refused(values)) is not None:
            place = f"{name}[{i}]" if rows is None else f"row {rows[i]}: {name}"
            raise ArgumentError(
                f"{place} is {values[i]:.12g}, but ",
                Option(option),
                f" needs every {name} to be {scale.needs}.",
            )


def _checked_factors(factors: Any, y: Array) -> dict[str, Labelled]:
    if factors is None:
        return {}
    if not isinstance(factors, Mapping) and not hasattr(factors, "columns"):
        remedy = "give a DataFrame, or a mapping such as {'pack': labels}"
        raise refusal("factors", f"is a {type(factors).__name__}; {remedy}.")
    columns = {str(name): labels for name, labels in factors.items()}
    if len(columns) > MOST_FACTORS:
        raise ValueError(f"There are {len(columns)} factors; give at most {MOST_FACTORS}.")
    return {
        name: Labelled(*codes_of(f"factors[{name!r}]", labels, y))
        for name, labels in columns.items()
    }
