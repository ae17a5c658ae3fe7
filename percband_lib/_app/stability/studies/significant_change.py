"""Significant change, as ICH Q1A(R2) defines it, in the rows at other storage conditions.

It is a result that fails the specification, or an assay that has moved by 5% of the batch's initial
value. At the accelerated condition the pull at six months is the last that counts.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf, isnan, nan
from typing import NamedTuple

import numpy as np

from percband_lib._core import ArgumentError, Diagnostic, Option, Strings

from ...reading import (
    Reading,
    Selection,
    Source,
    grouped,
    label_key,
    listing,
    numbers_of,
    some,
    without,
)
from ..codes import StabilityCode
from ..options import Options, specification
from ..rules.claim import NO_INTERMEDIATE, NOT_RULED_OUT, in_months
from .parts import Part
from .storage import other_conditions

ASSAY_CHANGE = 0.05
SIX_MONTHS = 5.5  # That pull may be a little early, or late.
ACCELERATED_BY = 10  # °C. A condition that is warmer by less is an intermediate one.
_STRICTNESS = (None, "none", "accelerated", NOT_RULED_OUT, NO_INTERMEDIATE, "intermediate")


class Seen(NamedTuple):
    """One attribute of one batch, in one group and at one condition."""

    label: str
    series: Strings  # The labels of the group, the factors and the batch.
    change: str | None  # The first significant change, in words.
    months: float
    results: list[tuple[tuple[str, str], float, str]]  # Each one's labels, month and cell.


@dataclass
class Verdict:
    applied: str | None  # The branch of the guideline's tree.
    seen: dict[str, list[Seen]]
    findings: list[str] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)


class OtherConditions:
    def __init__(
        self,
        source: Source,
        parts_of: Callable[[Selection], Iterable[Part]],
        long_term: Iterable[tuple[Part, Reading]],
        unit: str | None,
    ) -> None:
        self._source, self._parts_of, self._unit = source, parts_of, unit
        # A column that tells the conditions apart may also be one by which the rows are split.
        self._ignored = {
            source.sheet.heading(source.sheet.index(name))
            for name in source.options.conditions or ()
        }
        self._has_assay = False
        self._stored = dict[Strings, None]()
        self._initials: dict[object, float] = {}  # Time 0 is often filed only with these rows.
        for part, reading in long_term:
            self._has_assay |= part.requirement.is_assay
            for series, rows in self._series(part, reading).items():
                if np.ptp(reading.x[rows]):
                    self._stored[series] = None
                self._initials[part.requirement.attribute, series] = _mean_at(0, reading, rows)

    def verdict(self, named: Mapping[str, Selection], stated: str | None, asks: bool) -> Verdict:
        """What the `named` rows show always counts. What is only possible counts unless the user
        has `stated` the facts. With `asks`, left-out rows of an unknown condition get a warning.
        """
        if named and self._unit is None:
            raise ArgumentError(
                "Significant change is judged by months; give ", Option("time_unit"), "."
            )
        seen = {
            name: list(self._look_at(rows, name == "accelerated")) for name, rows in named.items()
        }
        changed = {name: [one for one in own if one.change] for name, own in seen.items()}
        hot = changed.get("accelerated")
        verdict = Verdict(None, seen)
        groups = {one.series[:-1] for one in seen.get("intermediate", ())}
        if changed.get("intermediate"):
            verdict.applied = "intermediate"
        elif hot:
            is_followed_up = all(one.series[:-1] in groups for one in hot)
            verdict.applied = "accelerated" if is_followed_up else NO_INTERMEDIATE
        for name, own in changed.items():
            verdict.findings.append(f"{'One' if own else 'None'} was seen at the {name} condition.")
            if own:
                verdict.diagnostics.append(
                    StabilityCode.SIGNIFICANT_CHANGE(
                        f"There is a significant change at the {name} condition. {_listed(own)}."
                    )
                )
        is_open = False
        for is_warmer, note in self._left_out(set(numbers_of(sum(named.values(), []))), asks):
            is_open |= is_warmer
            verdict.diagnostics.append(note)
        if hot == [] and (gaps := self._gaps(seen["accelerated"])):
            is_open = True
            verdict.findings[0] = "The results at the accelerated condition are incomplete."
            verdict.diagnostics.append(
                StabilityCode.SHORT_ACCELERATED(
                    f"Results at the accelerated condition do not reach 6 months for {some(gaps)}, "
                    "so a significant change is not ruled out."
                )
            )
        otherwise = stated or (NOT_RULED_OUT if is_open else None)
        verdict.applied = max(verdict.applied, otherwise, key=_STRICTNESS.index)
        if verdict.applied == NO_INTERMEDIATE:
            verdict.findings.append(
                "With no intermediate results to go with it, no extrapolation is allowed."
            )
        if named and not self._has_assay:
            verdict.findings.append("No attribute is an assay, so no change of 5% was looked for.")
        if named:
            verdict.findings.append(
                "Only the attributes in the file and the specification were seen."
            )
        return verdict

    def _gaps(self, accelerated: Sequence[Seen]) -> list[str]:
        """The batches and groups for which there is no evidence."""
        present = {one.series for one in accelerated}
        short = [one.series for one in accelerated if one.months < SIX_MONTHS]
        absent = [series for series in self._stored if series not in present]
        return [
            " ".join(filter(None, series)) or "the batch"
            for series in dict.fromkeys(short + absent)
        ]

    def _left_out(self, named: set[int], asks: bool) -> Iterator[tuple[bool, Diagnostic]]:
        """A change in rows that `where` left out, and whether their label says that they count."""
        for condition, warmer in other_conditions(self._source):
            seen: list[Seen] = []
            if asks if warmer is None else warmer > 0:
                with suppress(ValueError):  # Such rows may hold anything.
                    rows = without(self._source.at(condition), named)
                    seen += self._look_at(rows, (warmer or 0) >= ACCELERATED_BY, is_named=False)
            if changed := [one for one in seen if one.change]:
                advice = (
                    "Name such rows with ",
                    Option("accelerated", {}),
                    " or ",
                    Option("intermediate", {}),
                    ".",
                )
                note = StabilityCode.SIGNIFICANT_CHANGE(
                    f"Rows that were left out, labelled {listing(condition.values())}, show what "
                    "would be a significant change if they are this product at the accelerated or "
                    f"intermediate condition. {_listed(changed)}.",
                    *advice * asks,
                )
                yield warmer is not None, note

    def _look_at(
        self, rows: Selection, is_accelerated: bool, is_named: bool = True
    ) -> Iterator[Seen]:
        source = self._source
        dated_by = sorted([*self._source.rows, *rows])
        for part in self._parts_of(rows):
            own = part.rows if is_named else source.readable(part.rows, part.column)
            if not source.pulls(own, part.column):
                continue
            reading = source.read(own, y=part.column, time_unit=self._unit, dated_by=dated_by)
            months = in_months(reading.x, self._unit or "months")
            for series, positions in self._series(part, reading).items():
                late = months[positions][(months[positions] >= SIX_MONTHS) & is_accelerated]
                last = late.min(initial=inf)
                counted = sorted((i for i in positions if months[i] <= last), key=months.item)
                initial = _mean_at(0, reading, positions)
                if isnan(initial):
                    initial = self._initials.get((part.requirement.attribute, series), nan)
                if isnan(initial) and is_named and part.requirement.is_assay:
                    raise ValueError(
                        f"{part.label}: row {reading.column.rows[counted[0]]} has no initial value "
                        "to be compared with; add that batch's result at time 0"
                    )
                changes = (_change(part, reading, i, counted, initial, months[i]) for i in counted)
                labels = part.label, ", ".join(series[-1 - len(reading.factors) :])
                results = [(labels, months[i], reading.column.cells[i]) for i in positions]
                change = next(filter(None, changes), None)
                yield Seen(part.label, series, change, months[counted[-1]], results)

    def _series(self, part: Part, reading: Reading) -> dict[Strings, list[int]]:
        """The positions of each batch's results."""
        group = [
            label_key(label) for name, label in part.group.items() if name not in self._ignored
        ]
        labels = zip(*reading.factors.values(), reading.batch or [""] * len(reading.x), strict=True)
        return grouped(((*group, *own), i) for i, own in enumerate(labels))


