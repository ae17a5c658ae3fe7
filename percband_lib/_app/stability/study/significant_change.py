"""Significant change, as ICH Q1A(R2) defines it, in the rows at other storage conditions.

It is a result that fails the specification, or an assay that has moved by 5% of the batch's initial
value. At the accelerated condition only the first six months count.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from percband_lib._core.advice import ArgumentError, Option
from percband_lib._core.diagnostic import Diagnostic
from ...reading import Reading, Row, Source, label_key, row_list
from ..codes import StabilityCode
from ..options import Options
from ..rules import claim
from .parts import Part, Splitter

ASSAY_CHANGE = 0.05
ACCELERATED_MONTHS = (5.5, 6.5)  # The pull at six months may be a little early or late.
_STRICTNESS = ("none", "accelerated", claim.NO_INTERMEDIATE, "intermediate")
_ONLY_THESE = "Only the attributes in the file and the specification were seen."


class Seen(NamedTuple):
    """One attribute in one group, at one condition."""

    label: str
    group: frozenset[tuple[str, str]]
    change: str | None  # The first significant change, in words.
    months: float


@dataclass(frozen=True)
class Verdict:
    branch: str
    statement: str
    diagnostics: tuple[Diagnostic, ...]

    def stricter(self, given: str) -> str:
        return max(self.branch, given, key=_STRICTNESS.index)


def possible_change(source: Source, splitter: Splitter, rows: list[Row]) -> Iterator[Diagnostic]:
    """Rows that were left out may be of any product or condition, so this can only ask."""
    failed: dict[str, list[int]] = {}
    for part in splitter.of_other_rows(rows):
        for row, value in source.numbers(part.rows, part.column):
            if _fails(value, value, part.requirement.options):
                failed.setdefault(part.requirement.attribute, []).append(row)
    if failed:
        places = "; ".join(f"{name} in {row_list(sorted(own), 5)}" for name, own in failed.items())
        yield StabilityCode.SIGNIFICANT_CHANGE(
            f"Rows that were left out fail the specification ({places}). If they are this product "
            "at the accelerated or intermediate condition, there may be a significant change, "
            "which allows less extrapolation than was assumed.",
            "Name those rows with ",
            spelled(
                "accelerated or intermediate", "--accelerated COL=VALUE or --intermediate COL=VALUE"
            ),
            ".",
        )


def look_at(
    source: Source,
    splitter: Splitter,
    rows: list[Row],
    long_term: Sequence[tuple[Part, Reading]],
    condition_columns: Sequence[str],
    unit: str | None,
    last_month: float,
) -> list[Seen]:
    """The results of these rows, up to `last_month`."""
    if unit is None:
        raise ArgumentError("Significant change is judged by months; give ", Option("time_unit"), ".")
    ignored = {source.sheet.heading(source.sheet.index(name)) for name in condition_columns}

    def group_of(part: Part) -> frozenset[tuple[str, str]]:
        return frozenset((k, label_key(v)) for k, v in part.group.items() if k not in ignored)

    initials: dict[object, dict[object, float]] = {}
    for part, reading in long_term:
        initials[label_key(part.requirement.attribute), group_of(part)] = _initial_values(reading)
    seen, dated_by = [], sorted([*source.rows, *rows])
    for part in splitter.of_other_rows(rows):
        if not source.pulls(part.rows, part.column):
            continue
        reading = source.read(part.rows, y=part.column, time_unit=unit, dated_by=dated_by)
        months = np.array([claim.in_months(x, unit) for x in reading.x])
        shared = initials.get((label_key(part.requirement.attribute), group_of(part)), {})
        change = _first_change(part, reading, months, last_month, shared | _initial_values(reading))
        seen.append(Seen(part.label, group_of(part), change, float(months.max())))
    return seen


def _series(reading: Reading) -> list[tuple[str, ...]]:
    batches = reading.batch or [""] * len(reading.x)
    return list(zip(batches, *reading.factors.values(), strict=True))


def _pull_means(reading: Reading) -> dict[tuple[tuple[str, ...], float], float]:
    results: dict[tuple[tuple[str, ...], float], list[float]] = {}
    for series, x, y in zip(_series(reading), reading.x.tolist(), reading.y.tolist(), strict=True):
        if not np.isnan(y):
            results.setdefault((series, x), []).append(y)
    return {pull: float(np.mean(values)) for pull, values in results.items()}


def _initial_values(reading: Reading) -> dict[object, float]:
    """Time 0 is often filed only under the long-term condition, so both are looked at."""
    return {series: mean for (series, x), mean in _pull_means(reading).items() if x == 0}


def _first_change(
    part: Part,
    reading: Reading,
    months: np.ndarray,
    last_month: float,
    initials: dict[object, float],
) -> str | None:
    requirement, means, series = part.requirement, _pull_means(reading), _series(reading)
    for i in np.argsort(months, kind="stable").tolist():
        if months[i] > last_month:
            break
        cell, where = (
            reading.column.cells[i],
            f"row {reading.column.rows[i]}, month {months[i]:.3g}",
        )
        least = reading.bounds_above.get(cell, reading.y[i])
        most = reading.limits.get(cell, reading.y[i])
        if _fails(least, most, requirement.options, is_bound=bool(np.isnan(reading.y[i]))):
            return f"{cell.strip()} ({where}) fails the specification"
        mean = means.get((series[i], reading.x[i]))
        if requirement.is_assay and mean is not None:
            if series[i] not in initials:
                raise ValueError(
                    f"{part.label}: {where} has no initial value to be compared with; add that "
                    "batch's result at time 0"
                )
            initial = initials[series[i]]
            if abs(mean - initial) >= ASSAY_CHANGE * abs(initial) * (1 - 1e-12):
                return (
                    f"{mean:.10g} ({where}) is 5% or more from its initial value of {initial:.10g}"
                )
    return None


def _fails(least: float, most: float, options: Options, is_bound: bool = False) -> bool:
    """For a result between `least` and `most`, either of which is NaN if it is not known."""
    lower = -np.inf if options.lower_limit is None else options.lower_limit
    upper = np.inf if options.upper_limit is None else options.upper_limit
    if is_bound:  # <5 fails a lower limit of 5, and ND fails any that is positive.
        return least >= upper if not np.isnan(least) else lower > 0 and not most > lower
    return most < lower or least > upper


def verdict(
    accelerated: list[Seen] | None, intermediate: list[Seen] | None, has_assay: bool
) -> Verdict:
    """A condition whose rows were not named is None."""
    hot, warm = ([one for one in seen or () if one.change] for seen in (accelerated, intermediate))
    followed_up = {one.group for one in intermediate or ()}
    if warm:
        branch = "intermediate"
    elif any(one.group not in followed_up for one in hot):
        branch = claim.NO_INTERMEDIATE
    else:
        branch = "accelerated" if hot else "none"
    findings, diagnostics = [], []
    for name, seen, changed in (
        ("accelerated", accelerated, hot),
        ("intermediate", intermediate, warm),
    ):
        if changed:
            listed = "; ".join(f"{one.label}: {one.change}" for one in changed[:6])
            text = f"There is a significant change at the {name} condition. {listed}."
            diagnostics.append(StabilityCode.SIGNIFICANT_CHANGE(text))
        if seen is not None:
            findings.append(f"{'One' if changed else 'None'} was seen at the {name} condition.")
    if branch == claim.NO_INTERMEDIATE:
        findings.append("With no intermediate results to go with it, no extrapolation is allowed.")
    if not has_assay:
        findings.append("No attribute is marked as an assay, so no change of 5% was looked for.")
    if accelerated is not None and not hot:
        diagnostics += _too_short(accelerated)
    return Verdict(branch, " ".join([*findings, _ONLY_THESE]), tuple(diagnostics))


def _too_short(accelerated: list[Seen]) -> Iterator[Diagnostic]:
    reached = min((one.months for one in accelerated), default=0.0)
    if reached < ACCELERATED_MONTHS[0]:
        yield StabilityCode.SHORT_ACCELERATED(
            f"Results at the accelerated condition reach only month {reached:.3g}, so a "
            "significant change within 6 months is not ruled out."
        )