def _listed(changed: Sequence[Seen]) -> str:
    """The first change in each analysis."""
    changes = grouped((one.label, one.change) for one in changed)
    return "; ".join([f"{label}: {own[0]}" for label, own in changes.items()][:6])


def _mean_at(time: float, reading: Reading, positions: list[int]) -> float:
    results = [y for i in positions if reading.x[i] == time and not np.isnan(y := reading.y[i])]
    return np.mean(results) if results else nan


def _change(
    part: Part, reading: Reading, i: int, series: list[int], initial: float, month: float
) -> str | None:
    requirement, cell, y = part.requirement, reading.column.cells[i], reading.y[i]
    where = f"row {reading.column.rows[i]}, month {month:.3g}"
    if _fails(
        reading.bounds_above.get(cell, y),
        reading.limits.get(cell, y),
        requirement.options,
        np.isnan(y),
    ):
        return f"{cell.strip()} ({where}) fails the specification"
    mean = _mean_at(reading.x[i], reading, series)
    unit = requirement.unit or reading.y_unit
    # Above 100% of label, five points are less than 5%. Such values with no unit may be that.
    is_percent = "%" in unit if unit else 100 < initial < 120
    least = ASSAY_CHANGE * (min(initial, 100) if is_percent and mean < initial else abs(initial))
    if requirement.is_assay and abs(mean - initial) >= least * (1 - 1e-12):
        return f"{mean:.10g} ({where}) is 5% or more from its initial value of {initial:.10g}"
    return None


def _fails(least: float, most: float, options: Options, is_bound: bool) -> bool:
    """For a result between `least` and `most`, either of which is NaN if it is not known."""
    lower, upper = specification(options)
    if is_bound:  # <5 fails a lower limit of 5, and ND fails any that is positive.
        return least >= upper if not np.isnan(least) else lower > 0 and not most > lower
    return most < lower or least > upper
